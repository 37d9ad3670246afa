//! The arguments of `--minimize`, `--maximize` and `--weights`.

use num_rational::BigRational;
use num_traits::Zero;

use super::columns::matching;
use super::syntax::{in_flag, items, split_outside_brackets, without_quotes};
use super::values::{require_own_numbers, values_of};
use crate::base::error::{Error, Result};
use crate::base::fraction;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{ValueWeights, Weights};
use crate::diagram::relation::{Relation, quoted};

/// Each value of a range that has a weight is listed.
const MOST_VALUES: u64 = 10_000;

/// `COLUMN` or `COLUMN:VALUE`.
pub(super) struct Subject<'a> {
    pub columns: Vec<usize>,
    pub value: Option<&'a str>,
}

impl<'a> Subject<'a> {
    pub fn read(relation: &Relation, text: &'a str) -> Result<Self> {
        let (pattern, value) = match split_outside_brackets(text, ':') {
            Some((pattern, value)) if relation.position(text).is_err() => {
                (pattern, Some(without_quotes(value)))
            }
            _ => (text, None),
        };
        let columns = matching(relation, pattern)?;
        Ok(Self { columns, value })
    }
}

/// Reads the argument of `flag`: a number for each column, or items `COLUMN`, `COLUMN=WEIGHT` and
/// `COLUMN:VALUE=WEIGHT`.
pub fn parse_weights(relation: &Relation, flag: &str, list: &str) -> Result<Weights> {
    let items = items(list);
    let factors: Option<Vec<_>> = items.iter().map(|item| fraction::parse(item)).collect();
    let weights = match factors {
        Some(factors) => weights_by_position(relation, &factors),
        None => weights_by_name(relation, &items),
    };
    weights.map_err(|error| in_flag(flag, &error))
}

/// The weights of the relation's file, and in their place those of the items `COLUMN:VALUE=WEIGHT`
/// in `lists`.
pub fn parse_value_weights(relation: &Relation, lists: &[String]) -> Result<ValueWeights> {
    let mut weights = relation.weights();
    let mut set = |item| {
        let (subject, weight) = split_outside_brackets(item, '=').unwrap_or((item, ""));
        let subject = Subject::read(relation, subject)?;
        let Some(text) = subject.value.filter(|_| !weight.is_empty()) else {
            let item = quoted(item);
            return Err(Error::new(format!(
                "{item} has to read COLUMN:VALUE=WEIGHT"
            )));
        };
        let weight = number(weight)?;
        for position in subject.columns {
            for value in listed_values(relation, position, text)? {
                weights.set(position, value, weight.clone());
            }
        }
        Ok(())
    };
    let read = lists
        .iter()
        .flat_map(|list| items(list))
        .try_for_each(&mut set);
    read.map_err(|error| in_flag("--weights", &error))?;
    Ok(weights)
}

fn number(text: &str) -> Result<BigRational> {
    fraction::parse(text).ok_or_else(|| {
        let text = quoted(text);
        Error::new(format!(
            "{text} is not a number; write it as 3, 0.25 or 1/3"
        ))
    })
}

fn weights_by_position(relation: &Relation, factors: &[BigRational]) -> Result<Weights> {
    let columns = relation.columns().len();
    if factors.len() != columns {
        return Err(Error::new(format!(
            "give one weight for each column, which makes {columns}, or items such as COLUMN=3"
        )));
    }
    let mut weights = Weights::default();
    for (position, factor) in factors.iter().enumerate().filter(|it| !it.1.is_zero()) {
        add_factor(&mut weights, relation, position, factor)?;
    }
    Ok(weights)
}

fn weights_by_name(relation: &Relation, items: &[&str]) -> Result<Weights> {
    let mut weights = Weights::default();
    for item in items {
        let (subject, weight) = split_outside_brackets(item, '=').unwrap_or((item, "1"));
        let weight = number(weight)?;
        let Subject { columns, value } = Subject::read(relation, subject)?;
        for position in columns {
            match value {
                Some(text) => add_for_value(&mut weights, relation, position, text, &weight)?,
                None => add_factor(&mut weights, relation, position, &weight)?,
            }
        }
    }
    Ok(weights)
}

fn add_factor(
    weights: &mut Weights,
    relation: &Relation,
    position: usize,
    factor: &BigRational,
) -> Result<()> {
    let column = &relation.columns()[position];
    require_own_numbers(column)?;
    weights.add_exact_factor(position, &(factor * column.unit()));
    Ok(())
}

pub(super) fn add_for_value(
    weights: &mut Weights,
    relation: &Relation,
    position: usize,
    text: &str,
    weight: &BigRational,
) -> Result<()> {
    for value in listed_values(relation, position, text)? {
        weights.add_exact_for_value(position, value, weight);
    }
    Ok(())
}

fn listed_values(relation: &Relation, position: usize, text: &str) -> Result<Vec<i64>> {
    let is_long = |values: &Ranges| !values.is_finite() || values.size() > MOST_VALUES;
    let mut values = values_of(relation, position, text)?;
    // The heading of a relation with costs has no tuples, and so tells nothing of what occurs.
    if is_long(&values) && !relation.mdd().is_empty() {
        values = values.intersect(relation.mdd().supports()[position].ranges());
    }
    if is_long(&values) {
        let range = quoted(text);
        return Err(Error::new(format!(
            "{range} has more than {MOST_VALUES} values; give a weight to a shorter range"
        )));
    }
    Ok(values.values().collect())
}
