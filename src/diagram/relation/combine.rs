//! Operations on two relations, whose columns and values are matched by name.

mod matching;
mod names;

use super::limits::Work;
use super::{Exact, Relation};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::Connective;
use matching::{Aligned, Matching};

impl Relation {
    /// The tuples that both have. They need the same columns, in any order.
    ///
    /// In this and the other operations on two relations, the result has the columns of `self`
    /// first. Values that have names are matched by name, whatever their numbers. A column's domain
    /// becomes the union of its two domains.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let ann = Relation::from_csv("ann", "day,shift\n1,Day\n2,Night", options)?;
    /// let bob = Relation::from_csv("bob", "shift,day\nNight,2\nOff,1", options)?;
    /// let both = ann.intersection(&bob, options)?;
    /// let night = both.columns()[1].parse("Night").unwrap();
    /// assert!(both.mdd().tuples().eq([[2, night]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The columns differ, one has names where the other has numbers, or a limit is reached.
    pub fn intersection(&self, other: &Self, options: &Options) -> Result<Self> {
        let matching = Matching::of(self, other)?;
        matching.require_same_columns()?;
        matching.combine(Connective::And, options)
    }

    /// The tuples that either has. They need the same columns, in any order.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let low = Relation::from_csv("low", "n\n1\n2", options)?;
    /// let even = Relation::from_csv("even", "n\n2\n4", options)?;
    /// assert!(low.union(&even, options)?.mdd().tuples().eq([[1], [2], [4]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`intersection`](Self::intersection).
    pub fn union(&self, other: &Self, options: &Options) -> Result<Self> {
        let matching = Matching::of(self, other)?;
        matching.require_same_columns()?;
        matching.combine(Connective::Or, options)
    }

    /// Its tuples that agree with no tuple of `other`, which may have fewer columns.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", options)?;
    /// let banned = Relation::from_csv("banned", "b\n3", options)?;
    /// assert!(less.difference(&banned, options)?.mdd().tuples().eq([[1, 2]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `other` has a column that `self` lacks, one has names where the other has numbers, or a
    /// limit is reached.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Self> {
        let matching = Matching::of(self, other)?;
        matching.require_no_new_columns()?;
        matching.combine(Connective::Minus, options)
    }

    /// The natural join: the tuples over the columns of both that agree with a tuple of each.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let orders = Relation::from_csv("orders", "order,item\n1,7\n2,8\n3,9", options)?;
    /// let prices = Relation::from_csv("prices", "item,price\n7,50\n8,20", options)?;
    /// let priced = orders.join(&prices, options)?;
    /// assert!(priced.mdd().tuples().eq([[1, 7, 50], [2, 8, 20]]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// One has names where the other has numbers, or a limit is reached.
    pub fn join(&self, other: &Self, options: &Options) -> Result<Self> {
        Matching::of(self, other)?.combine(Connective::And, options)
    }

    /// Whether both have the same columns and the same tuples. The order of the columns and of the
    /// levels, the domains and the numbers behind names play no part.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// # let options = &Options::default();
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3", options)?;
    /// let greater = Relation::from_csv("greater", "b,a\n3,1\n2,1", options)?;
    /// assert!(less.same_tuples(&greater, options)?);
    /// assert!(!less.same_tuples(&less.complement(options)?, options)?);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// One has names where the other has numbers, or a limit is reached.
    pub fn same_tuples(&self, other: &Self, options: &Options) -> Result<bool> {
        let matching = Matching::of(self, other)?;
        if matching.require_same_columns().is_err() || self.mdd.count() != other.mdd.count() {
            return Ok(false);
        }
        let what = format!("the comparison of `{}` and `{}`", self.name, other.name);
        let aligned = matching.align(&Work::start(what, options))?;
        // The levels now decide the same columns, and a reduced diagram is unique.
        Ok(aligned.left.mdd.levels() == aligned.right.mdd.levels())
    }
}

impl Matching<'_> {
    fn combine(&self, connective: Connective, options: &Options) -> Result<Relation> {
        let word = match connective {
            Connective::And => "and",
            Connective::Or => "or",
            Connective::Minus => "minus",
        };
        let name = format!("{} {word} {}", self.left.name, self.right.name);
        let multiplier = self.multiplier(connective)?;
        let work = Work::start(format!("`{name}`"), options);
        let Aligned {
            columns,
            order,
            left,
            right,
        } = self.align(&work)?;
        let mdd = work.step(&columns, |gauge| {
            Mdd::product(connective, left.operand(), right.operand(), order, gauge)
        })?;
        Ok(Relation::new(name, columns, mdd).multiplied_by(multiplier))
    }

    /// A multiplier outlasts whatever only selects among the tuples that it is for.
    fn multiplier(&self, connective: Connective) -> Result<Option<Exact>> {
        let (left, right) = (self.left, self.right);
        if connective == Connective::And && left.multiplier.is_none() {
            return Ok(right.multiplier.clone());
        }
        right.require_no_multiplier("this operation")?;
        if connective == Connective::Or {
            left.require_no_multiplier("a union")?;
        }
        Ok(left.multiplier.clone())
    }
}
