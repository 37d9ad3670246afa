//! Holds the optimiser, without any solver beside it, against brute force.

mod random;
mod text;

use std::cell::Cell;
use std::ops::Range;

use super::{Effort, Fact, Host, find};
use crate::base::budget::Budget;
use crate::base::options::Options;
use crate::base::threads::deep;
use crate::minizinc::evaluate::{Evaluator, Verdict};
use crate::minizinc::flatzinc::{Document, Flat, FlatVar};

/// The search is stopped after this many of its steps.
const STEPS: u32 = 2000;

/// Notes what the optimiser says. Its objectives are turned so that less is better.
struct Witness<'a> {
    flat: &'a Flat,
    evaluator: Evaluator,
    budget: &'a Budget,
    sign: i64,
    steps: Cell<u32>,
    best: Option<i64>,
    /// `i64::MAX` stands for no solution.
    bound: i64,
}

impl Host for Witness<'_> {
    fn complete(&mut self, values: &[(FlatVar, i64)], _: Effort) -> Option<i64> {
        let Verdict::Holds(solution) = self.evaluator.complete(values) else {
            return None;
        };
        let objective = self.flat.objective.map_or(0, |var| solution.value(var));
        self.best = self.best.into_iter().chain([self.sign * objective]).min();
        Some(objective)
    }

    fn best(&self) -> Option<i64> {
        if self.steps.replace(self.steps.get() + 1) == STEPS {
            self.budget.cancel();
        }
        self.best.map(|best| self.sign * best)
    }

    fn prove(&mut self, fact: Fact) {
        self.bound = self.bound.max(match fact {
            Fact::Bound(objective) => self.sign * objective,
            Fact::Unsatisfiable => i64::MAX,
        });
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    NoBlocks,
    Optimal,
    Unsatisfiable,
    /// A rule is in no block and no link, so the proof is the solver's to make.
    LeftToSolver,
}

/// Fails if a bound passes the optimum, or if a model that the program says in full gets no proof.
fn outcome(flatzinc: &str, optimum: Option<i64>) -> Outcome {
    let document = Document::read(flatzinc).unwrap();
    let options = Options::default();
    let budget = options.budget().cancellable();
    let found = find(&document.flat, &options, &budget);
    let Some((shape, optimiser)) = found.ok().and_then(|it| it.shape.zip(it.optimiser)) else {
        return Outcome::NoBlocks;
    };
    let mut witness = Witness {
        flat: &document.flat,
        evaluator: Evaluator::new(&document),
        budget: &budget,
        sign: if document.flat.is_maximised { -1 } else { 1 },
        steps: Cell::new(0),
        best: None,
        bound: i64::MIN,
    };
    _ = optimiser.run(&mut witness, 1, &budget);
    let optimum = optimum.map_or(i64::MAX, |it| witness.sign * it);
    let (bound, best) = (witness.bound, witness.best.unwrap_or(i64::MAX));
    let figures = format!("bound {bound}, optimum {optimum}, best {best} for\n{flatzinc}");
    assert!(bound <= optimum && optimum <= best, "wrong: {figures}");
    assert!(
        bound == best || !shape.left_out.is_empty(),
        "no proof: {figures}"
    );
    match bound {
        i64::MAX => Outcome::Unsatisfiable,
        _ if bound == best => Outcome::Optimal,
        _ => Outcome::LeftToSolver,
    }
}

/// `MDDC_SEEDS` is a number of seeds, or a range of them.
fn seeds() -> Range<u64> {
    let given = std::env::var("MDDC_SEEDS").unwrap_or("48".into());
    let (start, end) = given.split_once("..").unwrap_or(("0", &given));
    start.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn random_blocks_get_true_bounds_and_their_optima() {
    let outcomes = Vec::from_iter(seeds().map(|seed| {
        println!("seed {seed}");
        let (flatzinc, optimum) = random::model(seed);
        deep(|| outcome(&flatzinc, optimum))
    }));
    let count = |kind: Outcome| outcomes.iter().filter(|&&it| it == kind).count();
    let [optimal, unsatisfiable, left, without] = [
        Outcome::Optimal,
        Outcome::Unsatisfiable,
        Outcome::LeftToSolver,
        Outcome::NoBlocks,
    ]
    .map(count);
    println!("{optimal} optimal, {unsatisfiable} unsatisfiable, {left} left, {without} no blocks");
    if outcomes.len() >= 48 {
        assert!(optimal > outcomes.len() / 2 && unsatisfiable > 0);
        assert!(left + without < outcomes.len() / 4);
    }
}
