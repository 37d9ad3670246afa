//! Elimination and shifting against brute force, on small random networks.

use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::allowance::Allowance;
use super::eliminate::{Elimination, Reach};
use super::factor::Factor;
use super::network::{Network, PRECISION};
use super::shift::shift;
use super::tighten;
use crate::minizinc::flatzinc::FlatVar;

const VARIABLES: u32 = 6;
const VALUES: [i32; 3] = [-1, 0, 4];
const WORK: u64 = 1_000_000;

/// The value at `place` in the combination with this number.
fn value(combination: usize, place: usize) -> i32 {
    VALUES[combination / VALUES.len().pow(place as u32) % VALUES.len()]
}

fn network(seed: u64) -> Network {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut factors = Vec::new();
    for _ in 0..random.random_range(2..10) {
        let arity = random.random_range(1..=3);
        let vars = (0..VARIABLES as usize).map(FlatVar::new);
        let mut factor = Factor::empty(vars.choose_multiple(&mut random, arity));
        for combination in 0..VALUES.len().pow(arity as u32) {
            if random.random_ratio(4, 5) {
                let row = (0..arity).map(|place| value(combination, place));
                factor.push(row, PRECISION * random.random_range(-9..30));
            }
        }
        factors.push(factor);
    }
    let mut network = Network { floor: 7, factors };
    network.raise_floor();
    network
}

/// For each assignment its total, if every factor has a row for it.
fn totals(network: &Network) -> Vec<Option<i64>> {
    let assignments = 0..VALUES.len().pow(VARIABLES);
    Vec::from_iter(assignments.map(|assignment| {
        let factors = network.factors.iter();
        let costs = factors.map(|it| it.cost_at(|var| value(assignment, var.index()).into()));
        Some(network.floor + costs.sum::<Option<i64>>()?)
    }))
}

fn optimum(network: &Network) -> Option<i64> {
    totals(network).into_iter().flatten().min()
}

#[track_caller]
fn assert_equivalent(before: &Network, after: &Network, seed: u64) {
    assert_eq!(totals(before), totals(after), "seed {seed}");
    let mut costs = after.factors.iter().flat_map(|factor| &factor.costs);
    assert!(costs.all(|&cost| cost >= 0), "seed {seed}");
    assert!(after.floor >= before.floor, "seed {seed}");
}

fn solvable_networks() -> impl Iterator<Item = (u64, Network)> {
    let networks = (0..60).map(|seed| (seed, network(seed)));
    networks.filter(|(_, network)| optimum(network).is_some())
}

#[test]
fn eliminating_all_variables_makes_the_floor_the_optimum() {
    assert!(solvable_networks().count() > 40);
    for (seed, before) in solvable_networks() {
        let allowance = Allowance {
            work: WORK,
            cells: usize::MAX,
            takes_shifting: false,
        };
        let after = tighten(before.clone(), allowance).unwrap();
        assert!(after.is_whole);
        assert_equivalent(&before, &after.network, seed);
        assert_eq!(Some(after.network.floor), optimum(&before), "seed {seed}");
    }
}

#[test]
fn an_elimination_that_runs_out_of_work_keeps_every_total() {
    let mut unfinished = 0;
    for (seed, before) in solvable_networks() {
        let mut elimination = Elimination::new(before.clone(), 20 + 2 * seed, usize::MAX);
        elimination.run(Reach::All);
        unfinished += usize::from(!elimination.is_complete());
        let mut outcome = elimination.finish();
        outcome.core.factors.extend(outcome.settled);
        assert_equivalent(&before, &outcome.core, seed);
    }
    assert!(unfinished > 10);
}

#[test]
fn shifting_keeps_every_total_and_often_reaches_the_optimum() {
    let mut tight = 0;
    for (seed, before) in solvable_networks() {
        let after = shift(before.clone(), WORK).unwrap();
        assert_equivalent(&before, &after, seed);
        let gap = optimum(&before).unwrap() - after.floor;
        tight += usize::from(gap < PRECISION && after.floor > before.floor);
    }
    assert!(tight > 20, "{tight}");
}
