//! Reads a table with a header as a relation.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashSet;
use tracing::{info, warn};

use super::cell::{Cell, Flaw, classify, without_text_mark};
use super::dialect::Dialect;
use super::names::{Seen, number_names};
use super::records::{Fault, Records};
use crate::base::error::{Error, Result, counted};
use crate::mdd::algebra::Rows;
use crate::options::Options;
use crate::relation::limits::Work;
use crate::relation::{Relation, quoted};

/// The remedy for a first line that is not the header.
const NO_TITLE: &str = "the first line has to name each column, with no title above it";

impl Relation {
    /// The distinct rows of a table whose first line names the columns.
    ///
    /// Fields may be separated by commas, semicolons, tabs or bars. A value is an integer, `true`,
    /// `false` or a name. Names get numbers from 1 in alphabetical order, which
    /// [`with_names`](Self::with_names) changes.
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
        for warning in warnings {
            warn!("{warning}");
        }
        relation
    }

    /// Reads the `text` of the file `path`, which has `\n` for each line end.
    pub(crate) fn from_table(
        name: &str,
        path: &Path,
        text: &str,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let work = Work::start(format!("the table `{}`", path.display()), options);
        let mut meter = work.budget().meter();
        let mut table = Table::open(text).map_err(|fault| fault.in_file(path))?;
        while table.read_row().map_err(|fault| fault.in_file(path))? {
            let ticked = meter.tick(table.columns.len());
            ticked.map_err(|stop| work.stopped(&stop))?;
        }
        let rows = counted(table.rows.len(), "row");
        info!("{}: read {rows}", path.display());

        let doubts = table.columns.iter().flat_map(Seen::doubts);
        warnings.extend(doubts.map(|fault| fault.in_file(path).to_string()));
        let columns = number_names(&table.columns, &mut table.rows);
        let columns = columns.map_err(|fault| fault.in_file(path))?;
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
    header_line: usize,
    /// Whether each field of the header has a name. Spreadsheets add columns that are all empty.
    is_named: Vec<bool>,
    columns: Vec<Seen>,
    rows: Rows,
    /// The fields of the record in hand, and its values.
    fields: Vec<Cow<'a, str>>,
    row: Vec<i64>,
}

impl<'a> Table<'a> {
    /// Reads up to and with the header.
    fn open(text: &'a str) -> Result<Self, Fault> {
        let first_line = text.lines().next().unwrap_or_default();
        let mut records = match Dialect::declared(first_line) {
            Some(separator) => {
                let rest = &text[first_line.len()..];
                Records::new(rest, Dialect::with_separator(separator, rest))
            }
            None => Records::new(text, Dialect::guess(text)?),
        };
        let mut fields = Vec::new();
        let header_line = records.read(&mut fields)?;
        check_header(&fields).map_err(|message| Fault {
            line: header_line,
            message,
        })?;
        let columns: Vec<Seen> = fields
            .iter()
            .filter(|name| !name.is_empty())
            .map(|name| Seen::new(without_text_mark(name).to_owned()))
            .collect();
        Ok(Self {
            records,
            header_line,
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
        if self.columns.len() > 1 && cells.all(|(field, column)| *field == column.name) {
            let remedy = "remove it, or add a header if the first line is a row too";
            return Err(format!("this row repeats the header; {remedy}"));
        }
        self.row.clear();
        for (field, column) in self.fields.iter().zip(&mut self.columns) {
            let value = match column.known(field) {
                Some(name) => name,
                None => match classify(field) {
                    Ok(Cell::Number(number)) => column.add_number(number),
                    Ok(Cell::Name(name)) => column.add_name(name, line),
                    Err(flaw) => return Err(flawed(field, column, &flaw)),
                },
            };
            self.row.push(value);
        }
        self.rows.push(&self.row);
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

fn check_header(names: &[Cow<'_, str>]) -> Result<(), String> {
    if names.is_empty() {
        return Err("the table is empty; it needs a first line that names the columns".into());
    }
    let names = names.iter().filter(|name| !name.is_empty());
    if names
        .clone()
        .all(|name| !matches!(classify(name), Ok(Cell::Name(_))))
    {
        let remedy = "add a first line that gives each column a name";
        return Err(format!("the header has only numbers; {remedy}"));
    }
    let mut seen = FxHashSet::default();
    for name in names {
        if !seen.insert(without_text_mark(name)) {
            let name = quoted(name);
            let remedy = "the first line has to give each its own name";
            return Err(format!("two columns are called {name}; {remedy}"));
        }
    }
    Ok(())
}

fn flawed(field: &str, column: &Seen, flaw: &Flaw) -> String {
    let cell = match flaw {
        Flaw::Empty => "the cell".to_owned(),
        _ => quoted(field),
    };
    let column = quoted(&column.name);
    format!("{cell} in column {column} {}", flaw.explanation())
}
