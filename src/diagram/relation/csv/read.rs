//! Reads a table as a relation.

use std::borrow::Cow;
use std::path::Path;

use tracing::{info, warn};

use super::cell::{Cell, Flaw, classify, is_digits, without_text_mark};
use super::dialect::Dialect;
use super::header::{self, Doubt};
use super::names::{Seen, number_names};
use super::numbers::widened;
use super::records::{Fault, Records};
use crate::base::error::{Error, Result, counted};
use crate::base::options::Options;
use crate::diagram::mdd::algebra::Rows;
use crate::diagram::relation::limits::Work;
use crate::diagram::relation::wildcards::ANY;
use crate::diagram::relation::{Relation, quoted};

/// The remedy for a first line that is not the header.
const NO_TITLE: &str = "the first line has to name each column, with no title above it";

impl Relation {
    /// The distinct rows of a table whose first line names the columns.
    ///
    /// Fields may be separated by commas, semicolons, tabs or bars. A value is an integer, a decimal,
    /// `true`, `false`, a name, or `*` for each value of its column. Names get numbers from 1 in
    /// alphabetical order, which [`with_names`](Self::with_names) changes.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let text = "day;shift\n1;Night\n1;Day\n2;Night\n1;Day\n";
    /// let shifts = Relation::from_csv("shifts", text, &Options::default())?;
    /// assert_eq!(shifts.mdd().count(), 3_u8.into());
    /// assert_eq!(shifts.columns()[1].parse("Night"), Some(2));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The table has a fault or could be read in two ways, or a limit is reached.
    pub fn from_csv(name: &str, text: &str, options: &Options) -> Result<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let mut warnings = Vec::new();
        let relation = Self::from_table(name, Path::new(name), &text, options, &mut warnings);
        let relation = relation.and_then(|relation| match relation.has_wildcard() {
            true => relation.spread(|_| false, options, &mut warnings),
            false => Ok(relation),
        });
        for warning in warnings {
            warn!("{warning}");
        }
        relation
    }

    /// Reads the `text` of the file `path`, which has `\n` for each line end. Any `*` is
    /// still to be spread.
    pub(crate) fn from_table(
        name: &str,
        path: &Path,
        text: &str,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let work = Work::start(format!("the table `{}`", path.display()), options);
        let in_file = |fault: Fault| fault.in_file(path);
        let mut table = Table::read(path, text, options.header, &[], &work)?;
        // Only a whole column shows that its digits are codes, and by then they have lost their zeros.
        let codes = table.columns_of_codes();
        if codes.contains(&true) {
            table = Table::read(path, text, options.header, &codes, &work)?;
        }
        if options.header.is_none() {
            let line = table.header_line;
            match header::doubt(&table.columns) {
                Some(Doubt::Strong(message)) => return Err(in_file(Fault { line, message })),
                Some(Doubt::Slight(message)) => {
                    warnings.push(in_file(Fault { line, message }).to_string());
                }
                None => {}
            }
        }
        table.settle_columns().map_err(in_file)?;
        let rows = counted(table.rows.len(), "row");
        info!("{}: read {rows}", path.display());

        let doubts = table.columns.iter().flat_map(Seen::doubts);
        warnings.extend(doubts.map(|fault| fault.in_file(path).to_string()));
        let columns = number_names(&table.columns, &mut table.rows);
        let columns = columns.map_err(in_file)?;
        Self::from_rows(name, columns, table.rows, &options.order, &work)
    }
}

impl Fault {
    fn in_file(self, path: &Path) -> Error {
        Error::at(path, self.line, self.message)
    }
}

/// A table that is being read.
struct Table<'a> {
    records: Records<'a>,
    /// The line that sets the number of columns. It is a row too unless `has_header`.
    header_line: usize,
    has_header: bool,
    /// Whether each field of the header has a name. Spreadsheets add columns that are all empty.
    is_named: Vec<bool>,
    columns: Vec<Seen>,
    rows: Rows,
    /// The fields of the record in hand, and its values.
    fields: Vec<Cow<'a, str>>,
    row: Vec<i64>,
}

impl<'a> Table<'a> {
    /// Reads all rows. `codes` says of the first columns whether their digits are names.
    fn read(
        path: &Path,
        text: &'a str,
        header: Option<bool>,
        codes: &[bool],
        work: &Work,
    ) -> Result<Self> {
        let mut meter = work.budget().meter();
        let mut table = Self::open(text, header, codes).map_err(|fault| fault.in_file(path))?;
        while table.read_row().map_err(|fault| fault.in_file(path))? {
            let ticked = meter.tick(table.columns.len());
            ticked.map_err(|stop| work.stopped(&stop))?;
        }
        Ok(table)
    }

    /// Reads up to the first row.
    fn open(text: &'a str, header: Option<bool>, codes: &[bool]) -> Result<Self, Fault> {
        let first_line = text.lines().next().unwrap_or_default();
        let mut records = match Dialect::declared(first_line) {
            Some(separator) => {
                let rest = &text[first_line.len()..];
                Records::new(rest, Dialect::with_separator(separator, rest))
            }
            None => Records::new(text, Dialect::guess(text)?),
        };
        let mut fields = Vec::new();
        let start = records.clone();
        let header_line = records.read(&mut fields)?;
        let has_header = header != Some(false);
        let checked = if fields.is_empty() {
            Err("the table is empty; it needs a first line that names the columns".into())
        } else if has_header {
            header::check(&fields, header.is_some())
        } else {
            records = start;
            let named = fields.iter_mut().filter(|field| !field.is_empty());
            (1..)
                .zip(named)
                .for_each(|(number, name)| *name = format!("x{number}").into());
            Ok(())
        };
        checked.map_err(|message| Fault {
            line: header_line,
            message,
        })?;
        let names = fields.iter().filter(|name| !name.is_empty());
        let columns = names.enumerate().map(|(position, name)| {
            Seen::new(
                without_text_mark(name).to_owned(),
                codes.get(position) == Some(&true),
            )
        });
        let columns: Vec<Seen> = columns.collect();
        Ok(Self {
            records,
            header_line,
            has_header,
            is_named: fields.iter().map(|name| !name.is_empty()).collect(),
            rows: Rows::new(columns.len()),
            columns,
            fields,
            row: Vec::new(),
        })
    }

    /// Reads a row, and says whether there was one.
    fn read_row(&mut self) -> Result<bool, Fault> {
        let line = self.records.read(&mut self.fields)?;
        if self.fields.is_empty() {
            return Ok(false);
        }
        let added = self.drop_unnamed().and_then(|()| self.add_row(line));
        added.map_err(|message| Fault { line, message })?;
        Ok(true)
    }

    /// Leaves one field for each column.
    fn drop_unnamed(&mut self) -> Result<(), String> {
        let count = self.fields.len();
        if count == self.columns.len() && count == self.is_named.len() {
            return Ok(());
        }
        let mut kept = Vec::new();
        for (position, field) in std::mem::take(&mut self.fields).into_iter().enumerate() {
            match self.is_named.get(position) {
                Some(true) => kept.push(field),
                _ if field.is_empty() => {}
                Some(false) => return Err(self.unnamed(position, &field)),
                None => return Err(self.uneven(count)),
            }
        }
        self.fields = kept;
        if self.fields.len() < self.columns.len() {
            return Err(self.uneven(count));
        }
        Ok(())
    }

    fn add_row(&mut self, line: usize) -> Result<(), String> {
        let mut cells = self.fields.iter().zip(&self.columns);
        let may_repeat = self.has_header && self.columns.len() > 1;
        if may_repeat && cells.all(|(field, column)| *field == column.name) {
            let remedy = "remove it, or add a header if the first line is a row too";
            return Err(format!("this row repeats the header; {remedy}"));
        }
        self.row.clear();
        let cells = self.fields.iter().zip(&mut self.columns);
        for (position, (field, column)) in cells.enumerate() {
            let value = value(field, line, column, self.rows.column_mut(position));
            let value = value.map_err(|flaw| flawed(field, column, &flaw))?;
            self.row.push(value);
        }
        self.rows.push(&self.row);
        Ok(())
    }

    fn columns_of_codes(&mut self) -> Vec<bool> {
        let mut codes = Vec::new();
        for (position, column) in self.columns.iter().enumerate() {
            let cells = self.rows.column_mut(position).map(|cell| *cell);
            let has_names = column.names().next().is_some();
            codes.push(column.numbers.are_codes(cells, has_names));
        }
        codes
    }

    /// Decides what takes a whole column to decide.
    fn settle_columns(&mut self) -> Result<(), Fault> {
        for (position, column) in self.columns.iter_mut().enumerate() {
            column.numbers.require_clear_marks(&column.name)?;
            column.settle_star();
            let decimals = column.numbers.decimals();
            if decimals > 0 {
                let widened = column.widen(decimals, self.rows.column_mut(position));
                widened.ok_or_else(|| Fault {
                    line: self.header_line,
                    message: flawed(&column.name, column, &Flaw::TooManyDigits),
                })?;
            }
        }
        Ok(())
    }

    fn unnamed(&self, position: usize, field: &str) -> String {
        format!(
            "field {} is {}, but the header on line {} has no name for that column; {NO_TITLE}",
            position + 1,
            quoted(field),
            self.header_line
        )
    }

    fn uneven(&self, count: usize) -> String {
        let remedy = if self.rows.len() == 0 || self.columns.len() == 1 {
            NO_TITLE
        } else {
            "give each row one for each column, and quote a field that has the separator in it"
        };
        format!(
            "this row has {}, and the header on line {} has {}; {remedy}",
            counted(count, "field"),
            self.header_line,
            self.columns.len()
        )
    }
}

/// What stands for a field in the rows. The cells `above` it get more decimals if it has more.
#[inline]
fn value<'a>(
    field: &str,
    line: usize,
    column: &mut Seen,
    above: impl Iterator<Item = &'a mut i64>,
) -> Result<i64, Flaw> {
    if field == "*" {
        return Ok(column.add_name(ANY, line));
    }
    if let Some(name) = column.known(field) {
        return Ok(name);
    }
    if column.has_codes && is_digits(without_text_mark(field)) {
        return Ok(column.add_name(without_text_mark(field), line));
    }
    let (scaled, places) = match classify(field)? {
        Cell::Name(name) => return Ok(column.add_name(name, line)),
        Cell::Number(number) => {
            column.numbers.note_integer(field, number);
            (number, 0)
        }
        Cell::Decimal(number) => {
            column.numbers.note_decimal(field, number, line);
            (number.scaled, number.places)
        }
    };
    if places > column.numbers.places {
        column.widen(places, above).ok_or(Flaw::TooManyDigits)?;
    }
    let number = widened(scaled, column.numbers.places - places);
    Ok(column.add_number(number.ok_or(Flaw::TooManyDigits)?))
}

fn flawed(field: &str, column: &Seen, flaw: &Flaw) -> String {
    let cell = match flaw {
        Flaw::Empty => "the cell".to_owned(),
        Flaw::TooManyDigits => "some number".to_owned(),
        _ => quoted(field),
    };
    let column = quoted(&column.name);
    format!("{cell} in column {column} {}", flaw.explanation())
}
