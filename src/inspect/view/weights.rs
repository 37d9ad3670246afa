//! The argument of `--minimize` and `--maximize`.

use super::columns::matching;
use super::syntax::{items, split_outside_brackets};
use super::{in_flag, require_own_numbers, values_of};
use crate::base::error::{Error, Result};
use crate::mdd::Weights;
use crate::relation::{Relation, quoted};

/// Reads the argument of `flag`: an integer for each column, or items `COLUMN`, `COLUMN=WEIGHT` and
/// `COLUMN:VALUE=WEIGHT`.
pub fn parse_weights(relation: &Relation, flag: &str, list: &str) -> Result<Weights> {
    let items = items(list);
    let factors: Option<Vec<i64>> = items.iter().map(|item| item.parse().ok()).collect();
    let weights = match factors {
        Some(factors) => weights_by_position(relation, &factors),
        None => weights_by_name(relation, &items),
    };
    weights.map_err(|error| in_flag(flag, &error))
}

fn weights_by_position(relation: &Relation, factors: &[i64]) -> Result<Weights> {
    let columns = relation.columns();
    if factors.len() != columns.len() {
        return Err(Error::new(format!(
            "give one weight for each column, which makes {}, or items such as COLUMN=3",
            columns.len()
        )));
    }
    for (column, _) in columns
        .iter()
        .zip(factors)
        .filter(|(_, factor)| **factor != 0)
    {
        require_own_numbers(column)?;
    }
    Ok(Weights::linear(factors.iter().copied()))
}

fn weights_by_name(relation: &Relation, items: &[&str]) -> Result<Weights> {
    let mut weights = Weights::default();
    for item in items {
        let (subject, weight) = split_outside_brackets(item, '=').unwrap_or((item, "1"));
        let weight: i64 = weight.parse().map_err(|_| {
            let weight = quoted(weight);
            Error::new(format!("{weight} is not an integer; scale the weights up"))
        })?;
        match split_outside_brackets(subject, ':') {
            Some((pattern, value)) if relation.position(subject).is_err() => {
                add_for_value(&mut weights, relation, pattern, value, weight)?;
            }
            _ => {
                for position in matching(relation, subject)? {
                    require_own_numbers(&relation.columns()[position])?;
                    weights.add_factor(position, weight);
                }
            }
        }
    }
    Ok(weights)
}

fn add_for_value(
    weights: &mut Weights,
    relation: &Relation,
    pattern: &str,
    text: &str,
    weight: i64,
) -> Result<()> {
    for position in matching(relation, pattern)? {
        let values = values_of(relation, position, text)?;
        if values.size() > 1 {
            return Err(Error::new(
                "give each value a weight of its own, not a range",
            ));
        }
        for value in values.values() {
            weights.add_for_value(position, value, weight);
        }
    }
    Ok(())
}
