//! Makes a relation from a list of tuples.

use rustc_hash::FxHashSet;

use super::limits::Work;
use super::narrow::{first_columns, order_starting_with};
use super::{Column, Relation, quoted};
use crate::base::error::{Error, Result, counted};
use crate::base::options::{Options, Order};
use crate::base::ranges::INF;
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::Rows;

impl Relation {
    /// The relation that has these tuples, in any order and with repeats. A column's domain is the
    /// values that it has in them.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let squares = (1..=100).map(|x| [x, x * x]);
    /// let squares = Relation::from_tuples("squares", &["x", "y"], squares, &Options::default())?;
    /// assert_eq!(squares.mdd().count(), 100_u8.into());
    /// assert!(squares.mdd().contains(&[9, 81]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Two columns have one name, a tuple has another length or a value of more than 62 bits, or a
    /// limit is reached.
    pub fn from_tuples(
        name: &str,
        columns: &[&str],
        tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
        options: &Options,
    ) -> Result<Self> {
        let columns = columns.iter().map(|&it| Column::new(it.into(), [].into()));
        from_described(name, columns.collect(), tuples, options)
    }

    pub(super) fn from_rows(
        name: &str,
        columns: Vec<Column>,
        rows: Rows,
        order: &Order,
        work: &Work,
    ) -> Result<Self> {
        let order = order_starting_with(first_columns(order), columns.len())?;
        let mdd = work.step(&columns, |gauge| Mdd::from_rows(rows, order, gauge))?;
        Ok(Self::new(name.into(), columns, mdd))
    }
}

/// As [`Relation::from_tuples`], for columns whose values may have names or decimals.
pub fn from_described(
    name: &str,
    columns: Vec<Column>,
    tuples: impl IntoIterator<Item = impl AsRef<[i64]>>,
    options: &Options,
) -> Result<Relation> {
    require_distinct(columns.iter().map(Column::name))?;
    let work = Work::start(format!("the relation `{name}`"), options);
    let mut meter = work.budget().meter();
    let mut rows = Rows::new(columns.len());
    for tuple in tuples {
        let tuple = tuple.as_ref();
        check_tuple(tuple, rows.len(), columns.len())?;
        let ticked = meter.tick(1 + tuple.len());
        ticked.map_err(|stop| work.stopped(&stop))?;
        rows.push(tuple);
    }
    Relation::from_rows(name, columns, rows, &options.order, &work)
}

pub(super) fn require_distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let mut seen = FxHashSet::default();
    match names.into_iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(Error::new(format!(
            "two columns are called {}; give each its own name",
            quoted(name)
        ))),
        None => Ok(()),
    }
}

fn check_tuple(tuple: &[i64], index: usize, arity: usize) -> Result<()> {
    if tuple.len() != arity {
        return Err(Error::new(format!(
            "the tuple at index {index} has {} for {}; give one for each",
            counted(tuple.len(), "value"),
            counted(arity, "column")
        )));
    }
    match tuple.iter().find(|&&value| value <= -INF || INF <= value) {
        Some(value) => Err(Error::new(format!(
            "the tuple at index {index} has the value {value}; keep values within 62 bits"
        ))),
        None => Ok(()),
    }
}
