//! The parts of the engines that small problems do not reach through the public API.

mod agreement;
mod formula;
mod orders;

use super::*;
use crate::base::ranges::Ranges;

/// The permutations of `size` values.
fn permutations(size: usize) -> Problem {
    let mut problem = Problem::default();
    let mut earlier = Vec::new();
    for _ in 0..size {
        let var = problem.declare(Ranges::range(1, size as i64));
        problem.columns.push(var);
        let value = problem.var(var);
        for &other in &earlier {
            let differ = problem.terms.differ(other, value);
            problem.require(differ);
        }
        earlier.push(value);
    }
    problem
}

#[test]
fn a_build_takes_the_work_that_it_reports() {
    let budget = Options::default().budget();
    let mdd = build_within(permutations(5), &Order::Arguments, u64::MAX, &budget).unwrap();
    assert_eq!(mdd.count(), 120_u32.into());
    let work = budget.work_done();
    assert!(build_within(permutations(5), &Order::Arguments, work, &budget).is_ok());
    let short = build_within(permutations(5), &Order::Arguments, work - 1, &budget);
    assert_eq!(short.err(), Some(Stop::WorkSpent));
}

#[test]
fn a_build_stops_soon_after_its_work_is_spent() {
    let budget = Options::default().budget();
    let result = build_within(permutations(30), &Order::Arguments, 50_000, &budget);
    assert_eq!(result.err(), Some(Stop::WorkSpent));
    assert!((50_000..55_000).contains(&budget.work_done()));
}
