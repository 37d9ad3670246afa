//! Seeded cases from a `proptest` strategy. Each seed is one case, so a failure can be run alone.

use std::ops::Range;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

/// The seeds to try. `MDDC_SEEDS` is a count or a range, as in `2000` or `17..18`.
pub fn seeds(default: u64) -> Range<u64> {
    let Ok(seeds) = std::env::var("MDDC_SEEDS") else {
        return 0..default;
    };
    let (start, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    let complaint = "MDDC_SEEDS is a count or a range";
    start.parse().expect(complaint)..end.parse().expect(complaint)
}

fn runner(seed: u64) -> TestRunner {
    TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(seed),
        // Unless `PROPTEST_MAX_SHRINK_ITERS` is set, a case may shrink for four times these steps.
        cases: 10_000,
        failure_persistence: None,
        ..Config::default()
    })
}

/// The case of `seed`.
pub fn draw<S: Strategy>(strategy: &S, seed: u64) -> S::Value {
    strategy.new_tree(&mut runner(seed)).unwrap().current()
}

/// Shrinks the case of `seed` for as long as `fails` returns true or panics.
/// `None` if the case does not fail.
pub fn shrunk<S: Strategy>(
    strategy: &S,
    seed: u64,
    fails: impl Fn(&S::Value) -> bool,
) -> Option<S::Value> {
    let mut runner = runner(seed);
    let tree = strategy.new_tree(&mut runner).unwrap();
    let outcome = runner.run_one(tree, |case| match fails(&case) {
        true => Err(TestCaseError::fail("the property does not hold")),
        false => Ok(()),
    });
    match outcome {
        Ok(_) => None,
        Err(TestError::Fail(_, smallest)) => Some(smallest),
        Err(TestError::Abort(reason)) => panic!("seed {seed}: {reason}"),
    }
}
