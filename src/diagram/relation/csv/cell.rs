//! Tells the numbers in a table from the names, and refuses what could be misread.

use crate::base::ranges::INF;
use crate::diagram::relation::MOST_DECIMALS;

/// What makes a spreadsheet take a cell for a formula.
pub(super) const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];
/// What people put between the thousands of a number, or before its decimals.
const NUMBER_MARKS: [char; 9] = [
    '.', ',', ' ', '\'', '_', '’', '\u{a0}', '\u{2009}', '\u{202f}',
];
/// From this power of ten on, spreadsheets write only the first digits of a number.
const ROUNDED_FROM: i8 = 11;
/// What a spreadsheet leaves in a cell that it could not compute.
const SPREADSHEET_ERRORS: [&str; 7] = [
    "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!",
];

#[derive(Debug, PartialEq)]
pub(super) enum Cell<'a> {
    Number(i64),
    Decimal(Decimal),
    Name(&'a str),
}

/// A number that is written with a decimal mark or an exponent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Decimal {
    /// The number times ten for each of its `places`.
    pub scaled: i64,
    /// The decimals up to the last that is not zero.
    pub places: u32,
    /// The decimals as it is written.
    pub written: u32,
    pub mark: char,
    /// Whether the mark could stand between thousands, as in `1,234`.
    pub may_be_thousands: bool,
}

/// Why a cell has no value.
#[derive(Debug, PartialEq)]
pub(super) enum Flaw {
    Empty,
    /// It has separators, or may have lost digits.
    NotPlain,
    TooLarge,
    /// It is too large once it has the decimals of the other cells.
    TooManyDigits,
    SpreadsheetError,
}

impl Flaw {
    /// What is wrong with the cell, and what to do.
    pub fn explanation(&self) -> &'static str {
        match self {
            Self::Empty => "is empty; fill it in, or remove the row",
            Self::NotPlain => {
                "is not a plain number; write it as in -1234.5, with all its digits and no \
                 separators"
            }
            Self::TooLarge => {
                "has more than 62 bits; round it or scale it down, or put a letter before it if it \
                 is a name"
            }
            Self::TooManyDigits => {
                "has more than 62 bits with all the decimals of the column; round them"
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
    match decimal(unsigned).or_else(|| grouped_decimal(unsigned)) {
        Some(Ok(mut number)) => {
            if plain.starts_with('-') {
                number.scaled = -number.scaled;
            }
            let is_bare = is_digits(unsigned);
            Ok(if is_bare {
                Cell::Number(number.scaled)
            } else {
                Cell::Decimal(number)
            })
        }
        Some(Err(flaw)) => Err(flaw),
        None if is_other_number(unsigned) => Err(Flaw::NotPlain),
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
        Some(rest) if rest.starts_with(FORMULA_STARTS) || is_digits(rest) || rest == "*" => rest,
        _ => field,
    }
}

/// A number that is written as `12`, `12.5`, `.5` or `1.25e+01`. `1E5` is as likely a code.
fn decimal(unsigned: &str) -> Option<Result<Decimal, Flaw>> {
    let (mantissa, exponent) = match unsigned.split_once(['e', 'E']) {
        Some((mantissa, signed)) if signed.starts_with(['+', '-']) => {
            (mantissa, Some(signed.parse::<i8>().ok()?))
        }
        Some(_) => return None,
        None => (unsigned, None),
    };
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = format!("{whole}{decimals}");
    let written = decimals.len() as i64 - i64::from(exponent.unwrap_or(0));
    let may_be_rounded = written < 0 && exponent >= Some(ROUNDED_FROM);
    if !is_digits(&digits) || mantissa.ends_with(['.', ',']) || may_be_rounded {
        return None;
    }
    let mut digits = digits + &"0".repeat(written.min(0).unsigned_abs() as usize);
    let written = written.max(0) as u32;
    let mut places = written;
    while places > 0 && (digits.is_empty() || digits.ends_with('0')) {
        digits.pop();
        places -= 1;
    }
    let scaled = match format!("0{digits}").parse() {
        Ok(scaled @ ..INF) if places <= MOST_DECIMALS => scaled,
        _ => return Some(Err(Flaw::TooLarge)),
    };
    let is_first_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    Some(Ok(Decimal {
        scaled,
        places,
        written,
        mark: if mantissa.contains(',') { ',' } else { '.' },
        may_be_thousands: exponent.is_none() && decimals.len() == 3 && is_first_group,
    }))
}

/// `1,234.5` or `1 234,5`, in which the second kind of mark shows what the first is.
fn grouped_decimal(unsigned: &str) -> Option<Result<Decimal, Flaw>> {
    let (whole, fraction) = unsigned.split_at(unsigned.rfind(['.', ','])?);
    let separator = whole.chars().find(|it| NUMBER_MARKS.contains(it))?;
    let groups: Vec<&str> = whole.split(separator).collect();
    let is_grouped =
        (1..=3).contains(&groups[0].len()) && groups[1..].iter().all(|it| it.len() == 3);
    (is_grouped && !fraction.starts_with(separator))
        .then(|| decimal(&(groups.concat() + fraction)))?
}

/// Whether it reads as a number, as `1,234,567`, `1E5` and an accountant's `(12)` do, and as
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

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
