//! The arguments of `--given`: lists of values, and comparisons.

use num_rational::BigRational;

use super::columns::matching;
use super::comparison::{self, Sides, Total};
use super::syntax::{in_flag, items, malformed, split_outside_brackets, without_quotes};
use super::values::{require_numbers_or_absent, values_of};
use crate::base::error::Result;
use crate::base::fraction;
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::algebra::Comparison;
use crate::diagram::relation::{Column, Relation};

const FLAG: &str = "--given";

pub(super) struct Conditions {
    /// The values that are left to each column.
    pub allowed: Vec<Ranges>,
    /// The conditions on more than one column.
    pub totals: Vec<Total>,
}

impl Conditions {
    pub fn read(relation: &Relation, arguments: &[String]) -> Result<Self> {
        let mut conditions = Self {
            allowed: vec![Ranges::all(); relation.columns().len()],
            totals: Vec::new(),
        };
        for argument in arguments {
            let mut items = items(argument).into_iter().peekable();
            if items.peek().is_none() {
                return Err(malformed(FLAG, argument));
            }
            while let Some(item) = items.next() {
                let sides = sides(relation, item).ok_or_else(|| malformed(FLAG, item))?;
                let is_value = |it: &&str| is_value(relation, it);
                let more = std::iter::from_fn(|| items.next_if(is_value));
                let added = conditions.add(relation, &sides, more.collect());
                added.map_err(|error| in_flag(FLAG, &error))?;
            }
        }
        Ok(conditions)
    }

    pub fn apply(&self, relation: &Relation, options: &Options) -> Result<Relation> {
        let mut part = relation.within(&self.allowed, options)?;
        for total in &self.totals {
            part = part.with_total(&total.weights, total.comparison, &total.bound, options)?;
        }
        Ok(part)
    }

    /// `more` has the values that follow, as the 2 in `a=1,2` does.
    fn add(&mut self, relation: &Relation, sides: &Sides<'_>, more: Vec<&str>) -> Result<()> {
        let values = [&[sides.right], &more[..]].concat();
        let each = match fraction::parse(sides.left) {
            // A column's number names it only before `=`.
            Some(_) if sides.comparison != Comparison::Equal => {
                relation.position(sides.left).map(|only| vec![only])
            }
            _ => matching(relation, sides.left),
        };
        let each = each.and_then(|columns| {
            let allowed = |it| Ok((it, allowed(relation, it, sides.comparison, &values)?));
            columns.into_iter().map(allowed).collect::<Result<Vec<_>>>()
        });
        match each {
            Ok(each) => {
                for (position, values) in each {
                    self.allowed[position] = self.allowed[position].intersect(values.ranges());
                }
            }
            Err(error) if !more.is_empty() || !sides.has_terms(relation) => return Err(error),
            Err(_) => self.totals.push(comparison::total(relation, sides)?),
        }
        Ok(())
    }
}

/// The sides of a condition. A column's name may have `<`, `>` or `!` in it.
fn sides<'a>(relation: &Relation, item: &'a str) -> Option<Sides<'a>> {
    match split_outside_brackets(item, '=') {
        Some((left, right)) if relation.position(left).is_ok() && !right.starts_with('=') => {
            let comparison = Comparison::Equal;
            (!right.is_empty()).then_some(Sides {
                left,
                comparison,
                right,
            })
        }
        _ => Sides::of(item),
    }
}

/// Whether an item goes on with the list before it, and starts no condition.
fn is_value(relation: &Relation, item: &str) -> bool {
    let is_name = || {
        relation
            .columns()
            .iter()
            .any(|it| it.value_named(item).is_some())
    };
    split_outside_brackets(item, '=').is_none() && (Sides::of(item).is_none() || is_name())
}

/// The values of a column that stand to some of `texts` as `comparison` says; with `!=`, to all.
fn allowed(
    relation: &Relation,
    position: usize,
    comparison: Comparison,
    texts: &[&str],
) -> Result<Ranges> {
    let column = &relation.columns()[position];
    let mut values = Ranges::default();
    for text in texts.iter().map(|text| without_quotes(text)) {
        let own = match (comparison, column.value_named(text), fraction::parse(text)) {
            (Comparison::Equal | Comparison::Different, ..) => values_of(relation, position, text)?,
            (_, Some(value), _) => ordered(column, comparison, &fraction::whole_number(value))?,
            (_, None, Some(number)) => ordered(column, comparison, &(number / column.unit()))?,
            (_, None, None) => return Err(comparison::no_bound(text, column)),
        };
        values = values.union(own.ranges());
    }
    Ok(match comparison {
        Comparison::Different => values.complement(),
        _ => values,
    })
}

/// The values on one side of `bound`. A missing value is on neither.
fn ordered(column: &Column, comparison: Comparison, bound: &BigRational) -> Result<Ranges> {
    require_numbers_or_absent(column)?;
    let present = Ranges::from_iter(column.absent()).complement();
    Ok(comparison
        .integers(bound)
        .values()
        .intersect(present.ranges()))
}
