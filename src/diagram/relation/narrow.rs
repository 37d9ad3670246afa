//! Operations on one relation: complement, conditioning, projection, reordering and renaming.

use num_rational::BigRational;

use super::build::require_distinct;
use super::limits::Work;
use super::{Column, Relation};
use crate::base::error::{Error, Result};
use crate::base::options::{Options, Order};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Weights;
use crate::diagram::mdd::algebra::Comparison;

impl Relation {
    /// The tuples that it lacks, of those over its columns' domains.
    ///
    /// A domain is that of the variable in the model. A column from a table, or from a file that
    /// records no domain, has the values that occur in it or have names.
    /// [`with_domain`](Self::with_domain) sets another.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let equal = Relation::from_csv("equal", "a,b\n1,1\n2,2", options)?;
    /// let different = equal.complement(options)?;
    /// assert!(different.mdd().tuples().eq([[1, 2], [2, 1]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A limit is reached.
    pub fn complement(&self, options: &Options) -> Result<Self> {
        self.require_no_multiplier("a complement")?;
        let work = Work::start(format!("the complement of `{}`", self.name), options);
        let columns = self.columns_with_domains();
        let domains: Vec<Ranges> = columns.iter().map(|it| it.domain.clone()).collect();
        let mdd = work.step(&columns, |gauge| self.mdd.complement(&domains, gauge))?;
        Ok(Self::new(format!("not {}", self.name), columns, mdd))
    }

    /// The tuples that have one of `values` in `column`. The column stays, with its domain.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let below_three = less.given("b", [3], options)?;
    /// assert!(below_three.mdd().tuples().eq([[1, 3], [2, 3]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is no such column, or a limit is reached.
    pub fn given(
        &self,
        column: &str,
        values: impl IntoIterator<Item = i64>,
        options: &Options,
    ) -> Result<Self> {
        let mut allowed = vec![Ranges::all(); self.columns.len()];
        allowed[self.position(column)?] = values.into_iter().collect();
        self.within(&allowed, options)
    }

    /// The tuples whose value in each column is one of those `allowed` for it.
    pub(crate) fn within(&self, allowed: &[Ranges], options: &Options) -> Result<Self> {
        let work = Work::start(format!("the given part of `{}`", self.name), options);
        let mdd = work.step(&self.columns, |gauge| self.mdd.within(allowed, gauge))?;
        Ok(self.with_tuples(self.columns_with_domains(), mdd))
    }

    /// The tuples whose total under `weights` stands to `bound` as `comparison` says.
    pub(crate) fn with_total(
        &self,
        weights: &Weights,
        comparison: Comparison,
        bound: &BigRational,
        options: &Options,
    ) -> Result<Self> {
        let work = Work::start(format!("the given part of `{}`", self.name), options);
        let mdd = work.step(&self.columns, |gauge| {
            self.mdd.with_total(weights, comparison, bound, gauge)
        })?;
        Ok(self.with_tuples(self.columns_with_domains(), mdd))
    }

    /// The distinct tuples of these columns alone, which come in the order given.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// assert!(less.project(&["b"], options)?.mdd().tuples().eq([[2], [3]]));
    /// assert!(less.project(&["b", "a"], options)?.mdd().contains(&[3, 1]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A name is no column's or comes twice, or a limit is reached.
    pub fn project(&self, columns: &[&str], options: &Options) -> Result<Self> {
        self.project_on(&self.positions(columns)?, options)
    }

    pub(crate) fn project_on(&self, kept: &[usize], options: &Options) -> Result<Self> {
        self.require_once(kept)?;
        let work = Work::start(format!("the projection of `{}`", self.name), options);
        let mdd = work.step(&self.columns, |gauge| self.mdd.project(kept, gauge))?;
        let columns = kept.iter().map(|&column| self.columns[column].clone());
        Ok(Self::new(self.name.clone(), columns.collect(), mdd))
    }

    /// The same tuples, in a diagram whose first levels decide the columns `first`. The other
    /// columns follow in their own order. This can change the number of nodes a great deal.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let reordered = less.reorder(&["b"], options)?;
    /// assert_eq!(reordered.mdd().order(), [1, 0]);
    /// assert!(reordered.mdd().contains(&[1, 2]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A name is no column's or comes twice, or a limit is reached.
    pub fn reorder(&self, first: &[&str], options: &Options) -> Result<Self> {
        let first = self.positions(first)?;
        self.require_once(&first)?;
        self.reorder_with_first(&first, options)
    }

    pub(crate) fn reorder_with_first(&self, first: &[usize], options: &Options) -> Result<Self> {
        let order = order_starting_with(first, self.columns.len())?;
        let work = Work::start(format!("`{}` in another order", self.name), options);
        let mdd = work.step(&self.columns, |gauge| self.mdd.reorder(&order, gauge))?;
        Ok(self.with_tuples(self.columns.clone(), mdd))
    }

    /// The same tuples, with these names for the columns.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let step = Relation::from_csv("step", "from,to\n1,2\n2,3", options)?;
    /// let first = step.rename(&["from", "via"])?;
    /// let second = step.rename(&["via", "to"])?;
    /// assert!(first.join(&second, options)?.mdd().tuples().eq([[1, 2, 3]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// There is not one name for each column, or two are the same.
    pub fn rename(&self, names: &[&str]) -> Result<Self> {
        if names.len() != self.columns.len() {
            let name = &self.name;
            let arity = self.columns.len();
            return Err(Error::new(format!(
                "`{name}` needs one name for each column, which makes {arity}"
            )));
        }
        require_distinct(names.iter().copied())?;
        let mut renamed = self.clone();
        for (column, &name) in renamed.columns.iter_mut().zip(names) {
            column.name = name.into();
        }
        Ok(renamed)
    }

    fn positions(&self, names: &[&str]) -> Result<Vec<usize>> {
        names.iter().map(|name| self.position(name)).collect()
    }

    fn require_once(&self, columns: &[usize]) -> Result<()> {
        let mut is_seen = vec![false; self.columns.len()];
        for &column in columns {
            if std::mem::replace(&mut is_seen[column], true) {
                let name = Column::name(&self.columns[column]);
                return Err(Error::new(format!(
                    "the column `{name}` is named twice; name it once"
                )));
            }
        }
        Ok(())
    }
}

/// The columns that an order asks to have first.
pub(crate) fn first_columns(order: &Order) -> &[usize] {
    match order {
        Order::Columns(first) => first,
        Order::Auto | Order::Arguments => &[],
    }
}

/// The columns `first`, and then the others of a relation that has `arity`.
pub(super) fn order_starting_with(first: &[usize], arity: usize) -> Result<Vec<usize>> {
    if let Some(column) = first.iter().find(|&&column| column >= arity) {
        return Err(Error::new(format!(
            "--order names column {}, but the relation has {arity}; \
             `mddc inspect` lists its columns",
            column + 1
        )));
    }
    let mut is_placed = vec![false; arity];
    let mut order = Vec::with_capacity(arity);
    for column in first.iter().copied().chain(0..arity) {
        if !std::mem::replace(&mut is_placed[column], true) {
            order.push(column);
        }
    }
    Ok(order)
}
