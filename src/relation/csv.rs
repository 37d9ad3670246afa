//! Tuples as lines of CSV.

use std::io;

use csv::StringRecord;

use super::{Column, Relation};
use crate::base::error::{Error, Result, counted};

/// Streams tuples as CSV, with the names of the columns and of the values.
pub fn write_csv(
    relation: &Relation,
    tuples: impl Iterator<Item = Vec<i64>>,
    out: impl io::Write,
) -> io::Result<()> {
    let columns = relation.columns();
    let mut writer = csv::Writer::from_writer(out);
    let header = columns.iter().map(Column::name);
    writer.write_record(header).map_err(underlying)?;
    for tuple in tuples {
        let fields = columns
            .iter()
            .zip(tuple)
            .map(|(column, value)| column.show(value));
        writer.write_record(fields).map_err(underlying)?;
    }
    writer.flush()
}

/// The CSV writer's own conversion would hide what kind of error a closed pipe is.
fn underlying(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::ErrorKind::Other.into(),
    }
}

/// Reads the argument of `--contains`: a line of CSV, which may stand in brackets.
pub fn parse_tuple(relation: &Relation, line: &str) -> Result<Vec<i64>> {
    let columns = relation.columns();
    let fields = split_line(without_brackets(line))?;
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

fn split_line(line: &str) -> Result<StringRecord> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .trim(csv::Trim::All)
        .from_reader(line.as_bytes());
    let mut fields = StringRecord::new();
    reader.read_record(&mut fields).map_err(Error::new)?;
    Ok(fields)
}

fn parse_value(column: &Column, field: &str) -> Result<i64> {
    column.parse(field).ok_or_else(|| {
        Error::new(format!(
            "--contains: `{field}` is no value of `{}`; \
             give an integer, or a name that `--tuples` shows",
            column.name()
        ))
    })
}
