//! `--engine auto`. The top-down engine wins on most predicates, so it starts alone. If it takes
//! long, the BDD and SAT engines join in, and the first to finish cancels the others. The column
//! order is settled before they join, so the diagram does not depend on who wins.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::Scope;
use std::time::{Duration, Instant};

use tracing::debug;

use super::topdown::Portfolio;
use super::{ColumnOrder, bdd, sat};
use crate::base::budget::{Budget, Stop, release_memory};
use crate::base::threads;
use crate::mdd::Mdd;
use crate::options::{Engine, SatSolver};
use crate::problem::Problem;

/// The work that the top-down engine does alone for each column order, a few seconds' worth.
pub(super) const HEAD_START: u64 = 100_000_000;

/// When memory runs short the engines drop out one by one, and leave theirs to the others. These
/// are the percentages of the limit at which they do.
const BDD_SHARE: u64 = 50;
const BDD_SHARE_WITHOUT_TOPDOWN: u64 = 90;
const TOPDOWN_SHARE: u64 = 95;

pub(super) struct Winner {
    pub mdd: Mdd,
    pub engine: Engine,
}

/// How an engine's run ended.
struct Finish {
    engine: Engine,
    result: Result<Mdd, Stop>,
}

pub(super) fn run(
    problem: &Problem,
    orders: &[ColumnOrder],
    head_start: u64,
    solver: SatSolver,
    budget: &Budget,
) -> Result<Winner, Stop> {
    let start = Instant::now();
    let mut portfolio = Portfolio::new(problem, orders, budget)?;
    let portfolio = match portfolio.run(head_start * orders.len() as u64) {
        Ok(mdd) => {
            let engine = Engine::Topdown;
            return Ok(Winner { mdd, engine });
        }
        Err(Stop::WorkSpent) => {
            debug!("the top-down engine is taking long, so the BDD and SAT engines join it");
            Ok(portfolio)
        }
        Err(stop @ Stop::Memory(_)) => {
            debug!("the top-down engine ran out of memory, so the BDD and SAT engines take over");
            drop(portfolio);
            release_memory();
            Err(stop)
        }
        Err(stop) => return Err(stop),
    };
    let order = &orders[0];
    let race = &budget.cancellable();
    let bdd_share = if portfolio.is_ok() {
        BDD_SHARE
    } else {
        BDD_SHARE_WITHOUT_TOPDOWN
    };
    std::thread::scope(|scope| {
        let (sender, finishes) = mpsc::channel();
        enter(scope, sender.clone(), Engine::Topdown, move || {
            let mut portfolio = portfolio?;
            portfolio.commit_to(order, &race.yielding_at(TOPDOWN_SHARE));
            portfolio.finish()
        });
        enter(scope, sender.clone(), Engine::Bdd, move || {
            bdd::build(problem, order, &race.yielding_at(bdd_share))
        });
        enter(scope, sender, Engine::Sat, move || {
            sat::build(problem, order, solver, race)
        });
        let winner = first_success(&finishes, start);
        race.cancel();
        winner
    })
}

/// Starts an engine on a thread of its own.
fn enter<'scope>(
    scope: &'scope Scope<'scope, '_>,
    finishes: Sender<Finish>,
    engine: Engine,
    build: impl FnOnce() -> Result<Mdd, Stop> + Send + 'scope,
) {
    threads::spawn(scope, move || {
        let result = build();
        // Nobody listens once the race is decided.
        _ = finishes.send(Finish { engine, result });
        release_memory();
    });
}

/// The first diagram, or else why the top-down engine stopped. The SAT engine seldom runs out of
/// memory, so once it is the last one left it gets as long again as the race has taken.
fn first_success(finishes: &Receiver<Finish>, start: Instant) -> Result<Winner, Stop> {
    let mut reason = Stop::Cancelled;
    let mut diagram_engines = 2;
    let mut patience = Duration::MAX;
    while let Ok(Finish { engine, result }) = finishes.recv_timeout(patience) {
        let stop = match result {
            Ok(mdd) => return Ok(Winner { mdd, engine }),
            Err(stop) => stop,
        };
        debug!(?engine, %stop, "an engine left the race");
        if engine == Engine::Topdown {
            reason = stop;
        }
        if engine != Engine::Sat {
            diagram_engines -= 1;
        }
        if diagram_engines == 0 {
            patience = start.elapsed();
        }
    }
    Err(reason)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ranges::Ranges;
    use crate::problem::terms::{Binary, Term};

    /// Different columns of 60 values, and two more whose product is `product`.
    fn race(columns: usize, product: i64) -> Winner {
        let mut problem = Problem::default();
        let vars: Vec<Term> = (0..columns + 2)
            .map(|_| problem.fresh(Ranges::range(2, 61)))
            .collect();
        problem.columns = problem.domains.indices().collect();
        for a in 0..columns {
            for b in 0..a {
                let differ = problem.terms.differ(vars[a], vars[b]);
                problem.require(differ);
            }
        }
        let terms = &mut problem.terms;
        let times = terms.binary(Binary::Times, vars[columns], vars[columns + 1]);
        let is_product = terms.within(times, &Ranges::single(product));
        problem.require(is_product);
        let budget = crate::Options::default().budget();
        let orders = [problem.column_order()];
        threads::deep(|| run(&problem, &orders, 0, SatSolver::Varisat, &budget)).unwrap()
    }

    #[test]
    fn whoever_wins_gives_the_relation() {
        assert_eq!(race(2, 6).mdd.count(), (60_u32 * 59 * 2).into());
    }

    #[test]
    fn the_sat_engine_ends_a_race_that_the_others_would_never_finish() {
        let winner = race(30, 97);
        assert!(winner.mdd.is_empty());
        assert_eq!(winner.engine, Engine::Sat);
    }
}
