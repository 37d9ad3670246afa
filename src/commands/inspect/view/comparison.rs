//! Comparisons of sums, such as `2*a + sum(x) <= b` and `sum(s[1..7]:Off) >= 2`.

use num_rational::BigRational;
use rustc_hash::FxHashMap;

use super::columns::matching;
use super::syntax::outside_brackets;
use super::values::require_numbers_or_absent;
use super::weights::{Subject, add_for_value};
use crate::base::error::{Error, Result};
use crate::base::fraction::{self, whole_number};
use crate::diagram::mdd::Weights;
use crate::diagram::mdd::algebra::Comparison;
use crate::diagram::relation::{Column, Relation, quoted};

/// Of two that start alike, the longer comes first.
const SIGNS: [(&str, Comparison); 7] = [
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("!=", Comparison::Different),
    ("==", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
    ("=", Comparison::Equal),
];

/// The text on each side of a sign. Neither is empty.
pub(super) struct Sides<'a> {
    pub left: &'a str,
    pub comparison: Comparison,
    pub right: &'a str,
}

/// The total weight of a tuple has to stand to `bound` as `comparison` says.
pub(super) struct Total {
    pub weights: Weights,
    pub comparison: Comparison,
    pub bound: BigRational,
}

impl<'a> Sides<'a> {
    pub fn of(item: &'a str) -> Option<Self> {
        let sides = outside_brackets(item).find_map(|(at, _)| {
            let (left, rest) = item.split_at(at);
            let &(sign, comparison) = SIGNS.iter().find(|it| rest.starts_with(it.0))?;
            Some(Self {
                left: left.trim(),
                comparison,
                right: rest[sign.len()..].trim(),
            })
        });
        sides.filter(|it| !it.left.is_empty() && !it.right.is_empty())
    }

    /// Whether it is more than a column and a value, one of which is misspelt.
    pub fn has_terms(&self, relation: &Relation) -> bool {
        let is_sum = |side: &str| {
            side.starts_with("sum(") || outside_brackets(side).any(|it| "+-*:".contains(it.1))
        };
        let is_column = |side| fraction::parse(side).is_none() && matching(relation, side).is_ok();
        let mut words = self
            .right
            .split(['+', '-', '*', ':', '(', ')'])
            .map(str::trim);
        (is_sum(self.left) && !is_column(self.left))
            || is_column(self.right)
            || words.any(is_column)
    }
}

pub(super) fn no_bound(text: &str, column: &Column) -> Error {
    Error::new(format!(
        "{} is no number, no column and no value of {}; compare with one of these",
        quoted(text),
        quoted(column.name())
    ))
}

pub(super) fn total(relation: &Relation, sides: &Sides<'_>) -> Result<Total> {
    let mut total = Total {
        weights: Weights::default(),
        comparison: sides.comparison,
        bound: BigRational::default(),
    };
    let is_equation = matches!(sides.comparison, Comparison::Equal | Comparison::Different);
    if is_equation
        && let (Ok(left), Ok(right)) = (
            relation.position(sides.left),
            relation.position(sides.right),
        )
        && [left, right]
            .iter()
            .any(|&it| !relation.columns()[it].labels.is_empty())
        && are_numbered_alike(relation, [left, right])?
    {
        total.weights.add_factor(left, 1);
        total.weights.add_factor(right, -1);
        return Ok(total);
    }
    for (side, sign) in [(sides.left, 1), (sides.right, -1)] {
        for (term, own_sign) in terms(relation, side) {
            total.add(relation, term, whole_number(sign * own_sign))?;
        }
    }
    Ok(total)
}

/// Whether two columns have equal values just where they have equal numbers. If not, they can
/// only be compared as quantities, which names from a table and `<>` are not.
fn are_numbered_alike(relation: &Relation, positions: [usize; 2]) -> Result<bool> {
    let domains = relation.domains();
    let [left, right] = positions.map(|it| &relation.columns()[it]);
    let agrees = |own: &Column, other: usize| {
        let names = &relation.columns()[other].labels;
        let numbers: FxHashMap<&String, i64> =
            names.iter().map(|(&value, name)| (name, value)).collect();
        own.labels
            .iter()
            .all(|(&value, name)| match numbers.get(name) {
                Some(&number) => number == value,
                None => !domains[other].contains(value),
            })
    };
    if left.decimals() == right.decimals()
        && agrees(left, positions[1])
        && agrees(right, positions[0])
    {
        return Ok(true);
    }
    if [left, right]
        .iter()
        .all(|it| it.arbitrary().is_empty() && it.absent().is_none())
    {
        return Ok(false);
    }
    Err(Error::new(format!(
        "the values of {} and {} are not numbered alike; give both the same list with --values",
        quoted(left.name()),
        quoted(right.name())
    )))
}

/// The terms of a side, each with its sign. A name with a `-` in it stays whole.
fn terms<'a>(relation: &Relation, side: &'a str) -> Vec<(&'a str, i64)> {
    let signs = outside_brackets(side).filter(|it| "+-".contains(it.1));
    let ends: Vec<usize> = signs.map(|it| it.0).chain([side.len()]).collect();
    let mut terms = Vec::new();
    let (mut start, mut sign) = (0, 1);
    while start <= side.len() {
        let later = &ends[ends.partition_point(|&end| end < start)..];
        let is_whole = |&&end: &&usize| is_term(relation, side[start..end].trim());
        let end = *later
            .iter()
            .take(MOST_DASHES)
            .rfind(is_whole)
            .unwrap_or(&later[0]);
        let term = side[start..end].trim();
        if !term.is_empty() || end == side.len() {
            terms.push((term, sign));
            sign = 1;
        }
        if side[end..].starts_with('-') {
            sign = -sign;
        }
        start = end + 1;
    }
    terms
}

/// The most signs that are tried as parts of one name or number.
const MOST_DASHES: usize = 8;

fn is_term(relation: &Relation, term: &str) -> bool {
    let (_, subject) = factor_and_subject(term);
    let is_value = |(column, value): (&str, &str)| {
        let columns = matching(relation, column).unwrap_or_default();
        columns
            .iter()
            .any(|&it| relation.columns()[it].parse(value).is_some())
    };
    fraction::parse(subject).is_some()
        || relation.position(subject).is_ok()
        || subject.split_once(':').is_some_and(is_value)
}

/// `2*a` and `a*2` have the factor 2.
fn factor_and_subject(term: &str) -> (Option<BigRational>, &str) {
    let before = term.split_once('*');
    let after = term
        .rsplit_once('*')
        .map(|(subject, factor)| (factor, subject));
    let mut splits = before.into_iter().chain(after);
    let found = splits.find_map(|(factor, subject)| Some((fraction::parse(factor)?, subject)));
    found.map_or((None, term), |(factor, subject)| {
        (Some(factor), subject.trim())
    })
}

impl Total {
    fn add(&mut self, relation: &Relation, term: &str, mut factor: BigRational) -> Result<()> {
        let (own, subject) = factor_and_subject(term);
        factor *= own.unwrap_or_else(|| whole_number(1));
        if let Some(number) = fraction::parse(subject) {
            self.bound -= number * factor;
            return Ok(());
        }
        if subject.is_empty() {
            return Err(Error::new(
                "a sum lacks a term; put one on each side of a sign",
            ));
        }
        let summed = subject
            .strip_prefix("sum(")
            .and_then(|it| it.strip_suffix(')'));
        let Subject { columns, value } = Subject::read(relation, summed.unwrap_or(subject).trim())?;
        if summed.is_none() && columns.len() > 1 {
            let (name, count) = (quoted(subject), columns.len());
            return Err(Error::new(format!(
                "{name} is {count} columns; put `sum(…)` around it"
            )));
        }
        for position in columns {
            match value {
                Some(text) => add_for_value(&mut self.weights, relation, position, text, &factor)?,
                None => self.add_column(position, &relation.columns()[position], &factor)?,
            }
        }
        Ok(())
    }

    /// A missing value adds nothing, as in MiniZinc.
    fn add_column(&mut self, position: usize, column: &Column, factor: &BigRational) -> Result<()> {
        require_numbers_or_absent(column)?;
        let factor = factor * column.unit();
        self.weights.add_exact_factor(position, &factor);
        if let Some(absent) = column.absent() {
            let undone = factor * whole_number(-absent);
            self.weights.add_exact_for_value(position, absent, &undone);
        }
        Ok(())
    }
}
