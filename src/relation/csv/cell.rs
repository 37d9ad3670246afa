//! Tells the integers in a table from the names, and refuses what could be misread.

use crate::base::ranges::INF;

/// What makes a spreadsheet take a cell for a formula.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
/// What people put between the thousands of a number, or before its decimals.
const NUMBER_MARKS: [char; 9] = [
    '.', ',', ' ', '\'', '_', '’', '\u{a0}', '\u{2009}', '\u{202f}',
];
/// From this power of ten on, spreadsheets write only the first digits of a number.
const ROUNDED_FROM: usize = 11;
/// What a spreadsheet leaves in a cell that it could not compute.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
];

#[derive(Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Number(i64),
    Name(&'a str),
}

/// Why a cell has no value.
#[derive(Debug, PartialEq)]
pub(super) enum Flaw {
    Empty,
    /// It has a fraction or an exponent, or marks that may be either.
    NoInteger,
    TooLarge,
    SpreadsheetError,
}

impl Flaw {
    /// What is wrong with the cell, and what to do.
    pub fn explanation(&self) -> &'static str {
        match self {
            Self::Empty => "is empty; fill it in, or remove the row",
            Self::NoInteger => {
                "is not a plain integer; write it as in -1234, with all its digits and no \
                 separators, and scale fractions up"
            }
            Self::TooLarge => {
                "has more than 62 bits; scale it down, or put a letter before it if it is a name"
            }
            Self::SpreadsheetError => "is a spreadsheet's error; mend it, or remove the row",
        }
    }
}

#[inline]
pub(super) fn classify(field: &str) -> Result<Cell<'_>, Flaw> {
    match field.parse() {
        Ok(number) if -INF < number && number < INF => Ok(Cell::Number(number)),
        _ => classify_unusual(field),
    }
}

fn classify_unusual(field: &str) -> Result<Cell<'_>, Flaw> {
    let field = without_text_mark(field);
    if field.is_empty() {
        return Err(Flaw::Empty);
    }
    if SPREADSHEET_ERRORS.contains(&field) {
        return Err(Flaw::SpreadsheetError);
    }
    if field.starts_with(char::is_alphabetic) {
        return Ok(Cell::Name(field));
    }
    let plain: String = field.chars().map(plain_character).collect();
    let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(&plain);
    match integer_digits(unsigned).map(|digits| digits.parse()) {
        Some(Ok(INF..) | Err(_)) => Err(Flaw::TooLarge),
        Some(Ok(size)) if plain.starts_with('-') => Ok(Cell::Number(-size)),
        Some(Ok(size)) => Ok(Cell::Number(size)),
        None if is_other_number(unsigned) => Err(Flaw::NoInteger),
        None => Ok(Cell::Name(field)),
    }
}

/// ASCII for the minus signs of typesetting, and for the digits of East Asian keyboards.
fn plain_character(character: char) -> char {
    match character {
        '−' | '–' | '－' => '-',
        '０'..='９' => char::from(b'0' + (character as u32 - '０' as u32) as u8),
        _ => character,
    }
}

/// A cell without what keeps a spreadsheet from interpreting it: `="007"`, `'007` or `'=name`.
pub(super) fn without_text_mark(field: &str) -> &str {
    let formula = field.strip_prefix("=\"");
    if let Some(text) = formula.and_then(|rest| rest.strip_suffix('"')) {
        return text;
    }
    match field.strip_prefix('\'') {
        // A name in a pair of quotes is MiniZinc's.
        Some(rest) if rest.ends_with('\'') => field,
        Some(rest) if rest.starts_with(FORMULA_STARTS) || is_digits(rest) => rest,
        _ => field,
    }
}

/// The digits of an integer that is written as `12`, `12.0` or `1.2e+01`.
fn integer_digits(unsigned: &str) -> Option<String> {
    let scientific = unsigned.split_once("e+").or(unsigned.split_once("E+"));
    let (mantissa, exponent) = scientific.unwrap_or((unsigned, "0"));
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, "0"));
    let exponent = usize::from(exponent.parse::<u8>().ok()?);
    if !is_digits(whole) || !is_digits(decimals) {
        return None;
    }
    let (shifted, fraction) = decimals.split_at(exponent.min(decimals.len()));
    let may_be_thousands = scientific.is_none() && decimals.len() == 3;
    let may_be_rounded = decimals.len() < exponent && exponent >= ROUNDED_FROM;
    if may_be_thousands || may_be_rounded || fraction.bytes().any(|digit| digit != b'0') {
        return None;
    }
    Some(format!("{whole}{shifted:0<exponent$}"))
}

/// Whether it reads as a number, as `1.5`, `1,234,567`, `1E5` and an accountant's `(12)` do, and as
/// `1.2.3` does not.
fn is_other_number(unsigned: &str) -> bool {
    let mantissa = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, exponent)) if exponent.parse::<i32>().is_ok() => mantissa,
        _ => unsigned,
    };
    let mantissa = mantissa.trim_matches(['.', ',', '(', ')', '-']);
    let groups: Vec<&str> = mantissa.split(NUMBER_MARKS).collect();
    let inner = groups.get(1..groups.len() - 1).unwrap_or_default();
    groups.iter().all(|group| is_digits(group)) && inner.iter().all(|group| group.len() == 3)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
