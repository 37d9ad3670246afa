//! Relations as things to study: found in a model, a FlatZinc file or a saved diagram, and built when they are needed.

mod figures;
pub mod picture;
mod subjects;

use std::io;

use crate::base::error::{Error, Result, counted};
use crate::relation::Relation;
pub use figures::Figures;
pub use subjects::{Subject, Subjects};

/// Streams tuples as CSV, with the names of the columns and of the values.
pub fn write_csv(
    relation: &Relation,
    tuples: impl Iterator<Item = Vec<i64>>,
    out: impl io::Write,
) -> io::Result<()> {
    // The CSV writer would hide what kind of error a closed pipe is.
    let plain = |error: csv::Error| {
        if let csv::ErrorKind::Io(error) = error.into_kind() {
            error
        } else {
            io::ErrorKind::Other.into()
        }
    };
    let mut writer = csv::Writer::from_writer(out);
    writer
        .write_record(relation.columns.iter().map(|column| &column.name))
        .map_err(plain)?;
    for tuple in tuples {
        writer
            .write_record(
                relation
                    .columns
                    .iter()
                    .zip(tuple)
                    .map(|(column, value)| column.show(value)),
            )
            .map_err(plain)?;
    }
    writer.flush()
}

impl Figures {
    /// Whether the relation has a tuple, which is given as a line of CSV.
    pub fn contains(&self, line: &str) -> Result<bool> {
        let Relation { name, columns, mdd } = &self.relation;
        let line = line
            .trim()
            .strip_prefix(['[', '('])
            .and_then(|rest| rest.strip_suffix([']', ')']))
            .unwrap_or(line);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .trim(csv::Trim::All)
            .from_reader(line.as_bytes());
        let fields = reader
            .records()
            .next()
            .transpose()
            .map_err(Error::new)?
            .unwrap_or_default();
        if fields.len() != columns.len() {
            let (found, wanted) = (
                counted(fields.len(), "value"),
                counted(columns.len(), "column"),
            );
            return Err(Error::new(format!(
                "--contains has {found}, and `{name}` has {wanted}; give one value for each, with commas"
            )));
        }
        let value = |(column, field): (&crate::Column, &str)| {
            let remedy = "give an integer, or a name that `--tuples` shows";
            column.parse(field).ok_or_else(|| {
                Error::new(format!(
                    "--contains: `{field}` is no value of `{}`; {remedy}",
                    column.name
                ))
            })
        };
        Ok(mdd.contains(
            &columns
                .iter()
                .zip(&fields)
                .map(value)
                .collect::<Result<Vec<_>>>()?,
        ))
    }
}
