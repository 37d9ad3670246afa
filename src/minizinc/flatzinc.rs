//! FlatZinc: reading it, and cutting one submodel out of a batch.
//!
//! Every [`FlatVar`] in a [`Flat`] is one of its variables.

pub(crate) mod declare;
pub(crate) mod excerpt;
pub(crate) mod expand;
pub(crate) mod json;
pub(crate) mod layout;
pub(crate) mod meaning;
pub(crate) mod paths;
mod read;
pub(crate) mod slice;
pub(crate) mod standard;

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::place::Place;
use crate::base::ranges::Ranges;
pub(crate) use read::Document;

/// What MiniZinc starts the names of its own variables with. A number follows.
pub(crate) const INTRODUCED: &str = "X_INTRODUCED_";

index_vec::define_index_type! {
    /// A variable's index in its [`Flat`].
    pub(crate) struct FlatVar = u32;
}

/// An argument. Names of constants and arrays are already resolved, and Booleans are 0 and 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Int(i64),
    Var(FlatVar),
    Set(Arc<Ranges>),
    Array(Arc<[Expr]>),
    Text(Arc<str>),
    Float(Float),
    /// The ends of a range of floats.
    Floats(Float, Float),
    /// Any other set of floats, or an integer of more than 62 bits.
    Other,
}

/// A float that is compared by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Float(u64);

impl Float {
    fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Expr {
    /// An array's elements, or else the expression itself.
    pub fn items(&self) -> &[Self] {
        match self {
            Self::Array(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(*value),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<FlatVar> {
        match self {
            Self::Var(var) => Some(*var),
            _ => None,
        }
    }
}

/// A set of integers as FlatZinc has it: a range, or else each of its members.
pub(crate) fn spelled_set(values: &Ranges) -> String {
    match values.ranges() {
        [] => "1..0".to_owned(),
        [(lo, hi)] => format!("{lo}..{hi}"),
        _ => {
            let members: Vec<String> = values.values().map(|value| value.to_string()).collect();
            format!("{{{}}}", members.join(","))
        }
    }
}

/// FlatZinc without the comment in which newer versions of MiniZinc give their command line. That
/// has the paths of temporary files, and so differs from run to run.
pub(crate) fn without_command_line(mut text: String) -> String {
    let mut start = 0;
    for line in text
        .split_inclusive('\n')
        .take_while(|it| it.starts_with('%'))
    {
        if line.starts_with("% Command line invocation:") {
            text.replace_range(start..start + line.len(), "");
            break;
        }
        start += line.len();
    }
    text
}

/// The type of a variable, without its domain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Int,
    Bool,
    Set,
    Float,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Variable {
    pub sort: Sort,
    /// The values of an integer or a Boolean; the possible members of a set.
    pub domain: Ranges,
}

#[derive(PartialEq)]
pub(crate) struct Constraint {
    pub name: Box<str>,
    pub args: Vec<Expr>,
    /// The variable of its `defines_var` annotation.
    pub defines: Option<FlatVar>,
    /// Where the user wrote it, if that has been [traced](paths).
    pub place: Option<Arc<Place>>,
}

impl Constraint {
    /// `bool_eq(false, true)`, which is how the flattener says that there is no solution.
    pub fn failure() -> Self {
        Self {
            name: "bool_eq".into(),
            args: vec![Expr::Int(0), Expr::Int(1)],
            defines: None,
            place: None,
        }
    }

    fn is_failure(&self) -> bool {
        &*self.name == "bool_eq" && self.args == [Expr::Int(0), Expr::Int(1)]
    }

    /// Its variables, with repeats.
    pub fn vars(&self) -> impl Iterator<Item = FlatVar> {
        self.args
            .iter()
            .flat_map(Expr::items)
            .filter_map(Expr::as_var)
    }
}

/// An output variable, or an element of an output array.
pub(crate) struct Output {
    pub name: String,
    pub sort: Sort,
    pub value: Expr,
}

/// A FlatZinc model.
#[derive(Default)]
pub(crate) struct Flat {
    pub vars: IndexVec<FlatVar, Variable>,
    /// The declared values of the float variables that have some.
    pub float_domains: FxHashMap<FlatVar, Expr>,
    pub constraints: Vec<Constraint>,
    pub outputs: Vec<Output>,
    pub objective: Option<FlatVar>,
    pub is_maximised: bool,
}

impl Flat {
    /// The objective, the variables that it is a sum of, and those that they are sums of.
    pub fn objective_variables(&self) -> FxHashSet<FlatVar> {
        let objective = self.objective.into_iter().collect();
        let addends = self.with_addends(&objective);
        self.with_addends(&addends)
    }

    /// `known`, and the variables that share a linear equation with one of them.
    fn with_addends(&self, known: &FxHashSet<FlatVar>) -> FxHashSet<FlatVar> {
        self.constraints
            .iter()
            .filter(|constraint| &*constraint.name == "int_lin_eq")
            .filter(|sum| sum.vars().any(|var| known.contains(&var)))
            .flat_map(Constraint::vars)
            .chain(known.iter().copied())
            .collect()
    }

    /// Whether the flattener found the model inconsistent, in which case it writes nothing else.
    pub fn is_failed(&self) -> bool {
        self.constraints.iter().any(Constraint::is_failure)
    }
}
