//! Look-ahead, frontier states and carries against brute force, in every engine.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::formula::{self, Formula};
use crate::base::options::{Options, SatSolver};
use crate::base::ranges::{INF, Ranges};
use crate::build::engine::unfold::{Board, Lookahead, Unfolding};
use crate::build::engine::{bdd, plan, prepare, sat, shape};
use crate::build::problem::graph::{Link, Vertex};
use crate::build::problem::terms::{Addend, Fold, Term, Terms, View};
use crate::build::problem::{Problem, Var};
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::{Connective, Gauge};

#[derive(Clone, Debug)]
struct Case {
    domains: Vec<Ranges>,
    /// The variables of the columns, in the order of the levels.
    columns: Vec<usize>,
    constraints: Vec<Formula>,
}

fn cases(
    domains: Vec<impl Strategy<Value = Ranges>>,
    constraints: impl Strategy<Value = Vec<Formula>>,
) -> impl Strategy<Value = Case> {
    let variables = domains.len();
    let shuffled = Just(Vec::from_iter(0..variables)).prop_shuffle();
    let parts = (domains, shuffled, select(vec![0, 0, 1, 2]), constraints);
    parts.prop_map(|(domains, shuffled, locals, constraints)| Case {
        domains,
        columns: shuffled[locals..].to_vec(),
        constraints,
    })
}

impl Case {
    fn points(&self) -> Vec<Vec<i64>> {
        let mut points = vec![Vec::new()];
        for domain in &self.domains {
            let longer = points.iter().flat_map(|point| {
                domain
                    .values()
                    .map(move |value| [&point[..], &[value]].concat())
            });
            points = longer.collect();
        }
        points
    }

    fn holds_at(&self, point: &[i64]) -> bool {
        self.constraints.iter().all(|truth| truth.value(point) == 1)
    }

    fn tuples(&self) -> Vec<Vec<i64>> {
        let solutions = self
            .points()
            .into_iter()
            .filter(|point| self.holds_at(point));
        let tuples = solutions.map(|point| self.columns.iter().map(|&var| point[var]).collect());
        Vec::from_iter(BTreeSet::from_iter(tuples))
    }

    fn problem(&self) -> Problem {
        let mut problem = Problem::default();
        for domain in &self.domains {
            problem.declare(domain.clone());
        }
        problem.columns = self.columns.iter().copied().map(Var::new).collect();
        for constraint in &self.constraints {
            let truth = constraint.term(&mut problem);
            problem.require(truth);
        }
        problem.merge_tests();
        problem
    }

    /// Checks every way to build `problem`, and returns the number of tuples.
    fn check(&self, problem: &Problem) -> usize {
        let expected = self.tuples();
        let budget = Options::default().budget();
        let order = Vec::from_iter(0..self.columns.len());
        let mut built = Vec::new();
        for mut layout in plan::rival_layouts(problem, &order, &budget).unwrap() {
            built.push(unfold(&mut layout, None));
            for max_listed in [0, 3, 1000] {
                let board = Board::default();
                built.push(unfold(&mut layout, Some((max_listed, board.clone()))));
                built.push(shared(&mut layout, max_listed, &board));
            }
        }
        built.push(bdd::build(problem, &order, &budget).unwrap());
        built.push(sat::build(problem, &order, SatSolver::Varisat, &budget).unwrap());
        assert_eq!(Vec::from_iter(built[0].tuples()), expected);
        for (way, mdd) in built.iter().enumerate() {
            assert_eq!(mdd, &built[0], "way {way}");
        }
        expected.len()
    }

    fn prepared(&self) -> Problem {
        prepare(self.problem(), &Options::default().budget()).unwrap()
    }
}

fn unfold(layout: &mut Problem, lookahead: Option<(usize, Board)>) -> Mdd {
    let mut unfolding = Unfolding::of(layout);
    if let Some((max_listed, board)) = lookahead {
        let lookahead = Lookahead::new(layout, max_listed, Default::default(), board).unwrap();
        unfolding = unfolding.with_lookahead(lookahead);
    }
    let mut meter = Options::default().budget().meter();
    unfolding.run(&mut layout.terms, &mut meter).unwrap()
}

/// The union of two walks, each of which finds half of the paths on `board` taken by the other.
fn shared(layout: &mut Problem, max_listed: usize, board: &Board) -> Mdd {
    let [first, second] = board.dealt();
    let first = unfold(layout, Some((max_listed, first)));
    let second = unfold(layout, Some((2, second)));
    let gauge = &mut Gauge::new(&Options::default().budget());
    let union = first.product_with_like(Connective::Or, &second, gauge);
    union.unwrap()
}

#[test]
fn walks_that_share_a_build_each_make_a_part() {
    let case = Case {
        domains: vec![Ranges::range(0, 3); 3],
        columns: vec![0, 1, 2],
        constraints: Vec::new(),
    };
    let mut layout = case.problem();
    let board = Board::default();
    let whole = unfold(&mut layout, Some((16, board.clone())));
    let parts = board.dealt().map(|it| unfold(&mut layout, Some((16, it))));
    assert_eq!(whole.count(), 64_u8.into());
    assert!(parts.iter().any(|part| part.count() < whole.count()));
}

/// Runs `check` on `count` cases, or on `MDDC_SEEDS` of them. It has to return true for a fifth.
fn property(count: u32, cases: impl Strategy<Value = Case>, check: impl Fn(&Case) -> bool) {
    let asked = std::env::var("MDDC_SEEDS")
        .ok()
        .and_then(|seeds| seeds.parse().ok());
    let count = asked.unwrap_or(count);
    let mut runner = TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(1),
        cases: count,
        failure_persistence: None,
        ..Config::default()
    });
    let telling = Cell::new(0);
    let outcome = runner.run(&cases, |case| {
        telling.set(telling.get() + u32::from(check(&case)));
        Ok(())
    });
    outcome.unwrap();
    assert!(
        telling.get() >= count / 5,
        "only {} of {count} cases tell",
        telling.get()
    );
}

fn booleans(count: usize) -> Vec<Just<Ranges>> {
    vec![Just(Ranges::range(0, 1)); count]
}

#[test]
fn arithmetic_and_logic() {
    let small = vec(-2..6_i64, 2..6).prop_map(Ranges::from_iter);
    let cases = cases(vec![small; 5], vec(formula::truth(5), 1..4));
    property(300, cases, |case| case.check(&case.prepared()) > 1);
}

/// One domain is too wide for the solver to keep its holes.
#[test]
fn a_wide_domain() {
    let wide = Ranges::from_iter([(-70, -3), (0, 0), (2, 75)]);
    let domains = [wide, Ranges::range(-1, 2), Ranges::range(0, 3)];
    let cases = cases(domains.map(Just).to_vec(), vec(formula::truth(3), 1..4));
    property(100, cases, |case| case.check(&case.prepared()) > 1);
}

#[test]
fn graphs_that_hold_or_fail() {
    let test = (formula::graph(8), 0..4_i64)
        .prop_map(|(graph, draw)| vec![graph.within(Ranges::single(draw.min(1)))]);
    property(200, cases(booleans(8), test), |case| {
        case.check(&case.prepared()) > 2
    });
}

/// Some links are chosen from the start, as where every vertex has to be in the graph.
#[test]
fn a_sweep_of_the_frontier() {
    let parts = (
        formula::graph(8),
        vec((0..5_u32, 0..5_u32), 0..4),
        formula::truth(8),
    );
    let constraints = parts.prop_map(|(mut graph, chosen, other)| {
        if let Formula::Graph(shape, links) = &mut graph {
            let loops_at = chosen.iter().map(|&(vertex, _)| (vertex, vertex));
            let ends = chosen.iter().copied().take(1).chain(loops_at);
            links.extend(ends.map(|(from, to)| Link {
                from: Vertex::from_raw(from),
                to: Vertex::from_raw(to),
                truth: Formula::Const(1),
            }));
            links.retain(|link| shape.allows_loops() || !link.is_loop());
        }
        let is_excused = Formula::Var(0).within(Ranges::single(0));
        vec![graph, Formula::Fold(Fold::Or, vec![other, is_excused])]
    });
    let without_locals = cases(booleans(8), constraints).prop_map(|mut case| {
        let locals = Vec::from_iter((0..8).filter(|var| !case.columns.contains(var)));
        case.columns.extend(locals);
        case
    });
    property(1000, without_locals, |case| {
        let orders = [Vec::from_iter(0..8)];
        let budget = Options::default().budget();
        let swept = shape::build(&case.prepared(), &orders, false, 0.0, &budget).unwrap();
        swept.is_some_and(|mdd| {
            assert_eq!(Vec::from_iter(mdd.tuples()), case.tuples());
            !mdd.is_empty()
        })
    });
}

fn evaluate(terms: &Terms, term: Term, point: &[i64]) -> i64 {
    match terms.view(term).map(|child| evaluate(terms, child, point)) {
        View::Var(var) => point[var.index()],
        view => view.bounds(|value| (value, value)).0,
    }
}

/// The SAT engine encodes what it sees of a graph that is half decided.
#[test]
fn the_view_of_a_frontier_means_what_the_frontier_does() {
    let graphs = cases(booleans(8), formula::graph(8).prop_map(|graph| vec![graph]));
    property(100, graphs, |case| {
        let mut problem = case.problem();
        let terms = &mut problem.terms;
        let whole = terms.and(&problem.constraints);
        for point in case.points() {
            let mut rest = whole;
            for (var, &value) in problem.domains.indices().zip(&point) {
                let piece = terms.piece(var, (value, value));
                rest = terms.assign(rest, piece);
                assert_eq!(
                    evaluate(terms, rest, &point),
                    i64::from(case.holds_at(&point))
                );
            }
        }
        whole != Term::TRUE
    });
}

#[test]
fn sums_of_digits() {
    let sets = [(0, 0), (0, 0), (-INF, 0), (3, INF), (-2, 5)].map(|(lo, hi)| Ranges::range(lo, hi));
    let test =
        (formula::addition(5), select(sets.to_vec())).prop_map(|(sum, set)| vec![sum.within(set)]);
    property(60, cases(booleans(10), test), |case| {
        let whole = case.prepared();
        let split = plan::with_carries(whole.clone());
        case.check(&split) > 1 && split.domains.len() > whole.domains.len()
    });
}

#[test]
fn a_sum_for_each_prefix() {
    let addends = vec((select(vec![-2, -1, 1, 1, 3]), 0..9_u8), 11);
    let sets = vec((-12..1_i64, 3..14_i64), 10);
    let tests = (addends, sets).prop_map(|(addends, sets)| {
        let addends = Vec::from_iter((0..).zip(addends).map(|(var, (factor, kind))| {
            let both = Formula::Fold(Fold::Max, vec![Formula::Var(var), Formula::Var(10)]);
            Addend::new(factor, if kind == 0 { both } else { Formula::Var(var) })
        }));
        let prefixes = (2..).map(|length| Formula::Sum(addends[..length].to_vec()));
        let tests = sets.into_iter().zip(prefixes);
        Vec::from_iter(tests.map(|((lo, hi), sum)| {
            let test = sum.within(Ranges::from_iter([(lo, -1), (1, hi)]));
            let is_excused = Formula::Var(0).within(Ranges::single(1));
            Formula::Fold(Fold::Or, vec![test, is_excused])
        }))
    });
    let in_order = cases(booleans(11), tests).prop_map(|mut case| {
        case.columns.sort_unstable();
        case
    });
    property(30, in_order, |case| {
        let problem = case.prepared();
        let order = Vec::from_iter(0..case.columns.len());
        let budget = Options::default().budget();
        let layouts = plan::rival_layouts(&problem, &order, &budget).unwrap();
        case.check(&problem) > 1 && layouts[0].domains.len() > problem.domains.len()
    });
}
