//! What a constraint says, as far as sums can express it.

use index_vec::IndexVec;

use super::sum::Sum;
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::meaning::{Control, Kind, Meaning, Operation};
use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar, Sort, Variable};

#[derive(Clone)]
pub(super) enum Form {
    Test(Test),
    /// The result is the least or the greatest of the operands. `abs` is one of these.
    Extreme {
        is_max: bool,
        result: Sum,
        operands: Vec<Sum>,
    },
    /// Any other constraint that a diagram can hold, with its result if it is a function.
    Other(Option<FlatVar>),
    /// One that no diagram can hold.
    Unknown,
}

/// Whether a sum is among some values.
#[derive(Clone)]
pub(super) struct Test {
    pub sum: Sum,
    pub allowed: Ranges,
    pub switch: Switch,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Switch {
    Holds,
    /// The Boolean is true exactly if the test holds.
    Reified(FlatVar),
    /// The Boolean may be true only if the test holds.
    Implied(FlatVar),
}

impl Form {
    pub fn of(constraint: &Constraint, vars: &IndexVec<FlatVar, Variable>) -> Self {
        let is_discrete = |item: &Expr| match item {
            Expr::Int(_) | Expr::Set(_) => true,
            Expr::Var(var) => matches!(vars[*var].sort, Sort::Int | Sort::Bool),
            _ => false,
        };
        let mut items = constraint.args.iter().flat_map(Expr::items);
        let meaning = Meaning::of(constraint).filter(|_| items.all(is_discrete));
        meaning
            .and_then(|meaning| Self::known(&meaning))
            .unwrap_or(Self::Unknown)
    }

    fn known(meaning: &Meaning<'_>) -> Option<Self> {
        let args = meaning.args;
        match meaning.kind {
            Kind::Function(Operation::Abs) => Some(Self::Extreme {
                is_max: true,
                result: single(&args[1], 1)?,
                operands: vec![single(&args[0], 1)?, single(&args[0], -1)?],
            }),
            Kind::Function(operation @ (Operation::Min | Operation::Max)) => {
                Self::extreme(operation, &args[2], &args[..2])
            }
            Kind::Extreme(operation) => Self::extreme(operation, &args[0], args[1].items()),
            kind if kind.is_global() => Some(Self::Other(None)),
            Kind::Function(_) | Kind::Element => Some(Self::Other(meaning.result())),
            _ => Test::of(meaning).map(Self::Test),
        }
    }

    fn extreme(operation: Operation, result: &Expr, operands: &[Expr]) -> Option<Self> {
        Some(Self::Extreme {
            is_max: operation == Operation::Max,
            result: single(result, 1)?,
            operands: Option::from_iter(operands.iter().map(|it| single(it, 1)))?,
        })
    }

    /// The variable that it sets by its nature: a switch or a function's result.
    pub fn result(&self) -> Option<FlatVar> {
        match self {
            Self::Test(test) => match test.switch {
                Switch::Holds => None,
                Switch::Reified(var) | Switch::Implied(var) => Some(var),
            },
            Self::Extreme { result, .. } => result.vars().next(),
            Self::Other(result) => *result,
            Self::Unknown => None,
        }
    }

    /// If it is an equation, the sum that has to be zero.
    pub fn equation(&self) -> Option<Sum> {
        let Self::Test(test) = self else {
            return None;
        };
        let (lo, hi) = test.allowed.bounds();
        if test.switch != Switch::Holds || lo != hi {
            return None;
        }
        test.sum.plus(&Sum::constant(lo), -1)
    }
}

impl Test {
    fn of(meaning: &Meaning<'_>) -> Option<Self> {
        let (sum, allowed) = tested_sum(meaning)?;
        let (switch, allowed) = match meaning.control {
            Control::Holds => (Switch::Holds, allowed),
            Control::Reified(Expr::Var(var)) => (Switch::Reified(*var), allowed),
            Control::Implied(Expr::Var(var)) => (Switch::Implied(*var), allowed),
            Control::Reified(Expr::Int(0)) => (Switch::Holds, allowed.complement()),
            Control::Implied(Expr::Int(0)) => (Switch::Holds, Ranges::all()),
            Control::Reified(_) | Control::Implied(_) => (Switch::Holds, allowed),
        };
        Some(Self {
            sum,
            allowed,
            switch,
        })
    }
}

/// Each test as a sum and the values that it has to take. Booleans count as 0 and 1.
fn tested_sum(meaning: &Meaning<'_>) -> Option<(Sum, Ranges)> {
    let args = meaning.args;
    let items = || args.iter().flat_map(Expr::items);
    let weighted = |factors: &[i64]| Sum::of(args.iter().zip(factors.iter().copied()));
    let total = || Sum::of(items().map(|item| (item, 1)));
    let count = items().count() as i64;
    Some(match meaning.kind {
        Kind::Comparison(sign) => (weighted(&[1, -1])?, sign.values()),
        Kind::Linear(sign) => (linear(args)?, sign.values()),
        Kind::Plus => (weighted(&[1, 1, -1])?, Ranges::single(0)),
        Kind::Member => match &args[1] {
            Expr::Set(members) => (weighted(&[1])?, Ranges::clone(members)),
            _ => return None,
        },
        Kind::Clause => {
            let positive = args[0].items().iter().map(|item| (item, 1));
            let negative = args[1].items().iter().map(|item| (item, -1));
            let least = 1 - negative.len() as i64;
            (
                Sum::of(positive.chain(negative))?,
                Ranges::range(least, INF),
            )
        }
        Kind::All => (total()?, Ranges::range(count, INF)),
        Kind::Any => (total()?, Ranges::range(1, INF)),
        Kind::Odd => (total()?, (1..=count).step_by(2).collect()),
        Kind::Not => (total()?, Ranges::single(1)),
        _ => return None,
    })
}

/// The weighted sum of `factors, items, total`, less the total.
fn linear(args: &[Expr]) -> Option<Sum> {
    let items = args[1].items();
    let factors = args[0].items().iter().map(|factor| match factor {
        Expr::Int(factor) => Some(*factor),
        _ => None,
    });
    let factors: Vec<i64> = Option::from_iter(factors)?;
    if factors.len() != items.len() {
        return None;
    }
    Sum::of(items.iter().zip(factors).chain([(&args[2], -1)]))
}

fn single(item: &Expr, factor: i64) -> Option<Sum> {
    Sum::of([(item, factor)])
}
