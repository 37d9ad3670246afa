//! BDD operations that a budget can stop.
//!
//! biodivine asks a callback about each pair of nodes whether the result is already decided. Once the budget is spent
//! the callback calls everything false, so the operation unwinds at once; its result is thrown away.

use std::cell::RefCell;

use biodivine_lib_bdd::{Bdd, BddVariable, op_function};

use crate::base::budget::{Budget, Load, Meter, Stop};
use crate::problem::terms::Fold;

/// About what an operation's hash tables claim at their next doubling, for each call of the callback so far.
const BYTES_PER_CALL: usize = 12;

pub(super) struct Kernel {
    pub meter: Meter,
}

/// The state of one operation.
struct Watch<'a> {
    meter: &'a mut Meter,
    calls: usize,
    max_calls: usize,
    operands: usize,
    stop: Option<Stop>,
}

impl Watch<'_> {
    fn decide(&mut self, kind: Fold, left: Option<bool>, right: Option<bool>) -> Option<bool> {
        if self.stop.is_some() {
            return Some(false);
        }
        self.calls += 1;
        let load = || Load {
            nodes: self.operands,
            growth: self.calls * BYTES_PER_CALL,
        };
        self.stop = self
            .meter
            .tick_with(1, load)
            .err()
            .or((self.calls > self.max_calls).then_some(Stop::WorkSpent));
        if kind == Fold::And {
            op_function::and(left, right)
        } else {
            op_function::or(left, right)
        }
    }
}

impl Kernel {
    pub fn new(budget: &Budget) -> Self {
        Self {
            meter: budget.meter(),
        }
    }

    fn watched(
        &mut self,
        a: &Bdd,
        b: &Bdd,
        max_calls: usize,
        operation: impl FnOnce(&RefCell<Watch<'_>>) -> Bdd,
    ) -> Result<Bdd, Stop> {
        let operands = a.size() + b.size();
        // An operation starts by sizing its tables for the larger operand.
        self.meter.tick_with(operands, || Load {
            nodes: operands,
            growth: operands * 5 * BYTES_PER_CALL,
        })?;
        let watch = RefCell::new(Watch {
            meter: &mut self.meter,
            calls: 0,
            max_calls,
            operands,
            stop: None,
        });
        let result = operation(&watch);
        watch.into_inner().stop.map_or(Ok(result), Err)
    }

    /// The conjunction or the disjunction.
    pub fn apply(&mut self, kind: Fold, a: &Bdd, b: &Bdd) -> Result<Bdd, Stop> {
        self.watched(a, b, usize::MAX, |watch| {
            Bdd::binary_op(a, b, |left, right| {
                watch.borrow_mut().decide(kind, left, right)
            })
        })
    }

    /// The conjunction, with the bits that `gone` picks quantified away in the same pass. It stops with
    /// [`Stop::WorkSpent`] after `max_calls` steps.
    pub fn and_exists(
        &mut self,
        a: &Bdd,
        b: &Bdd,
        gone: Option<impl Fn(BddVariable) -> bool>,
        max_calls: usize,
    ) -> Result<Bdd, Stop> {
        self.watched(a, b, max_calls, |watch| {
            let decide = |kind| move |left, right| watch.borrow_mut().decide(kind, left, right);
            match gone {
                Some(gone) => {
                    Bdd::binary_op_nested(a, b, gone, decide(Fold::And), decide(Fold::Or))
                }
                None => Bdd::binary_op(a, b, decide(Fold::And)),
            }
        })
    }
}

/// Joins neighbours round by round, so that the operands of each operation are of like size. `join` may decline, and
/// what is left when a whole round is declined is returned.
pub(super) fn balanced<T>(
    mut items: Vec<T>,
    mut join: impl FnMut(&T, &T) -> Result<Option<T>, Stop>,
) -> Result<Vec<T>, Stop> {
    loop {
        let (count, mut round) = (
            items.len(),
            std::mem::take(&mut items).into_iter().peekable(),
        );
        while let Some(left) = round.next() {
            let joined = round.peek().map_or(Ok(None), |right| join(&left, right))?;
            items.push(joined.inspect(|_| drop(round.next())).unwrap_or(left));
        }
        if items.len() == count {
            return Ok(items);
        }
    }
}
