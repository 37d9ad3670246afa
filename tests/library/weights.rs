//! Weighted counts, distributions and the best tuples, against sums over all tuples.

use std::collections::BTreeMap;

use mddc::{BigRational, Mdd, Optimum, Options, Relation, ValueWeights, Weights};
use proptest::collection::vec;

use crate::property::{draw, seeds};

const COLUMNS: usize = 3;

fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// A relation, and weights for some values whose numerators start at `least`.
fn case(seed: u64, least: i64) -> (Mdd, BTreeMap<(usize, i64), BigRational>) {
    let weights = vec((0..COLUMNS, 0..5_i64, least..4, 1..4_i64), 0..7);
    let (rows, weights) = draw(&(vec(vec(0..4_i64, COLUMNS), 0..90), weights), seed);
    let options = &Options::default();
    let relation = Relation::from_tuples("r", &["a", "b", "c"], rows, options).unwrap();
    let relation = relation.reorder(&["b"], options).unwrap();
    let weights = weights
        .into_iter()
        .map(|(column, value, n, d)| ((column, value), fraction(n, d)));
    (relation.mdd().clone(), weights.collect())
}

/// The weights for the library, and each tuple with the product of its own.
fn products(
    mdd: &Mdd,
    stated: &BTreeMap<(usize, i64), BigRational>,
) -> (ValueWeights, Vec<(Vec<i64>, BigRational)>) {
    let mut weights = ValueWeights::default();
    for (&(column, value), weight) in stated {
        weights.set(column, value, weight.clone());
    }
    let weighed = mdd.tuples().map(|tuple| {
        let own = (0..COLUMNS).filter_map(|column| stated.get(&(column, tuple[column])));
        let product = own.product();
        (tuple, product)
    });
    (weights, weighed.collect())
}

fn with_totals(best: Vec<Optimum>) -> Vec<(Vec<i64>, BigRational)> {
    Vec::from_iter(best.iter().map(|it| (it.tuple.clone(), it.exact_total())))
}

#[test]
fn a_weighted_count_is_the_sum_of_the_products() {
    for seed in seeds(200) {
        let (mdd, stated) = case(seed, -3);
        let (weights, weighed) = products(&mdd, &stated);
        assert_eq!(
            mdd.weighted_count(&weights),
            weighed.iter().map(|it| &it.1).sum(),
            "{seed}"
        );
    }
}

#[test]
fn a_distribution_has_the_marginals_and_the_ranking_of_the_products() {
    for seed in seeds(200) {
        let (mdd, stated) = case(seed, 0);
        let (weights, mut weighed) = products(&mdd, &stated);
        weighed.retain(|it| it.1 > fraction(0, 1));
        let Ok(distribution) = mdd.distribution(&weights) else {
            assert_eq!(weighed, []);
            continue;
        };
        let total: BigRational = weighed.iter().map(|it| &it.1).sum();
        assert_eq!(distribution.total(), total);
        for (column, marginal) in distribution.marginals().iter().enumerate() {
            for value in 0..5 {
                let own = weighed.iter().filter(|it| it.0[column] == value);
                let own: BigRational = own.map(|it| &it.1).sum();
                assert_eq!(marginal.probability(value), own / &total, "{seed}");
            }
        }
        weighed.sort_by(|left, right| right.1.cmp(&left.1));
        weighed.truncate(seed as usize % 70);
        assert_eq!(
            with_totals(distribution.likeliest(seed as usize % 70)),
            weighed,
            "{seed}"
        );
    }
}

#[test]
fn samples_come_as_often_as_they_weigh() {
    const DRAWS: usize = 6000;
    for seed in seeds(12) {
        let (mdd, stated) = case(seed, 0);
        let (weights, weighed) = products(&mdd, &stated);
        let Ok(distribution) = mdd.distribution(&weights) else {
            continue;
        };
        let total = distribution.total();
        let mut times = BTreeMap::<Vec<i64>, f64>::new();
        for tuple in distribution.samples(seed).take(DRAWS) {
            *times.entry(tuple).or_default() += 1.0;
        }
        for (tuple, weight) in weighed {
            let expected = (weight / &total * fraction(1000 * DRAWS as i64, 1)).to_integer();
            let expected = f64::from(u32::try_from(expected).unwrap()) / 1000.0;
            let found = times.remove(&tuple).unwrap_or(0.0);
            assert!(
                (found - expected).abs() <= 5.0 * expected.sqrt(),
                "{seed}: {tuple:?}"
            );
        }
        assert!(times.is_empty());
    }
}

#[test]
fn the_best_tuples_are_those_of_a_stable_sort() {
    for seed in seeds(200) {
        let (mdd, stated) = case(seed, -3);
        let factors = draw(&vec(-2..3_i64, COLUMNS), seed);
        let mut weights = Weights::default();
        for (column, &factor) in factors.iter().enumerate() {
            weights.add_exact_factor(column, &fraction(factor, 2));
        }
        for (&(column, value), weight) in &stated {
            weights.add_exact_for_value(column, value, weight);
        }
        let totals = mdd.tuples().map(|tuple| {
            let listed = (0..COLUMNS).filter_map(|column| stated.get(&(column, tuple[column])));
            let linear = tuple
                .iter()
                .zip(&factors)
                .map(|(value, factor)| value * factor);
            let total = listed.sum::<BigRational>() + fraction(linear.sum(), 2);
            (tuple, total)
        });
        let mut totals = Vec::from_iter(totals);
        let count = seed as usize % 70;
        totals.sort_by(|left, right| left.1.cmp(&right.1));
        assert_eq!(
            with_totals(mdd.least(&weights, count)),
            totals[..count.min(totals.len())],
            "{seed}"
        );
        totals.sort_by(|left, right| right.1.cmp(&left.1));
        assert_eq!(
            with_totals(mdd.greatest(&weights, count)),
            totals[..count.min(totals.len())],
            "{seed}"
        );
    }
}

#[test]
fn the_weights_of_a_formula_are_read_in_each_style() {
    for (lines, count) in [
        (
            "p cnf 2 1\nc p weight 1 3/10 0\nc p weight -1 7e-1 0",
            "13/10",
        ),
        ("c p weight 1 0.3 0\np cnf 2 1", "13/10"),
        ("p cnf 2 1\nc p weight -1 5", "7"),
        ("p cnf 2 1\nw 1 0.3\nw 2 -1", "13/10"),
        ("p wcnf 2 1\nw 1 2 0\nw -1 -3 0", "1"),
        (
            "p cnf 2 1\nc p show 2 0\nc p weight 1 0.5 0\nc p weight 2 2 0\nc p weight -2 3 0",
            "5",
        ),
    ] {
        let formula =
            Relation::from_dimacs(&format!("{lines}\n1 2 0\n"), &Options::default()).unwrap();
        assert_eq!(
            formula.mdd().weighted_count(&formula.weights()).to_string(),
            count,
            "{lines}"
        );
    }
}
