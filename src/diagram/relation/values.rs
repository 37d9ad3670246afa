//! Says which values a column may have, and which numbers their names have.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::column::unquoted;
use super::limits::Work;
use super::{Column, Relation, quoted};
use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::ranges::Ranges;

impl Relation {
    /// The same tuples, with `values` for the domain of `column`, over which the
    /// [`complement`](Self::complement) is taken.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let primes = Relation::from_csv("primes", "n\n2\n3\n5", options)?.with_domain("n", 1..=6)?;
    /// assert!(primes.complement(options)?.mdd().tuples().eq([[1], [4], [6]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is no such column, or some tuple has a value outside the domain.
    pub fn with_domain(&self, column: &str, values: RangeInclusive<i64>) -> Result<Self> {
        let domain = Ranges::range(*values.start(), *values.end());
        self.with_domain_at(&[self.position(column)?], &domain)
    }

    pub(crate) fn with_domain_at(&self, positions: &[usize], domain: &Ranges) -> Result<Self> {
        if domain.is_empty() || !domain.is_finite() {
            return Err(Error::new(
                "a domain needs at least one value, and all within 62 bits",
            ));
        }
        let supports = self.mdd.supports();
        let mut changed = self.clone();
        for &position in positions {
            let column = &mut changed.columns[position];
            let outside = domain.complement().intersect(supports[position].ranges());
            if let Some(value) = outside.values().next() {
                return Err(unlisted(column, value));
            }
            column.domain = domain.clone();
        }
        Ok(changed)
    }

    /// The same tuples, with `names` for the values of `column`. They are numbered from 1, like the
    /// members of an enum. A column that has names is renumbered, and one of numbers gets names.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let sizes = Relation::from_csv("sizes", "size\nlarge\nsmall", options)?;
    /// let sizes = sizes.with_names("size", &["small", "medium", "large"], options)?;
    /// assert!(sizes.mdd().tuples().eq([[1], [3]]));
    /// assert_eq!(sizes.columns()[0].show(3), "large");
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is no such column, a name comes twice, some tuple has a value that is not among the
    /// names, or a limit is reached.
    pub fn with_names(&self, column: &str, names: &[&str], options: &Options) -> Result<Self> {
        self.with_names_at(&[self.position(column)?], names, options)
    }

    pub(crate) fn with_names_at(
        &self,
        positions: &[usize],
        names: &[&str],
        options: &Options,
    ) -> Result<Self> {
        let has_codes = positions.iter().all(|&it| self.columns[it].has_codes());
        let numbers = numbered(names, has_codes)?;
        let labels: BTreeMap<i64, String> = (1..).zip(names.iter().map(|&it| it.into())).collect();
        let supports = self.mdd.supports();
        let mut columns = self.columns.clone();
        let mut moves = vec![BTreeMap::new(); columns.len()];
        for &position in positions {
            let old = &self.columns[position];
            moves[position] = renumbering(old, &supports[position], &numbers)?;
            columns[position] = Column::new(old.name.clone(), labels.clone());
            columns[position].weights = old.weights.clone();
        }
        let work = Work::start(format!("`{}` with other numbers", self.name), options);
        let mdd = work.step(&columns, |gauge| self.mdd.relabel(&moves, gauge))?;
        Ok(self.with_tuples(columns, mdd))
    }
}

/// The number of each name, from 1.
fn numbered<'a>(names: &[&'a str], may_be_digits: bool) -> Result<FxHashMap<&'a str, i64>> {
    let mut numbers = FxHashMap::default();
    for (number, name) in (1..).zip(names) {
        if !may_be_digits && name.parse::<i64>().is_ok() {
            return Err(Error::new(format!(
                "`{name}` is a number among names; give a column either numbers or names"
            )));
        }
        if numbers.insert(unquoted(name), number).is_some() {
            let name = quoted(name);
            return Err(Error::new(format!("{name} is listed twice; list it once")));
        }
    }
    Ok(numbers)
}

/// The new number of each value in `support`.
fn renumbering(
    column: &Column,
    support: &Ranges,
    numbers: &FxHashMap<&str, i64>,
) -> Result<BTreeMap<i64, i64>> {
    column.require_distinct_labels()?;
    let is_plain = column.labels.is_empty() && column.decimals == 0;
    let mut moves = BTreeMap::new();
    for value in support.values() {
        let number = match column.labels.get(&value) {
            Some(label) => numbers.get(unquoted(label)).copied(),
            None if is_plain && (1..=numbers.len() as i64).contains(&value) => Some(value),
            None => None,
        };
        moves.insert(value, number.ok_or_else(|| unlisted(column, value))?);
    }
    Ok(moves)
}

fn unlisted(column: &Column, value: i64) -> Error {
    Error::new(format!(
        "some tuples have {} in column {}, which is not among the values given for it; \
         add it, or first select the other tuples",
        quoted(&column.show(value)),
        quoted(column.name())
    ))
}
