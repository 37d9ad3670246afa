//! The name of a column, and the names of its values.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// One column of a [`Relation`](super::Relation). Its values are integers, some of which may have
/// names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) labels: BTreeMap<i64, String>,
}

impl Column {
    pub(crate) fn new(name: String, labels: BTreeMap<i64, String>) -> Self {
        Self { name, labels }
    }

    pub(crate) fn boolean(name: String) -> Self {
        Self::new(name, [(0, "false".into()), (1, "true".into())].into())
    }

    /// The argument that it stands for, such as `x[2]`.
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
        let named = self
            .labels
            .iter()
            .find(|(_, label)| unquoted(label) == unquoted(text));
        match named {
            Some((&value, _)) => Some(value),
            None => text.parse().ok(),
        }
    }
}

/// A name without the quotes that MiniZinc puts around one such as `'late shift'`.
fn unquoted(name: &str) -> &str {
    name.trim_matches('\'')
}
