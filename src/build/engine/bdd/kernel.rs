//! BDD operations that a budget can stop.
//!
//! biodivine asks a callback about each pair of nodes whether the result is already decided. Once
//! the budget is spent the callback calls everything false, so the operation unwinds at once; its
//! result is thrown away.

use std::cell::RefCell;

use biodivine_lib_bdd::{Bdd, BddVariable, op_function};

use crate::base::budget::{Budget, Load, Meter, Stop};
use crate::build::problem::terms::Fold;

/// About what an operation's hash tables claim at their next doubling, for each step so far.
const BYTES_PER_STEP: usize = 12;
/// For an operation that may take any number of steps.
pub(super) const UNLIMITED: usize = usize::MAX;

pub(super) struct Kernel {
    pub meter: Meter,
}

/// The state of one operation. A step is a call of the callback.
struct Watch<'a> {
    meter: &'a mut Meter,
    steps: usize,
    max_steps: usize,
    operand_nodes: usize,
    stop: Option<Stop>,
}

impl Watch<'_> {
    fn step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        self.meter.tick_with(1, || Load {
            nodes: self.operand_nodes,
            growth: self.steps * BYTES_PER_STEP,
        })?;
        if self.steps > self.max_steps {
            return Err(Stop::WorkSpent);
        }
        Ok(())
    }

    fn decide(&mut self, kind: Fold, left: Option<bool>, right: Option<bool>) -> Option<bool> {
        if self.stop.is_some() {
            return Some(false);
        }
        self.stop = self.step().err();
        if kind == Fold::And {
            op_function::and(left, right)
        } else {
            op_function::or(left, right)
        }
    }
}

/// The callback for a conjunction or a disjunction.
fn callback(
    watch: &RefCell<Watch<'_>>,
    kind: Fold,
) -> impl Fn(Option<bool>, Option<bool>) -> Option<bool> {
    debug_assert!(matches!(kind, Fold::And | Fold::Or));
    move |left, right| watch.borrow_mut().decide(kind, left, right)
}

impl Kernel {
    pub fn new(budget: &Budget) -> Self {
        Self {
            meter: budget.meter(),
        }
    }

    fn watched(
        &mut self,
        operand_nodes: usize,
        max_steps: usize,
        operation: impl FnOnce(&RefCell<Watch<'_>>) -> Bdd,
    ) -> Result<Bdd, Stop> {
        // An operation starts by sizing its tables for the larger operand.
        self.meter.tick_with(operand_nodes, || Load {
            nodes: operand_nodes,
            growth: operand_nodes * 5 * BYTES_PER_STEP,
        })?;
        let watch = RefCell::new(Watch {
            meter: &mut self.meter,
            steps: 0,
            max_steps,
            operand_nodes,
            stop: None,
        });
        let result = operation(&watch);
        watch.into_inner().stop.map_or(Ok(result), Err)
    }

    /// The conjunction or the disjunction.
    pub fn apply(&mut self, kind: Fold, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.watched(a.size() + b.size(), UNLIMITED, |watch| {
            Bdd::binary_op(a, b, callback(watch, kind))
        })
    }

    /// The conjunction. It stops with [`Stop::WorkSpent`] after `max_steps`.
    pub fn and(&mut self, a: &Bdd, b: &Bdd, max_steps: usize) -> Result<Bdd, Stop> {
        self.watched(a.size() + b.size(), max_steps, |watch| {
            Bdd::binary_op(a, b, callback(watch, Fold::And))
        })
    }

    /// Like [`Self::and`], with the bits that `is_gone` picks quantified away in the same pass.
    pub fn and_exists(
        &mut self,
        a: &Bdd,
        b: &Bdd,
        max_steps: usize,
        is_gone: impl Fn(BddVariable) -> bool,
    ) -> Result<Bdd, Stop> {
        self.watched(a.size() + b.size(), max_steps, |watch| {
            let outer = callback(watch, Fold::And);
            let inner = callback(watch, Fold::Or);
            Bdd::binary_op_nested(a, b, is_gone, outer, inner)
        })
    }
}

/// Joins neighbours round by round, so that the operands of each operation are of like size. `join`
/// may decline, and what is left when a whole round is declined is returned.
pub(super) fn balanced<T>(
    mut items: Vec<T>,
    mut join: impl FnMut(&T, &T) -> Result<Option<T>, Stop>,
) -> Result<Vec<T>, Stop> {
    loop {
        let count = items.len();
        let mut round = std::mem::take(&mut items).into_iter().peekable();
        while let Some(mut item) = round.next() {
            if let Some(next) = round.peek()
                && let Some(joined) = join(&item, next)?
            {
                item = joined;
                round.next();
            }
            items.push(item);
        }
        if items.len() == count {
            return Ok(items);
        }
    }
}
