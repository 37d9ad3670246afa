//! A constraint as a propagator sees it.

use super::automaton::Automaton;
use super::element::Element;
use super::function::Function;
use super::sum::{Sum, Switch};
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::meaning::{Control, Kind, Meaning, Sign};
use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar};

/// An argument that is one integer.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Fixed(i64),
    Var(FlatVar),
}

pub(super) enum Rule {
    Sum(Sum),
    Function(Function),
    Element(Element),
    AllDifferent(Vec<Operand>),
    Table { items: Vec<Operand>, rows: Vec<i64> },
    Regular(Automaton),
}

impl Rule {
    /// `None` if the constraint's arguments are not what its name needs.
    pub fn of(constraint: &Constraint, asks_for_domain: bool) -> Option<Self> {
        let meaning = Meaning::of(constraint)?;
        let args = meaning.args;
        Some(match meaning.kind {
            Kind::Function(operation) => {
                let (result, operands) = args.split_last()?;
                Self::Function(Function {
                    operation,
                    operands: operands_of(operands)?,
                    result: operand(result)?,
                })
            }
            Kind::Extreme(operation) => Self::Function(Function {
                operation,
                operands: operands_of(args[1].items()).filter(|items| !items.is_empty())?,
                result: operand(&args[0])?,
            }),
            Kind::Element => Self::Element(Element {
                index: operand(&args[0])?,
                items: operands_of(args[1].items())?,
                result: operand(&args[2])?,
            }),
            Kind::AllDifferent => Self::AllDifferent(operands_of(args[0].items())?),
            Kind::Table => {
                let items = operands_of(args[0].items())?;
                let rows = constants(args[1].items())?;
                let is_whole = rows.len().checked_rem(items.len()) == Some(0);
                is_whole.then_some(Self::Table { items, rows })?
            }
            Kind::Regular => Self::Regular(Automaton::of(args)?),
            _ => Self::Sum(sum(&meaning, asks_for_domain)?),
        })
    }

    /// The work of running it once, in steps of about a simple propagator.
    pub fn work(&self) -> usize {
        match self {
            Self::Sum(sum) => 1 + sum.addends.len() / 4,
            Self::Function(function) => 4 + function.operands.len(),
            Self::Element(element) => 2 + element.items.len() / 8,
            Self::AllDifferent(items) => items.len(),
            Self::Table { rows, .. } => 2 + rows.len() / 8,
            Self::Regular(automaton) => 2 + automaton.size() / 16,
        }
    }
}

/// Every test is a sum that has to lie in a set. On Booleans, bounds are as strong as clauses.
fn sum(meaning: &Meaning<'_>, asks_for_domain: bool) -> Option<Sum> {
    let args = meaning.args;
    let truths: Vec<Expr> = args.iter().flat_map(Expr::items).cloned().collect();
    let count = truths.len() as i64;
    let mut factors = vec![1; truths.len()];
    let mut items = truths;
    let allowed = match meaning.kind {
        Kind::Comparison(sign) => {
            factors = vec![1, -1];
            sign.values()
        }
        Kind::Linear(sign) => {
            factors = constants(args[0].items())?;
            factors.push(-1);
            items = [args[1].items(), &args[2..]].concat();
            sign.values()
        }
        Kind::Plus => {
            factors = vec![1, 1, -1];
            Ranges::single(0)
        }
        Kind::Member => {
            let Expr::Set(members) = &args[1] else {
                return None;
            };
            factors.pop();
            items.pop();
            Ranges::clone(members)
        }
        Kind::Clause => {
            let negative = &mut factors[args[0].items().len()..];
            negative.fill(-1);
            Ranges::range(1 - negative.len() as i64, INF)
        }
        Kind::All => Ranges::range(count, INF),
        Kind::Any => Ranges::range(1, INF),
        Kind::Odd => (1..=count).step_by(2).collect(),
        Kind::Not => Ranges::single(1),
        _ => return None,
    };
    let switch = match meaning.control {
        Control::Holds => Switch::Reified(Operand::Fixed(1)),
        Control::Reified(control) => Switch::Reified(operand(control)?),
        Control::Implied(control) => Switch::Implied(operand(control)?),
    };
    let is_by_domain =
        asks_for_domain || matches!(meaning.kind, Kind::Comparison(Sign::Zero | Sign::NotZero));
    let operands = operands_of(&items).filter(|operands| operands.len() == factors.len())?;
    Sum::new(
        factors.into_iter().zip(operands),
        allowed,
        switch,
        is_by_domain,
    )
}

fn operand(argument: &Expr) -> Option<Operand> {
    match argument {
        Expr::Int(value) => Some(Operand::Fixed(*value)),
        Expr::Var(var) => Some(Operand::Var(*var)),
        _ => None,
    }
}

pub(super) fn operands_of(items: &[Expr]) -> Option<Vec<Operand>> {
    items.iter().map(operand).collect()
}

pub(super) fn constants(items: &[Expr]) -> Option<Vec<i64>> {
    items.iter().map(constant).collect()
}

pub(super) fn constant(item: &Expr) -> Option<i64> {
    match item {
        Expr::Int(value) => Some(*value),
        _ => None,
    }
}
