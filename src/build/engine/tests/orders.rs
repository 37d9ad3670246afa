//! Relations that need a good order or look-ahead, each built within a limit on work.

use std::iter::repeat_with;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use crate::base::options::{Options, Order};
use crate::base::ranges::Ranges;
use crate::base::threads;
use crate::build::engine::topdown::Portfolio;
use crate::build::engine::{build_within, plan, topdown};
use crate::build::problem::Problem;
use crate::build::problem::terms::{Addend, Binary, Term};
use crate::diagram::mdd::Mdd;

fn columns(problem: &mut Problem, count: usize, domain: &Ranges) -> Vec<Term> {
    let vars = Vec::from_iter((0..count).map(|_| problem.declare(domain.clone())));
    problem.columns.extend(&vars);
    vars.into_iter().map(|var| problem.var(var)).collect()
}

fn built_cheaply(problem: Problem) -> Mdd {
    let budget = Options::default().budget();
    threads::deep(|| build_within(problem, &Order::Auto, 3_000_000, &budget)).unwrap()
}

/// The 3-colourings of a graph.
fn colourings(nodes: usize, edges: impl IntoIterator<Item = [usize; 2]>) -> Mdd {
    let mut problem = Problem::default();
    let colours = columns(&mut problem, nodes, &Ranges::range(1, 3));
    for [a, b] in edges {
        let differ = problem.terms.differ(colours[a], colours[b]);
        problem.require(differ);
    }
    built_cheaply(problem)
}

#[test]
fn a_tree_given_level_by_level() {
    let mdd = colourings(364, (1..364).map(|node| [node, (node - 1) / 3]));
    assert_eq!(mdd.count(), BigUint::from(3_u8) << 363);
}

/// A tree of triangles, with its nodes scattered. Each triangle doubles the count.
#[test]
fn a_graph_that_is_no_tree() {
    let mut edges = Vec::new();
    for parent in 0..100 {
        let [a, b, c] = [parent, 2 * parent + 1, 2 * parent + 2].map(|node| node * 37 % 201);
        edges.extend([[a, b], [a, c], [b, c]]);
    }
    assert_eq!(colourings(201, edges).count(), BigUint::from(3_u8) << 100);
}

#[test]
fn words_that_are_given_one_after_another() {
    let mut problem = Problem::default();
    let [a, b, c] = [(); 3].map(|()| {
        let bits = columns(&mut problem, 40, &Ranges::range(0, 1));
        let places = (0..)
            .zip(bits)
            .map(|(place, bit)| Addend::new(1 << place, bit));
        problem.terms.linear(&Vec::from_iter(places), 0)
    });
    let terms = &mut problem.terms;
    let sum = terms.linear(&[Addend::new(1, a), Addend::new(1, b)], 0);
    let modulus = terms.constant(1 << 40);
    let wrapped = terms.binary(Binary::Mod, sum, modulus);
    let is_sum = terms.equal(wrapped, c);
    problem.require(is_sum);
    let mdd = built_cheaply(plan::with_carries(problem));
    assert_eq!(mdd.count(), BigUint::from(1_u8) << 80);
}

/// Different columns, of which the last three have two values between them.
#[test]
fn the_scout_ends_a_build_that_plain_unfolding_would_never_finish() {
    let mut problem = Problem::default();
    let mut all = columns(&mut problem, 40, &Ranges::range(1, 60));
    all.extend(columns(&mut problem, 3, &Ranges::range(61, 62)));
    for (index, &later) in all.iter().enumerate() {
        for &earlier in &all[..index] {
            let differ = problem.terms.differ(earlier, later);
            problem.require(differ);
        }
    }
    let orders = [problem.column_order()];
    let budget = Options::default().budget();
    let mdd = threads::deep(|| topdown::build(&problem, &orders, None, &budget)).unwrap();
    assert!(mdd.is_empty());
}

/// Paths that never go below their start and end on it: the Catalan number.
#[test]
fn a_running_total_that_is_summed_anew_for_each_step() {
    let mut problem = Problem::default();
    let steps = columns(&mut problem, 300, &Ranges::from_iter([(-1, -1), (1, 1)]));
    let steps = Vec::from_iter(steps.into_iter().map(|step| Addend::new(1, step)));
    for length in 1..=300 {
        let height = problem.terms.linear(&steps[..length], 0);
        let most = if length == 300 { 0 } else { 300 };
        let is_allowed = problem.terms.within(height, &Ranges::range(0, most));
        problem.require(is_allowed);
    }
    let product = |factors: RangeInclusive<u32>| factors.map(BigUint::from).product::<BigUint>();
    let catalan = product(152..=300) / product(1..=150);
    assert_eq!(built_cheaply(problem).count(), catalan);
}

/// Two arrays differ in each place, which takes few nodes only in an order that pairs them.
#[test]
fn two_threads_pick_the_order_that_one_thread_does() {
    let mut problem = Problem::default();
    let values = columns(&mut problem, 60, &Ranges::range(1, 30));
    for index in 0..30 {
        let differ = problem.terms.differ(values[index], values[index + 30]);
        problem.require(differ);
    }
    let apart = problem.column_order();
    let paired = Vec::from_iter((0..30).flat_map(|index| [index, index + 30]));
    let budget = Options::default().budget();
    for orders in [[apart.clone(), paired.clone()], [paired.clone(), apart]] {
        for round in [Portfolio::round, Portfolio::round_on_two_threads] {
            let portfolio = Portfolio::new(&problem, &orders, &budget).unwrap();
            let mut portfolio = portfolio.with_short_turns();
            let mdd = threads::deep(|| {
                repeat_with(|| round(&mut portfolio).unwrap()).find_map(|mdd| mdd)
            })
            .unwrap();
            assert!(portfolio.favourite_work() > 0, "one round was enough");
            assert_eq!(mdd.order(), paired);
            assert_eq!(mdd.count(), BigUint::from(30_u32 * 29).pow(30));
        }
    }
}
