//! `--engine auto`. The top-down engine wins on most predicates, so it starts alone. If it takes
//! long, the BDD and SAT engines join in, and the first to finish cancels the others. The column
//! order is settled before they join, so the diagram does not depend on who wins.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::Scope;
use std::time::{Duration, Instant};

use tracing::debug;

use super::topdown::{self, HeadStart};
use super::{ColumnOrder, bdd, sat};
use crate::base::budget::{Budget, Stop, release_memory};
use crate::base::options::{Engine, SatSolver};
use crate::base::threads;
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;

/// The work that the top-down engine does alone for each column order, a few seconds' worth.
pub(super) const HEAD_START: u64 = 100_000_000;

/// When memory runs short the engines drop out one by one, and leave theirs to the others. These
/// are the percentages of the limit at which they do. If the top-down engine drops out too, the BDD
/// engine gets another try.
const BDD_SHARE: u64 = 25;
const TOPDOWN_SHARE: u64 = 95;
const BDD_SHARE_WITHOUT_TOPDOWN: u64 = 90;

pub(super) struct Winner {
    pub mdd: Mdd,
    pub engine: Engine,
}

/// How an engine's run ended.
struct Finish {
    engine: Engine,
    result: Result<Mdd, Stop>,
}

/// The BDD and SAT engines, on threads of their own.
struct Rivals<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    problem: &'scope Problem,
    order: &'scope [usize],
    solver: SatSolver,
    /// Whoever wins cancels it.
    race: Budget,
    sender: Sender<Finish>,
    finishes: Receiver<Finish>,
    have_started: bool,
}

pub(super) fn run(
    problem: &Problem,
    orders: &[ColumnOrder],
    head_start: u64,
    solver: SatSolver,
    budget: &Budget,
) -> Result<Winner, Stop> {
    let start = Instant::now();
    let race = budget.cancellable();
    std::thread::scope(|scope| {
        let (sender, finishes) = mpsc::channel();
        let mut rivals = Rivals {
            scope,
            problem,
            order: &orders[0],
            solver,
            race: race.clone(),
            sender,
            finishes,
            have_started: false,
        };
        let head_start = HeadStart {
            work: head_start * orders.len() as u64,
            at_end: &mut || rivals.start(BDD_SHARE),
        };
        let own = race.yielding_at(TOPDOWN_SHARE);
        let winner = match topdown::build(problem, orders, Some(head_start), &own) {
            Ok(mdd) => {
                let engine = Engine::Topdown;
                Ok(Winner { mdd, engine })
            }
            Err(stop) => rivals.winner_after(stop, start),
        };
        race.cancel();
        winner
    })
}

impl Rivals<'_, '_> {
    fn start(&mut self, bdd_share: u64) {
        debug!("the BDD and SAT engines join the race");
        self.have_started = true;
        self.enter(Engine::Bdd, self.race.yielding_at(bdd_share));
        self.enter(Engine::Sat, self.race.clone());
    }

    fn enter(&self, engine: Engine, budget: Budget) {
        let Self {
            problem,
            order,
            solver,
            ..
        } = *self;
        let sender = self.sender.clone();
        threads::spawn(self.scope, move || {
            threads::give_way();
            let result = match engine {
                Engine::Bdd => bdd::build(problem, order, &budget),
                _ => sat::build(problem, order, solver, &budget),
            };
            match &result {
                Ok(_) => budget.cancel(),
                Err(stop) => debug!(?engine, %stop, "an engine left the race"),
            }
            release_memory();
            // Nobody listens once the race is decided.
            _ = sender.send(Finish { engine, result });
        });
    }

    /// The first diagram of a rival, now that the top-down engine has stopped, or else `reason`.
    fn winner_after(&mut self, reason: Stop, start: Instant) -> Result<Winner, Stop> {
        if let Stop::Size(_) = reason {
            return Err(reason);
        }
        let is_out_of_memory = matches!(reason, Stop::Memory(_));
        if is_out_of_memory {
            debug!("the top-down engine ran out of memory");
            release_memory();
        }
        let mut has_bdd_retry = is_out_of_memory && self.have_started;
        if !self.have_started {
            if !is_out_of_memory {
                return Err(reason);
            }
            self.start(BDD_SHARE_WITHOUT_TOPDOWN);
        }
        let mut running = 2;
        let mut patience = Duration::MAX;
        while running > 0
            && let Ok(Finish { engine, result }) = self.finishes.recv_timeout(patience)
        {
            match result {
                Ok(mdd) => return Ok(Winner { mdd, engine }),
                Err(Stop::Memory(_)) if engine == Engine::Bdd && has_bdd_retry => {
                    has_bdd_retry = false;
                    self.enter(engine, self.race.yielding_at(BDD_SHARE_WITHOUT_TOPDOWN));
                }
                // The SAT engine seldom runs out of memory, so once it is the last one left it
                // gets as long again as the race has taken.
                Err(stop) => {
                    running -= 1;
                    if engine == Engine::Bdd && stop != Stop::Cancelled {
                        patience = start.elapsed();
                    }
                }
            }
        }
        Err(reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ranges::Ranges;
    use crate::build::problem::terms::{Binary, Term};

    /// Different columns of 60 values, and two more whose product is `product`.
    fn race(columns: usize, product: i64) -> Winner {
        let mut problem = Problem::default();
        let vars: Vec<Term> = (0..columns + 2)
            .map(|_| problem.fresh(Ranges::range(2, 61)))
            .collect();
        // Values this large keep the top-down engine from looking ahead.
        problem.declare(Ranges::range(1 << 60, (1 << 60) + 1));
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
        assert_eq!(race(2, 6).mdd.count(), (60_u32 * 59 * 2 * 2).into());
    }

    #[test]
    fn the_sat_engine_ends_a_race_that_the_others_would_never_finish() {
        let winner = race(30, 97);
        assert!(winner.mdd.is_empty());
        assert_eq!(winner.engine, Engine::Sat);
    }
}
