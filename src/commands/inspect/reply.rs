//! Writes the answers to questions, as a table or as members of a JSON object.

mod json;

use std::io;

use super::{Chances, Figures, Inquiry, Share};
use crate::base::error::Error;
use crate::base::fraction::exactly;
use crate::diagram::mdd::Optimum;
use crate::diagram::relation::Column;
use crate::diagram::relation::csv::{Cells, Field, Table, name_field};
use json::Object;

/// A table has whole lines up to a limit that cuts it short, which is reported as an [`io::Error`]
/// that holds an [`Error`]. JSON is written whole or not at all.
pub struct Reply<'a, W: io::Write> {
    inquiry: Inquiry<'a>,
    columns: &'a [Column],
    out: W,
    json: Option<Object<'a>>,
}

/// A failure to answer, or to write.
struct Failure(io::Error);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(io::Error::other(error))
    }
}

type Take<'a> = &'a mut dyn FnMut(Vec<i64>) -> Result<(), Failure>;

impl<'a, W: io::Write> Reply<'a, W> {
    /// Only JSON can hold the answers to several questions.
    pub fn new(figures: &'a Figures, inquiry: Inquiry<'a>, is_json: bool, out: W) -> Self {
        let heading = figures.heading();
        Self {
            inquiry,
            columns: heading.columns(),
            out,
            json: is_json.then(|| Object::new(heading)),
        }
    }

    /// The questions that it writes the answers to.
    pub fn inquiry(&self) -> &Inquiry<'a> {
        &self.inquiry
    }

    /// Writes whether a tuple is in the relation.
    pub fn contains(&mut self, holds: bool) -> io::Result<()> {
        match &mut self.json {
            Some(object) => object.truth("contains", holds),
            None => writeln!(self.out, "{holds}")?,
        }
        Ok(())
    }

    /// Writes the first `count` tuples.
    pub fn tuples(&mut self, count: usize) -> io::Result<()> {
        self.list("tuples", |inquiry, take| inquiry.tuples(count, take))
    }

    /// Writes `count` samples.
    pub fn samples(&mut self, count: usize, seed: u64, chances: Chances<'_>) -> io::Result<()> {
        self.list("samples", |inquiry, take| {
            inquiry.samples(count, seed, chances, take)
        })
    }

    fn list(
        &mut self,
        key: &str,
        ask: impl FnOnce(&Inquiry<'_>, Take<'_>) -> Result<(), Failure>,
    ) -> io::Result<()> {
        if let Some(object) = &mut self.json {
            object.open_list(key);
            let listed = ask(&self.inquiry, &mut |tuple| {
                object.tuple(&tuple);
                Ok(())
            });
            object.close_list();
            return listed.map_err(|failure| failure.0);
        }
        let cells = Vec::from_iter(self.columns.iter().map(Cells::of));
        let mut table = Headed::new(&mut self.out, self.columns.iter().map(name_field).collect());
        let listed = ask(&self.inquiry, &mut |tuple| {
            table.write_row(
                cells
                    .iter()
                    .zip(tuple)
                    .map(|(cells, value)| cells.field(value)),
            )
        });
        table.finish(listed)
    }

    /// Writes the marginals of `columns`. They have probabilities with weights, in JSON, or if
    /// those are `wanted`.
    pub fn marginals(
        &mut self,
        columns: &[usize],
        chances: Chances<'_>,
        wanted: bool,
    ) -> io::Result<()> {
        let amount = if chances.is_some() { "weight" } else { "count" };
        if let Some(object) = &mut self.json {
            object.open_list("marginals");
            let listed = self.inquiry.shares(columns, chances, &mut |share| {
                object.share(&share, amount);
                Ok(())
            });
            object.close_list();
            return listed.map_err(|failure: Failure| failure.0);
        }
        let width = if wanted || chances.is_some() { 4 } else { 3 };
        let header = ["column", "value", amount, "probability"].map(Field::text);
        let cells = Vec::from_iter(self.columns.iter().map(Cells::of));
        let mut table = Headed::new(&mut self.out, header.into_iter().take(width).collect());
        let listed = self.inquiry.shares(columns, chances, &mut |share| {
            let fields = share_fields(&share, &self.columns[share.column], &cells[share.column]);
            table.write_row(fields.into_iter().take(width))
        });
        table.finish(listed)
    }

    /// Writes the best tuples, each with its total weight.
    pub fn best(&mut self, best: &[Optimum]) -> io::Result<()> {
        if let Some(object) = &mut self.json {
            object.open_list("best");
            best.iter().for_each(|optimum| object.optimum(optimum));
            object.close_list();
            return Ok(());
        }
        let cells = Vec::from_iter(self.columns.iter().map(Cells::of));
        let names = self.columns.iter().map(name_field);
        let header = names.chain([Field::text("total weight")]).collect();
        let mut table = Headed::new(&mut self.out, header);
        let listed = best.iter().try_for_each(|optimum| {
            let values = cells.iter().zip(&optimum.tuple);
            let fields = values.map(|(cells, &value)| cells.field(value));
            table.write_row(fields.chain([Field::number(exactly(&optimum.exact_total()))]))
        });
        table.finish(listed)
    }

    /// Writes what has been kept back.
    pub fn finish(mut self) -> io::Result<()> {
        if let Some(object) = self.json {
            self.out.write_all(object.close().as_bytes())?;
        }
        self.out.flush()
    }
}

fn share_fields<'a>(share: &Share<'_>, column: &'a Column, cells: &Cells<'a>) -> [Field<'a>; 4] {
    let value = match (*share.values.start(), *share.values.end()) {
        (lo, hi) if lo == hi => cells.field(lo),
        (lo, hi) => Field::text(format!("{}..{}", column.show(lo), column.show(hi))),
    };
    let amount = Field::number(exactly(share.amount));
    [
        name_field(column),
        value,
        amount,
        Field::number(format!("{:?}", share.probability)),
    ]
}

/// A table whose header waits for the first row, so that a question that fails at once prints
/// nothing.
struct Headed<'a, W: io::Write> {
    table: Table<W>,
    header: Option<Vec<Field<'a>>>,
}

impl<'a, W: io::Write> Headed<'a, W> {
    fn new(out: W, header: Vec<Field<'a>>) -> Self {
        Self {
            table: Table::new(out),
            header: Some(header),
        }
    }

    fn write_header(&mut self) -> io::Result<()> {
        self.header
            .take()
            .map_or(Ok(()), |header| self.table.write_row(header))
    }

    fn write_row<'f>(
        &mut self,
        fields: impl IntoIterator<Item = Field<'f>>,
    ) -> Result<(), Failure> {
        self.write_header().map_err(Failure)?;
        self.table.write_row(fields).map_err(Failure)
    }

    fn finish(mut self, listed: Result<(), Failure>) -> io::Result<()> {
        listed.map_err(|failure| failure.0)?;
        self.write_header()?;
        self.table.finish()
    }
}
