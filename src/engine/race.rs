//! `--engine auto`. The top-down engine wins on most predicates, so it starts alone. If it takes long, the BDD and SAT
//! engines join in, and the first to finish cancels the others. The column order is settled before they join, so the
//! diagram does not depend on who wins.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::topdown::Portfolio;
use super::{bdd, sat};
use crate::base::budget::{Budget, Stop, release_memory};
use crate::base::threads;
use crate::mdd::Mdd;
use crate::options::{Engine, SatSolver};
use crate::problem::Problem;

/// The work that the top-down engine does alone for each column order, a few seconds' worth.
pub(super) const HEAD_START: u64 = 100_000_000;

pub(super) fn build(
    problem: &Problem,
    orders: &[Vec<usize>],
    head_start: u64,
    solver: SatSolver,
    budget: &Budget,
) -> Result<(Mdd, Engine), Stop> {
    let start = Instant::now();
    let mut portfolio = Portfolio::new(problem, orders, budget)?;
    let portfolio = match portfolio.run(head_start * orders.len() as u64) {
        Ok(Some(mdd)) => return Ok((mdd, Engine::Topdown)),
        Ok(None) => Ok(portfolio),
        Err(stop @ Stop::Memory(_)) => {
            drop(portfolio);
            release_memory();
            Err(stop)
        }
        Err(stop) => return Err(stop),
    };
    let (order, race) = (&orders[0], &budget.cancellable());
    std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        let enter = |engine, run: Box<dyn FnOnce() -> Result<Mdd, Stop> + Send>| {
            let sender = sender.clone();
            threads::spawn(scope, move || {
                drop(sender.send((engine, run())));
                release_memory();
            });
        };
        // When memory runs short the engines drop out one by one, and leave theirs to the others.
        let bdd_share = if portfolio.is_ok() { 50 } else { 90 };
        let resume = move || {
            let mut portfolio = portfolio?;
            portfolio.commit_to(order, &race.yielding_at(95));
            portfolio.finish()
        };
        enter(Engine::Topdown, Box::new(resume));
        enter(
            Engine::Bdd,
            Box::new(move || bdd::build(problem, order, &race.yielding_at(bdd_share))),
        );
        enter(
            Engine::Sat,
            Box::new(move || sat::build(problem, order, solver, race)),
        );
        drop(sender);
        let outcome = first_success(&results, start);
        race.cancel();
        outcome
    })
}

/// The first diagram, or else why the top-down engine stopped. The SAT engine seldom runs out of memory, so once it
/// is the last one left it gets as long again as the race has taken.
fn first_success(
    results: &mpsc::Receiver<(Engine, Result<Mdd, Stop>)>,
    start: Instant,
) -> Result<(Mdd, Engine), Stop> {
    let (mut reason, mut diagram_engines) = (Stop::Cancelled, 2);
    loop {
        match results.recv_timeout(if diagram_engines == 0 {
            start.elapsed()
        } else {
            Duration::MAX
        }) {
            Ok((engine, Ok(mdd))) => return Ok((mdd, engine)),
            Ok((Engine::Sat, Err(_))) => {}
            Ok((engine, Err(stop))) => {
                diagram_engines -= 1;
                if engine == Engine::Topdown {
                    reason = stop;
                }
            }
            Err(_) => return Err(reason),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ranges::Ranges;
    use crate::problem::terms::{Binary, Term};

    /// Different columns of 60 values, and two more whose product is `product`.
    fn race(columns: usize, product: i64) -> (Mdd, Engine) {
        let mut problem = Problem::default();
        problem.columns = (0..columns + 2)
            .map(|_| problem.declare(Ranges::range(2, 61)))
            .collect();
        let vars: Vec<Term> = (0..columns + 2).map(|var| problem.var(var)).collect();
        for (a, b) in (0..columns).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let differ = problem.terms.differ(vars[a], vars[b]);
            problem.require(differ);
        }
        let times = problem
            .terms
            .binary(Binary::Times, vars[columns], vars[columns + 1]);
        let is_product = problem.terms.within(times, &Ranges::single(product));
        problem.require(is_product);
        let budget = crate::Options::default().budget();
        threads::deep(|| {
            build(
                &problem,
                &[problem.column_order()],
                0,
                SatSolver::Varisat,
                &budget,
            )
        })
        .unwrap()
    }

    #[test]
    fn whoever_wins_gives_the_relation() {
        assert_eq!(race(2, 6).0.count(), (60_u32 * 59 * 2).into());
    }

    #[test]
    fn the_sat_engine_ends_a_race_that_the_others_would_never_finish() {
        let (mdd, engine) = race(30, 97);
        assert_eq!((mdd.is_empty(), engine), (true, Engine::Sat));
    }
}
