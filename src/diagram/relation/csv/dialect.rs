//! Finds out what separates the fields of a table, and what quotes them.

use std::borrow::Cow;

use super::cell::{Cell, classify};
use super::records::{Fault, Records};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// How many records are looked at.
const SAMPLE: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Dialect {
    /// An ASCII character. If it is a space, a run of spaces counts as one.
    pub separator: u8,
    pub quote: u8,
}

/// The first records of a text, as one dialect cuts them.
struct Sample<'a> {
    dialect: Dialect,
    /// Without the empty fields at their ends.
    records: Vec<Vec<Cow<'a, str>>>,
}

impl Dialect {
    pub const PLAIN: Self = Self {
        separator: b',',
        quote: b'"',
    };

    /// The separator in a first line such as `sep=;`, which Excel reads and some programs write.
    pub fn declared(first_line: &str) -> Option<u8> {
        let line = first_line.trim_matches([' ', '"']).to_ascii_lowercase();
        match line.strip_prefix("sep=")?.as_bytes() {
            &[separator, ..] if separator.is_ascii() => Some(separator),
            _ => None,
        }
    }

    pub fn with_separator(separator: u8, text: &str) -> Self {
        Self {
            separator,
            quote: quote_of(text),
        }
    }

    /// The dialect that cuts the header and the first rows into equally many fields. If none does,
    /// it is the one under which the fault can best be explained.
    pub fn guess(text: &str) -> Result<Self, Fault> {
        let samples = SEPARATORS.map(|separator| Sample::of(text, separator));
        let even: Vec<&Sample<'_>> = samples.iter().filter(|it| it.is_even()).collect();
        match even[..] {
            [] => {}
            [only] => return Ok(only.dialect),
            [first, second, ..] => return Err(ambiguous(first.dialect, second.dialect)),
        }
        let by_spaces = Sample::of(text, b' ');
        if by_spaces.is_even() && by_spaces.has_only_numbers() {
            return Ok(by_spaces.dialect);
        }
        // Of equally likely ones, this takes the last.
        let likeliest = samples.iter().rev().max_by_key(|it| it.likelihood());
        Ok(likeliest.expect("there are separators").dialect)
    }
}

/// Single quotes count as quotes only if the header starts and ends with one.
fn quote_of(text: &str) -> u8 {
    let header = text.trim_start().lines().next().unwrap_or_default().trim();
    if header.starts_with('\'') && header.ends_with('\'') {
        b'\''
    } else {
        b'"'
    }
}

impl<'a> Sample<'a> {
    fn of(text: &'a str, separator: u8) -> Self {
        let dialect = Dialect::with_separator(separator, text);
        let mut reader = Records::new(text, dialect);
        let mut records = Vec::new();
        let mut fields = Vec::new();
        while records.len() < SAMPLE && reader.read(&mut fields).is_ok() && !fields.is_empty() {
            while fields.pop_if(|field| field.is_empty()).is_some() {}
            records.push(fields.clone());
        }
        Self { dialect, records }
    }

    fn header_fields(&self) -> usize {
        self.records.first().map_or(0, Vec::len)
    }

    /// Whether it has several columns, and all records have all of them.
    fn is_even(&self) -> bool {
        let columns = self.header_fields();
        columns > 1 && self.records.iter().all(|record| record.len() == columns)
    }

    fn has_only_numbers(&self) -> bool {
        let mut fields = self.records.iter().skip(1).flatten();
        self.records.len() > 1
            && fields.all(|it| matches!(classify(it), Ok(Cell::Number(_) | Cell::Decimal(_))))
    }

    /// How many records the separator occurs in, unless that is few and the header lacks it.
    fn likelihood(&self) -> usize {
        let split = self.records.iter().filter(|it| it.len() > 1).count();
        if self.header_fields() > 1 || 2 * split >= self.records.len() {
            split
        } else {
            0
        }
    }
}

fn ambiguous(first: Dialect, second: Dialect) -> Fault {
    let first = char::from(first.separator);
    let second = char::from(second.separator);
    let message = format!(
        "both {first:?} and {second:?} could separate the fields; say which with a first line \
         such as `sep=;`"
    );
    Fault { line: 1, message }
}
