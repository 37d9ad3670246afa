//! The FlatZinc constraints whose cost mddc can tell, sorted by how a solver propagates them.
//!
//! Any other constraint is opaque: it stays as it is, and so do its variables.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::standard::without_prefix;
use super::{Constraint, Expr, FlatVar};
use crate::base::ranges::{INF, Ranges};
use crate::base::twin;

/// A larger table is not looked through for whether it is a function.
const MAX_LOOKUP_CELLS: usize = 100_000;

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Zero,
    NotZero,
    NotPositive,
    Negative,
    NotNegative,
    Positive,
}

impl Sign {
    /// The sums that have it.
    pub fn values(self) -> Ranges {
        match self {
            Self::Zero => Ranges::single(0),
            Self::NotZero => Ranges::single(0).complement(),
            Self::NotPositive => Ranges::range(-INF, 0),
            Self::Negative => Ranges::range(-INF, -1),
            Self::NotNegative => Ranges::range(0, INF),
            Self::Positive => Ranges::range(1, INF),
        }
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "eq" => Self::Zero,
            "ne" => Self::NotZero,
            "le" => Self::NotPositive,
            "lt" => Self::Negative,
            "ge" => Self::NotNegative,
            "gt" => Self::Positive,
            _ => return None,
        })
    }
}

/// A function that solvers propagate by bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Times,
    Div,
    Mod,
    Abs,
    Min,
    Max,
}

/// Each with the arguments that it takes, before any control variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `a, b`: the sign of `a - b`.
    Comparison(Sign),
    /// `factors, items, total`: the sign of the weighted sum less the total.
    Linear(Sign),
    /// `a, b, sum`.
    Plus,
    /// `x, set`.
    Member,
    /// `positive, negative`.
    Clause,
    /// `truths`, as an array or as two arguments.
    All,
    Any,
    Odd,
    /// `a, b`, of which one holds.
    Not,
    /// The operands, and then the result.
    Function(Operation),
    /// `result, items`.
    Extreme(Operation),
    /// `index, items, result`.
    Element,
    /// `items`.
    AllDifferent,
    /// `items, rows`.
    Table,
    /// `items, states, symbols, next, start, accepting`.
    Regular,
}

impl Kind {
    /// The kind and the number of arguments of a constraint, by its name without `_reif` or `_imp`.
    fn named(stem: &str) -> Option<(Self, usize)> {
        Some(match stem {
            "bool2int" => (Self::Comparison(Sign::Zero), 2),
            "int_plus" => (Self::Plus, 3),
            "set_in" => (Self::Member, 2),
            "bool_clause" => (Self::Clause, 2),
            "array_bool_and" => (Self::All, 1),
            "array_bool_or" => (Self::Any, 1),
            "array_bool_xor" => (Self::Odd, 1),
            "bool_and" => (Self::All, 2),
            "bool_or" => (Self::Any, 2),
            "bool_xor" => (Self::Odd, 2),
            "bool_not" => (Self::Not, 2),
            "int_times" => (Self::Function(Operation::Times), 3),
            "int_div" => (Self::Function(Operation::Div), 3),
            "int_mod" => (Self::Function(Operation::Mod), 3),
            "int_min" => (Self::Function(Operation::Min), 3),
            "int_max" => (Self::Function(Operation::Max), 3),
            "int_abs" => (Self::Function(Operation::Abs), 2),
            "array_int_minimum" => (Self::Extreme(Operation::Min), 2),
            "array_int_maximum" => (Self::Extreme(Operation::Max), 2),
            "array_int_element" | "array_var_int_element" => (Self::Element, 3),
            "array_bool_element" | "array_var_bool_element" => (Self::Element, 3),
            "all_different_int" => (Self::AllDifferent, 1),
            "table_int" | "table_bool" => (Self::Table, 2),
            "regular" => (Self::Regular, 6),
            _ => return Self::comparison(stem),
        })
    }

    fn comparison(stem: &str) -> Option<(Self, usize)> {
        let rest = stem.strip_prefix("int_").or(stem.strip_prefix("bool_"))?;
        match rest.strip_prefix("lin_") {
            Some(sign) => Some((Self::Linear(Sign::named(sign)?), 3)),
            None => Some((Self::Comparison(Sign::named(rest)?), 2)),
        }
    }

    pub fn is_global(self) -> bool {
        matches!(self, Self::AllDifferent | Self::Table | Self::Regular)
    }

    /// Whether it tests a sum. Only those are known under a control variable.
    fn is_test(self) -> bool {
        let is_function = matches!(self, Self::Function(_) | Self::Extreme(_) | Self::Element);
        !is_function && !self.is_global()
    }

    /// Whether a value missing from the middle of a domain lets it deduce something.
    pub fn minds_holes(self) -> bool {
        let tests_value = matches!(
            self,
            Self::Comparison(Sign::Zero | Sign::NotZero) | Self::Linear(Sign::NotZero)
        );
        tests_value || self.is_global() || matches!(self, Self::Member | Self::Element)
    }
}

/// Whether a constraint has to hold, or sets a Boolean.
#[derive(Clone, Copy)]
pub(crate) enum Control<'a> {
    Holds,
    /// The Boolean is true exactly if it holds.
    Reified(&'a Expr),
    /// The Boolean may be true only if it holds.
    Implied(&'a Expr),
}

/// A constraint that is known.
#[derive(Clone, Copy)]
pub(crate) struct Meaning<'a> {
    /// Its name without the prefix of a solver.
    pub name: &'a str,
    pub kind: Kind,
    /// The arguments without the control variable.
    pub args: &'a [Expr],
    pub control: Control<'a>,
}

impl<'a> Meaning<'a> {
    pub fn of(constraint: &'a Constraint) -> Option<Self> {
        let name = without_prefix(&constraint.name);
        let stem = twin::twinned(name);
        let (kind, arity) = Kind::named(stem.unwrap_or(name))?;
        let (args, rest) = constraint.args.split_at_checked(arity)?;
        // `array_bool_and(xs, r)` and its like are reified without saying so.
        let is_gate = matches!(kind, Kind::All | Kind::Any | Kind::Odd);
        let control = match rest {
            [] if stem.is_none() => Control::Holds,
            [_] if !kind.is_test() => return None,
            [control] if name.ends_with("_imp") => Control::Implied(control),
            [control] if stem.is_some() || is_gate => Control::Reified(control),
            _ => return None,
        };
        Some(Self {
            name,
            kind,
            args,
            control,
        })
    }

    /// The variable that it sets by its nature: a control variable or a function's result.
    pub fn result(&self) -> Option<FlatVar> {
        match (self.control, self.kind) {
            (Control::Reified(control) | Control::Implied(control), _) => control.as_var(),
            (_, Kind::Function(_) | Kind::Element) => self.args.last()?.as_var(),
            (_, Kind::Extreme(_)) => self.args[0].as_var(),
            _ => None,
        }
    }

    /// If it is an equation, the variables whose factor is 1 or -1. It can be solved for one of
    /// them that it has only once.
    pub fn unit_variables(&self) -> Vec<FlatVar> {
        match (self.control, self.kind) {
            (Control::Holds, Kind::Comparison(Sign::Zero) | Kind::Plus | Kind::Not) => {
                self.args.iter().filter_map(Expr::as_var).collect()
            }
            (Control::Holds, Kind::Linear(Sign::Zero)) => {
                let addends = self.args[0].items().iter().zip(self.args[1].items());
                addends
                    .filter(|(factor, _)| matches!(factor, Expr::Int(-1 | 1)))
                    .map(|(_, item)| item)
                    .chain(&self.args[2..])
                    .filter_map(Expr::as_var)
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The variable in the last column of a table with `args`, if the other columns determine it.
pub(crate) fn tabled_result(args: &[Expr]) -> Option<FlatVar> {
    let [columns, cells] = args else {
        return None;
    };
    let (last, inputs) = columns.items().split_last()?;
    let cells = cells.items();
    let is_whole = cells.len().is_multiple_of(inputs.len() + 1);
    if inputs.is_empty() || !is_whole || cells.len() > MAX_LOOKUP_CELLS {
        return None;
    }
    let mut seen = FxHashSet::default();
    let is_function = cells.chunks(inputs.len() + 1).all(|row| {
        let key = row[..inputs.len()].iter().map(Expr::as_int);
        seen.insert(SmallVec::<[Option<i64>; 3]>::from_iter(key))
    });
    last.as_var().filter(|_| is_function)
}
