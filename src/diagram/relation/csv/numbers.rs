//! What the numbers of a column turn out to be: integers, decimals, or codes such as `007`.

use rustc_hash::FxHashMap;

use super::cell::{Decimal, is_digits, without_text_mark};
use super::records::Fault;
use crate::base::ranges::INF;
use crate::diagram::relation::quoted;

/// Zeros at the end are kept up to here, as in `199.90`. More are a program's padding.
const MOST_WRITTEN_DECIMALS: u32 = 6;
/// A column with more decimal values holds measurements, and no labels such as `1.10`.
const MOST_LABELS: usize = 1000;

/// What has been read of the numbers in one column.
#[derive(Default)]
pub(super) struct Numbers {
    /// The decimals that the values in the rows have so far.
    pub places: u32,
    written: u32,
    /// The marks that have stood where they cannot be between thousands.
    decimal_marks: Vec<char>,
    /// The first cell with each mark that may be, with its line.
    doubtful: Vec<(char, usize, String)>,
    /// For each number with leading zeros, its digits in all and the times that it came so.
    padded: FxHashMap<i64, (usize, usize)>,
    /// Whether some leading zeros are certain to tell codes apart.
    has_code: bool,
    /// Whether some number has a sign or a mark, which codes have not.
    has_quantity: bool,
    /// How each fraction was first written.
    spellings: FxHashMap<(i64, u32), Box<str>>,
    respelled: Option<(usize, String)>,
}

impl Numbers {
    #[inline]
    pub fn note_integer(&mut self, field: &str, number: i64) {
        if field.starts_with(|first| matches!(first, '1'..='9')) {
            return;
        }
        let digits = without_text_mark(field);
        self.has_quantity |= !is_digits(digits);
        if is_padded(digits) {
            let (length, times) = self.padded.entry(number).or_insert((digits.len(), 0));
            *times += 1;
            self.has_code |= *length != digits.len() || digits != field;
        }
    }

    pub fn note_decimal(&mut self, field: &str, number: Decimal, line: usize) {
        self.has_quantity = true;
        if number.written <= MOST_WRITTEN_DECIMALS {
            self.written = self.written.max(number.written);
        }
        let mark = number.mark;
        if number.may_be_thousands && self.doubtful.iter().all(|it| it.0 != mark) {
            self.doubtful.push((mark, line, field.to_owned()));
        }
        if !number.may_be_thousands && field.contains(mark) && !self.decimal_marks.contains(&mark) {
            self.decimal_marks.push(mark);
        }
        if number.places > 0 && self.spellings.len() <= MOST_LABELS {
            let first = self.spellings.entry((number.scaled, number.places));
            let first = first.or_insert_with(|| field.into());
            if first.len() != field.len() && self.respelled.is_none() {
                let both = format!("{} and {}", quoted(first), quoted(field));
                self.respelled = Some((line, both));
            }
        }
    }

    /// The decimals that the column is shown with.
    pub fn decimals(&self) -> u32 {
        match self.places {
            0 => 0,
            places => places.max(self.written),
        }
    }

    /// Whether the column has codes, given its `cells` and whether it has names too.
    pub fn are_codes(&self, cells: impl Iterator<Item = i64>, has_names: bool) -> bool {
        if self.has_quantity || self.padded.is_empty() {
            return false;
        }
        let with_zeros: usize = self.padded.values().map(|&(_, times)| times).sum();
        let in_all = cells.filter(|cell| self.padded.contains_key(cell)).count();
        self.has_code || has_names || in_all > with_zeros
    }

    /// Fails if a mark may be either a decimal mark or one between thousands.
    pub fn require_clear_marks(&self, column: &str) -> Result<(), Fault> {
        let mut doubtful = self.doubtful.iter();
        let Some((mark, line, field)) = doubtful.find(|it| !self.decimal_marks.contains(&it.0))
        else {
            return Ok(());
        };
        let message = format!(
            "{} in column {} is not clear, as `{mark}` may stand before decimals or between \
             thousands; add a 0 to the decimals of one cell, or remove the separators",
            quoted(field),
            quoted(column)
        );
        let line = *line;
        Err(Fault { line, message })
    }

    /// A warning of two cells that would differ if they were versions or sections.
    pub fn second_spelling(&self, column: &str) -> Option<Fault> {
        let (line, both) = self.respelled.clone()?;
        let message = format!(
            "column {} has both {both}, which are read as one number; \
             if they are names, put a letter before each",
            quoted(column)
        );
        (self.spellings.len() <= MOST_LABELS).then_some(Fault { line, message })
    }
}

/// Whether `text` is digits with a leading zero.
pub(super) fn is_padded(text: &str) -> bool {
    text.len() > 1 && text.starts_with('0') && is_digits(text)
}

/// `value` with `more` decimals, if that fits.
pub(super) fn widened(value: i64, more: u32) -> Option<i64> {
    let widened = value.checked_mul(10_i64.checked_pow(more)?)?;
    (widened.unsigned_abs() < INF as u64).then_some(widened)
}
