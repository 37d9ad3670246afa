//! FlatZinc: reading it, cutting one submodel out of a batch, and lowering it to a problem.

pub(crate) mod lower;
mod read;
pub(crate) mod slice;

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashSet;

use crate::base::ranges::Ranges;

index_vec::define_index_type! {
    /// A variable's index in its [`Flat`].
    pub(crate) struct FlatVar = u32;
}

/// An argument. Names of constants and arrays are already resolved, and Booleans are 0 and 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Int(i64),
    Var(FlatVar),
    Set(Arc<Ranges>),
    Array(Arc<[Expr]>),
    Text(Arc<str>),
    /// A float, a set of floats, or an integer of more than 62 bits.
    Other,
}

impl Expr {
    /// An array's elements, or else the expression itself.
    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self {
            items
        } else {
            std::slice::from_ref(self)
        }
    }

    pub fn as_var(&self) -> Option<FlatVar> {
        if let Self::Var(var) = self {
            Some(*var)
        } else {
            None
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Int,
    Bool,
    Set,
    Float,
}

pub(crate) struct Variable {
    pub sort: Sort,
    /// The values of an integer or a Boolean; the possible members of a set.
    pub domain: Ranges,
}

pub(crate) struct Constraint {
    pub name: Box<str>,
    pub args: Vec<Expr>,
    /// The variable of its `defines_var` annotation.
    pub defines: Option<FlatVar>,
}

impl Constraint {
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

#[derive(Default)]
pub(crate) struct Flat {
    pub vars: IndexVec<FlatVar, Variable>,
    pub constraints: Vec<Constraint>,
    pub outputs: Vec<Output>,
    pub objective: Option<FlatVar>,
}

impl Flat {
    /// The objective, the variables that it is a sum of, and those that they are sums of.
    pub fn objective_variables(&self) -> FxHashSet<FlatVar> {
        (0..2).fold(
            self.objective.into_iter().collect(),
            |known: FxHashSet<FlatVar>, _| {
                let sums = self.constraints.iter().filter(|c| {
                    &*c.name == "int_lin_eq" && c.vars().any(|var| known.contains(&var))
                });
                sums.flat_map(Constraint::vars)
                    .chain(known.iter().copied())
                    .collect()
            },
        )
    }

    /// Whether the flattener found the model inconsistent, in which case it writes nothing else.
    pub fn is_failed(&self) -> bool {
        self.constraints
            .iter()
            .any(|c| *c.name == *"bool_eq" && c.args == [Expr::Int(0), Expr::Int(1)])
    }
}
