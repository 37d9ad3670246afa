//! Random problems of the shapes for which the engines have a plan of their own.

use mddc::{Options, Order, Relation};
use proptest::array::uniform;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::harness::{check_cases, engines};
use crate::oracle::{Arg, Builtin, COMPARISONS, Kind, Mode, Problem, Role};
use crate::random::{constants, role};

fn builtin(names: &'static [&'static str]) -> impl Strategy<Value = Builtin> + Clone {
    select(names).prop_map(Builtin::named)
}

/// `next = operation(factors[0] * carried + factors[1] * digit, divisor)`.
#[derive(Clone, Debug)]
struct Link {
    lowest_digit: i64,
    digit_role: Role,
    factors: [i64; 2],
    operation: Builtin,
    divisor: i64,
}

fn link() -> impl Strategy<Value = Link> {
    let operation = builtin(&["int_mod", "int_div", "int_min"]);
    let factors = [1..=2_i64, -2..=2];
    let parts = (0..=1_i64, role(0.5), factors, operation, 2..=5_i64);
    parts.prop_map(
        |(lowest_digit, digit_role, factors, operation, divisor)| Link {
            lowest_digit,
            digit_role,
            factors,
            operation,
            divisor,
        },
    )
}

/// Links that are `None` are left out. Only shrinking makes those.
fn chain(links: Vec<Option<Link>>) -> Problem {
    let mut problem = Problem::default();
    let mut carried = Arg::Int(1);
    for link in links.into_iter().flatten() {
        let digits = link.lowest_digit..=link.lowest_digit + 1;
        let digit = problem.declare(Kind::Int, digits, link.digit_role);
        let sum = problem.declare(Kind::Int, -6..=9, Role::Local);
        let next = problem.declare(Kind::Int, -3..=3, Role::Local);
        let factors = Arg::ints([link.factors[0], link.factors[1], -1]);
        let terms = Arg::Array(vec![carried, digit, sum.clone()]);
        let equation = vec![factors, terms, Arg::Int(0)];
        problem.post(Builtin::named("int_lin_eq"), Mode::Holds, equation);
        let step = vec![sum, Arg::Int(link.divisor), next.clone()];
        problem.post(link.operation, Mode::Holds, step);
        carried = next;
    }
    if let Some(result) = problem.variables.last_mut() {
        result.role = Role::Column;
    }
    problem
}

/// Always something when it is drawn, but it can shrink to nothing.
fn removable<S: Strategy>(part: S) -> impl Strategy<Value = Option<S::Value>> {
    (proptest::bool::weighted(1.0), part).prop_map(|(stays, part)| stays.then_some(part))
}

/// Long chains of definitions, which the plan cuts.
#[test]
fn random_chains() {
    let chains = vec(removable(link()), 14).prop_map(chain);
    let with_tuples = check_cases(chains, 20, |problem| problem.check() > 1);
    assert!(with_tuples.some > with_tuples.all / 3);
}

/// A Boolean that says how a local compares with a constant.
#[derive(Clone, Debug)]
struct Cell {
    comparison: Builtin,
    role: Role,
}

/// Three locals, and two constraints among them.
fn related_locals() -> impl Strategy<Value = Problem> {
    let comparison = builtin(&["int_lin_le", "int_lin_ne", "int_lin_eq", "int_lt"]);
    let call = (comparison, constants(), vec(0..4_usize, 3));
    vec(call, 2).prop_map(|calls| {
        let mut problem = Problem::default();
        let mut operands = Vec::new();
        for hole in [0, 3, 6] {
            let domain = (0..9).filter(|&value| value != hole);
            operands.push(problem.declare(Kind::Int, domain, Role::Local));
        }
        operands.push(Arg::Int(1));
        for (comparison, constants, mut picks) in calls {
            problem.call(comparison, Mode::Holds, &constants, |_, _| {
                operands[picks.pop().unwrap()].clone()
            });
        }
        problem
    })
}

fn with_cells(mut problem: Problem, cells: Vec<Option<Cell>>) -> Problem {
    for (index, cell) in cells.into_iter().enumerate() {
        let Some(cell) = cell else { continue };
        let truth = problem.declare(Kind::Bool, [], cell.role);
        let args = vec![Arg::Var(index % 3), Arg::Int(index as i64 / 3), truth];
        problem.post(cell.comparison, Mode::Reified, args);
    }
    problem
}

/// Locals that many cells compare with constants, which the plan splits into thresholds.
#[test]
fn random_thresholds() {
    let cell = (builtin(&["int_le", "int_gt", "int_eq"]), role(0.6));
    let cell = cell.prop_map(|(comparison, role)| Cell { comparison, role });
    let parts = (vec(removable(cell), 24), related_locals());
    let problems = parts.prop_map(|(cells, problem)| with_cells(problem, cells));
    let with_tuples = check_cases(problems, 30, |problem| problem.check() > 1);
    assert!(with_tuples.some > with_tuples.all / 3);
}

/// Eight columns, each compared with the one that lies four further on.
fn far_pairs(comparisons: [Builtin; 4]) -> Problem {
    let mut problem = Problem::default();
    let columns = [0; 8].map(|_| problem.declare(Kind::Int, 0..3, Role::Column));
    for (index, comparison) in comparisons.into_iter().enumerate() {
        let pair = vec![columns[index].clone(), columns[index + 4].clone()];
        problem.post(comparison, Mode::Holds, pair);
    }
    problem
}

/// Checks the relation in the order that mddc chooses, and says whether that is another order.
fn is_reordered(problem: &Problem) -> bool {
    let flatzinc = problem.flatzinc();
    let automatic = Relation::from_flatzinc(&flatzinc, &Options::default()).unwrap();
    for (name, mut options) in engines() {
        let in_argument_order = Relation::from_flatzinc(&flatzinc, &options).unwrap();
        assert!(automatic.mdd().nodes() <= in_argument_order.mdd().nodes());
        options.order = Order::Auto;
        let relation = Relation::from_flatzinc(&flatzinc, &options).unwrap();
        assert_eq!(relation, automatic, "{name}");
    }
    let mut tuples: Vec<_> = automatic.mdd().tuples().collect();
    tuples.sort();
    assert_eq!(tuples, problem.tuples());
    !automatic.mdd().order().is_sorted()
}

#[test]
fn automatic_order_keeps_the_relation_and_is_never_larger() {
    let problems = uniform(select(COMPARISONS)).prop_map(far_pairs);
    let reordered = check_cases(problems, 20, is_reordered);
    assert!(reordered.some > reordered.all / 2);
}
