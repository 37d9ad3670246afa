//! Random models keep their solutions.
//!
//! `MDDC_SEEDS=2000` makes it a long run, `MDDC_SEEDS=17..18` runs one seed, and `--nocapture`
//! shows the counts. A model that fails is shrunk before it is shown.

mod expression;
mod families;
mod grammar;
mod judge;
mod model;
mod strategy;
mod tally;

use std::cell::RefCell;
use std::collections::HashMap;

use crate::property::{draw, seeds, shrunk};
use judge::{Failure, Verdict, judge};
use model::Model;
use strategy::models;
use tally::Tally;

/// Shrinking takes some dozens of compilations, so further failures are shown as they are.
const MOST_SHRUNK: usize = 2;

/// Shrinks the model of `seed` for as long as it `fails`. Steps that leave the text as it is are
/// answered from memory.
fn smallest(seed: u64, fails: impl Fn(&Model) -> bool) -> Option<Model> {
    let known = RefCell::new(HashMap::new());
    shrunk(&models(), seed, |model| {
        let mut known = known.borrow_mut();
        *known
            .entry(model.to_string())
            .or_insert_with(|| fails(model))
    })
}

fn fails_alike(model: &Model, failure: &Failure) -> bool {
    matches!(judge(model), Verdict::Failed(other) if other.kind == failure.kind)
}

#[test]
fn random_models_keep_their_solutions() {
    let mut tally = Tally::default();
    let mut failures = 0;
    for seed in seeds(48) {
        let mut model = draw(&models(), seed);
        let verdict = judge(&model);
        tally.add(seed, model.family, &verdict);
        if let Verdict::Excepted(exception, details) = &verdict {
            println!("% seed {seed}: exception {exception:?}: {details}\n{model}");
        }
        let Verdict::Failed(failure) = verdict else {
            continue;
        };
        if failures < MOST_SHRUNK {
            model = smallest(seed, |model| fails_alike(model, &failure)).unwrap_or(model);
        }
        println!("% seed {seed}: {failure}\n{model}");
        failures += 1;
    }
    println!("{tally}");
    assert_eq!(failures, 0);
    tally.assert_within_caps();
}

/// Stands for a fault in the handling of `abs`, which needs no MiniZinc to find.
fn has_abs(model: &Model) -> bool {
    model.text().contains("abs(")
}

/// The length of the longest line with an `abs`, which is a whole body.
fn length_around_abs(model: &Model) -> usize {
    let text = model.text();
    let bodies = text.lines().filter(|line| line.contains("abs("));
    bodies.map(str::len).max().unwrap()
}

#[test]
fn a_failure_shrinks_to_a_small_model() {
    let mut longest = 0;
    for seed in 0..100 {
        let Some(small) = smallest(seed, has_abs) else {
            continue;
        };
        assert_eq!(small.constraints.len(), 1, "{small}");
        assert_eq!(small.text().matches("abs(").count(), 1, "{small}");
        assert!(length_around_abs(&small) < 120, "{small}");
        longest = longest.max(length_around_abs(&draw(&models(), seed)));
    }
    assert!(longest > 150);
}
