//! The parts of JSON FlatZinc, under the names of its schema.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Number;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Model {
    #[serde(default)]
    pub variables: Named<Variable>,
    #[serde(default)]
    pub arrays: Named<Array>,
    pub constraints: Vec<Constraint>,
    #[serde(default)]
    pub output: Vec<String>,
    pub solve: Solve,
    #[serde(default)]
    pub version: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Variable {
    #[serde(rename = "type")]
    pub sort: Type,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub domain: Option<Intervals>,
    /// What it is another name for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rhs: Option<Value>,
    #[serde(flatten)]
    pub notes: Notes,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Type {
    Bool,
    Int,
    Float,
    #[serde(rename = "set of int")]
    Set,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Array {
    #[serde(rename = "a")]
    pub items: Vec<Value>,
    #[serde(flatten)]
    pub notes: Notes,
}

/// The annotations of a declaration. Two of them have keys of their own.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Notes {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ann: Vec<Value>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub introduced: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub defined: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Constraint {
    pub id: String,
    pub args: Vec<Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ann: Vec<Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub defines: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Solve {
    pub method: Method,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ann: Vec<Value>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Method {
    #[default]
    Satisfy,
    Minimize,
    Maximize,
}

/// A set of integers or of floats, as the ends of its ranges.
pub(super) type Intervals = Vec<(Number, Number)>;

/// An argument or an annotation.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "this is no value of FlatZinc")]
pub(super) enum Value {
    Number(Number),
    Name(String),
    Bool(bool),
    List(Vec<Value>),
    Set { set: Intervals },
    Text { string: String },
    Call { id: String, args: Vec<Value> },
}

/// The entries of an object in their order, on which a solver's default search depends.
pub(super) struct Named<T>(pub Vec<(String, T)>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, entry)| (name, entry)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(InOrder(PhantomData))
    }
}

struct InOrder<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for InOrder<T> {
    type Value = Named<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of declarations")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
        let entries = std::iter::from_fn(|| map.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Named)
    }
}
