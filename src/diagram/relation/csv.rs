//! Tuples as lines of CSV.

mod cell;
mod dialect;
mod header;
mod names;
mod numbers;
mod read;
mod records;

use std::borrow::Cow;
use std::io;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Column, Relation, quoted};
use crate::base::error::{Error, Result, counted};
use cell::{FORMULA_STARTS, is_digits};
use dialect::Dialect;
use numbers::is_padded;
use records::Records;

impl Relation {
    /// Streams `tuples` as CSV, with the names of the columns and of the values. A name that a
    /// spreadsheet would take for a formula gets a `'` before it, which reading takes away again.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let table = "day; shift\n2; Off\n1; Day";
    /// let shifts = Relation::from_csv("shifts", table, &Options::default())?;
    /// let mut text = Vec::new();
    /// shifts.write_csv(shifts.mdd().tuples(), &mut text)?;
    /// assert_eq!(text, b"day,shift\n1,Day\n2,Off\n");
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `out` fails, or a tuple is too short.
    pub fn write_csv(
        &self,
        tuples: impl IntoIterator<Item = Vec<i64>>,
        out: impl io::Write,
    ) -> io::Result<()> {
        let mut table = Table::new(out);
        table.write_row(self.columns.iter().map(name_field))?;
        let columns = Vec::from_iter(self.columns.iter().map(Cells::of));
        for tuple in tuples {
            let values = columns.iter().zip(tuple);
            table.write_row(values.map(|(column, value)| column.field(value)))?;
        }
        table.finish()
    }
}

/// A CSV table that is being written.
pub(crate) struct Table<W: io::Write>(csv::Writer<W>);

impl<W: io::Write> Table<W> {
    pub fn new(out: W) -> Self {
        Self(csv::Writer::from_writer(out))
    }

    pub fn write_row<'a>(&mut self, fields: impl IntoIterator<Item = Field<'a>>) -> io::Result<()> {
        let written = self.0.write_record(fields);
        // The writer's own conversion would hide what kind of error a closed pipe is.
        written.map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            _ => io::ErrorKind::InvalidInput.into(),
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The content of a cell, which no spreadsheet takes for a formula.
pub(crate) enum Field<'a> {
    Text(Cow<'a, str>),
    /// Most cells are integers, which then take no allocation.
    Digits(SmallVec<[u8; 24]>),
}

impl<'a> Field<'a> {
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        let text = text.into();
        if text.trim_start_matches(' ').starts_with(FORMULA_STARTS) {
            Self::marked(&text)
        } else {
            Self::Text(text)
        }
    }

    fn marked(text: &str) -> Self {
        Self::Text(format!("'{text}").into())
    }

    /// `number` displays as one.
    pub fn number(number: impl ToString) -> Self {
        Self::Text(number.to_string().into())
    }
}

impl AsRef<[u8]> for Field<'_> {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Digits(digits) => digits,
        }
    }
}

pub(crate) fn name_field(column: &Column) -> Field<'_> {
    Field::text(column.name())
}

/// Writes the values of a column so that they are read back as they are.
pub(crate) struct Cells<'a> {
    column: &'a Column,
    /// Whether only a mark can show that its leading zeros count.
    marks_codes: bool,
}

impl<'a> Cells<'a> {
    pub fn of(column: &'a Column) -> Self {
        let mut numbers = FxHashSet::default();
        let marks_codes = column.labels.values().all(|name| is_digits(name))
            && column.codes().all(|(number, _)| numbers.insert(number));
        Self {
            column,
            marks_codes,
        }
    }

    #[inline]
    pub fn field(&self, value: i64) -> Field<'a> {
        match (self.column.labels.get(&value), self.column.decimals) {
            (Some(name), _) if name == "*" || (self.marks_codes && is_padded(name)) => {
                Field::marked(name)
            }
            (Some(name), _) => Field::text(name),
            (None, 0) => Field::Digits(itoa::Buffer::new().format(value).as_bytes().into()),
            // Three decimals could be thousands, and a column of such alone would be refused.
            (None, 3) => Field::number(self.column.show(value) + "0"),
            (None, _) => Field::number(self.column.show(value)),
        }
    }
}

/// Reads the argument of `--contains`: a line of CSV, which may stand in brackets.
pub fn parse_tuple(relation: &Relation, line: &str) -> Result<Vec<i64>> {
    let columns = relation.columns();
    let mut fields = Vec::new();
    let read = Records::new(without_brackets(line), Dialect::PLAIN).read(&mut fields);
    read.map_err(|fault| Error::new(format!("--contains: {}", fault.message)))?;
    if fields.len() != columns.len() {
        return Err(Error::new(format!(
            "--contains has {}, and `{}` has {}; give one value for each, with commas",
            counted(fields.len(), "value"),
            relation.name(),
            counted(columns.len(), "column")
        )));
    }
    columns
        .iter()
        .zip(&fields)
        .map(|(column, field)| parse_value(column, field))
        .collect()
}

fn without_brackets(line: &str) -> &str {
    line.trim()
        .strip_prefix(['[', '('])
        .and_then(|rest| rest.strip_suffix([']', ')']))
        .unwrap_or(line)
}

fn parse_value(column: &Column, field: &str) -> Result<i64> {
    column.parse(field).ok_or_else(|| {
        Error::new(format!(
            "--contains: {} is no value of {}; give a number, or a name that `--tuples` shows",
            quoted(field),
            quoted(column.name())
        ))
    })
}
