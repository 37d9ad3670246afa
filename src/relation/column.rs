//! The name of a column, the values that it may have, and their names.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::quoted;
use crate::base::error::{Error, Result};
use crate::base::ranges::Ranges;

/// The name of an optional variable's value when it has none.
pub(super) const ABSENT: &str = "<>";

/// One column of a [`Relation`](super::Relation). Its values are integers, some of which may have
/// names. Columns are equal if they have the same name and the same names for their values.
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
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.labels == other.labels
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
        }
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

    /// A value as the model shows it: an enum's member, `true`, `false`, `<>` or a number.
    pub fn show(&self, value: i64) -> String {
        match self.labels.get(&value) {
            Some(label) => label.clone(),
            None => value.to_string(),
        }
    }

    /// The value that has this name or number.
    pub fn parse(&self, text: &str) -> Option<i64> {
        let number = text.parse().ok();
        self.value_named(text)
            .or(number.filter(|&number| !self.arbitrary.contains(number)))
    }

    pub(crate) fn value_named(&self, name: &str) -> Option<i64> {
        let mut labels = self.labels.iter();
        let named = labels.find(|(_, label)| unquoted(label) == unquoted(name));
        named.map(|(&value, _)| value)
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
