//! The name of a column, the values that it may have, and their names.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::exact::Exact;
use super::quoted;
use crate::base::error::{Error, Result};
use crate::base::fraction::{self, power_of_ten, with_decimals};
use crate::base::ranges::Ranges;

/// The name of an optional variable's value when it has none.
pub(super) const ABSENT: &str = "<>";
/// With more decimals, not even 1 has fewer than 62 bits.
pub(crate) const MOST_DECIMALS: u32 = 18;

/// One column of a [`Relation`](super::Relation). Its values are integers, some of which may have
/// names. Columns are equal if they have the same name and show their values alike.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Column {
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) labels: BTreeMap<i64, String>,
    /// The values that it was declared with. If that is not known, this is empty.
    #[serde(default, skip_serializing_if = "Ranges::is_empty", with = "pairs")]
    pub(super) domain: Ranges,
    /// The values that mddc has made up for names, and that mean nothing as numbers.
    #[serde(default, skip_serializing_if = "Ranges::is_empty", with = "pairs")]
    pub(super) arbitrary: Ranges,
    /// A value without a name is a number with so many decimals, written without its point.
    #[serde(default, skip_serializing_if = "num_traits::Zero::is_zero")]
    pub(crate) decimals: u32,
    /// The weights that its file gives, by the names of the values, which outlast their numbers.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) weights: BTreeMap<String, Exact>,
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.labels == other.labels && self.decimals == other.decimals
    }
}

impl Eq for Column {}

impl Column {
    pub(crate) fn new(name: String, labels: BTreeMap<i64, String>) -> Self {
        Self {
            name,
            labels,
            domain: Ranges::default(),
            arbitrary: Ranges::default(),
            decimals: 0,
            weights: BTreeMap::new(),
        }
    }

    /// One whose `labels` have numbers that mean nothing.
    pub(crate) fn of_names(name: String, labels: BTreeMap<i64, String>) -> Self {
        let mut column = Self::new(name, labels);
        column.arbitrary = column.labelled();
        column
    }

    pub(crate) fn boolean(name: String) -> Self {
        Self::new(name, [(0, "false".into()), (1, "true".into())].into())
    }

    /// The same column with a declared domain. An infinite one tells nothing.
    pub(crate) fn over(mut self, domain: &Ranges) -> Self {
        if domain.is_finite() {
            self.domain = domain.clone();
        }
        self
    }

    /// The argument or the variable that it stands for, such as `x[2]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many decimals its numbers have. With 2, the value 19990 stands for 199.90.
    pub fn decimals(&self) -> u32 {
        self.decimals
    }

    /// The number that the value 1 stands for.
    pub(crate) fn unit(&self) -> BigRational {
        BigRational::new(1.into(), power_of_ten(self.decimals))
    }

    /// A value as the model shows it: an enum's member, `true`, `false`, `<>` or a number.
    pub fn show(&self, value: i64) -> String {
        match self.labels.get(&value) {
            Some(label) => label.clone(),
            None if self.decimals == 0 => value.to_string(),
            None => with_decimals(&value.into(), self.decimals),
        }
    }

    /// The value that has this name or number.
    pub fn parse(&self, text: &str) -> Option<i64> {
        self.value_named(text).or_else(|| {
            let scaled = Some(fraction::parse(text)? / self.unit());
            let value = scaled.filter(BigRational::is_integer)?.to_i64()?;
            (!self.arbitrary.contains(value)).then_some(value)
        })
    }

    pub(crate) fn value_named(&self, name: &str) -> Option<i64> {
        let mut labels = self.labels.iter();
        let named = labels.find(|(_, label)| unquoted(label) == unquoted(name));
        named.map(|(&value, _)| value)
    }

    /// The value that stands for no value, if it is optional.
    pub(crate) fn absent(&self) -> Option<i64> {
        self.value_named(ABSENT)
    }

    /// The values that mddc has made up for names.
    pub(crate) fn arbitrary(&self) -> &Ranges {
        &self.arbitrary
    }

    /// The values that have names.
    pub(crate) fn labelled(&self) -> Ranges {
        self.labels.keys().copied().collect()
    }

    /// Whether some value other than `<>` has a name.
    pub(super) fn has_names(&self) -> bool {
        self.labels.values().any(|label| label != ABSENT)
    }

    /// The numbers that its names which are all digits, such as `007`, would be.
    pub(super) fn codes(&self) -> impl Iterator<Item = (i64, &str)> {
        let names = self.labels.values();
        let digits = names.filter(|name| name.bytes().all(|byte| byte.is_ascii_digit()));
        digits.filter_map(|name| Some((name.parse().ok()?, name.as_str())))
    }

    pub(crate) fn has_codes(&self) -> bool {
        self.codes().next().is_some()
    }

    /// The values in its domain that have no name.
    pub(super) fn plain_numbers(&self) -> Ranges {
        let unnamed = self.labelled().complement();
        unnamed.intersect(self.domain.ranges())
    }

    /// Values can be matched by name only if no two have the same.
    pub(super) fn require_distinct_labels(&self) -> Result<()> {
        let mut seen = FxHashSet::default();
        match self.labels.values().find(|it| !seen.insert(unquoted(it))) {
            Some(label) => Err(Error::new(format!(
                "two values of column {} are called {}; give each its own name",
                quoted(&self.name),
                quoted(label)
            ))),
            None => Ok(()),
        }
    }

    /// The values that it may have, given those that it has in some tuple.
    pub(super) fn domain_around(&self, support: &Ranges) -> Ranges {
        if self.domain.is_empty() {
            self.presumed_domain(support)
        } else {
            self.domain.union(support.ranges())
        }
    }

    /// Its domain if none is declared: the values that occur, and those that have names.
    pub(super) fn presumed_domain(&self, support: &Ranges) -> Ranges {
        self.labelled().union(support.ranges())
    }
}

/// A name without the quotes that MiniZinc puts around one such as `'late shift'`.
pub(super) fn unquoted(name: &str) -> &str {
    name.trim_matches('\'')
}

/// Stores a finite set as a list of `[low, high]`.
mod pairs {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::base::ranges::{INF, Ranges};

    pub fn serialize<S: Serializer>(set: &Ranges, serializer: S) -> Result<S::Ok, S::Error> {
        set.ranges().serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Ranges, D::Error> {
        let pairs = Vec::<(i64, i64)>::deserialize(deserializer)?;
        if pairs
            .iter()
            .any(|&(lo, hi)| lo <= -INF || hi < lo || INF <= hi)
        {
            return Err(Error::custom(
                "a range needs a low end, then a high end, both within 62 bits",
            ));
        }
        Ok(pairs.into_iter().collect())
    }
}
