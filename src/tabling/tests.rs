//! The check against lowerings that are wrong on purpose. These tests need `minizinc`.

use super::{Job, run};
use crate::front::predicate::predicates;
use crate::front::probe::Bodies;
use crate::front::{self, Halt};
use crate::options::{Input, Options};
use crate::problem::Problem;
use crate::problem::terms::{Addend, Binary, Term, Terms, View};

/// What a wrong lowering makes of an operation.
type Slip = fn(&mut Terms, View) -> Term;

/// Lowers everything as it should be.
fn faithful(terms: &mut Terms, view: View) -> Term {
    terms.build(view)
}

/// Gives a remainder the sign of the divisor, as many languages do and MiniZinc does not.
fn floored_remainder(terms: &mut Terms, view: View) -> Term {
    let View::Binary(Binary::Mod, _, divisor) = view else {
        return terms.build(view);
    };
    let truncated = terms.build(view);
    let shifted = terms.linear(&[Addend::new(1, truncated), Addend::new(1, divisor)], 0);
    terms.binary(Binary::Mod, shifted, divisor)
}

/// Lets each test of a range pass one more value.
fn off_by_one(terms: &mut Terms, view: View) -> Term {
    let View::In(subject, set) = view else {
        return terms.build(view);
    };
    let beyond = set.bounds().1 + 1;
    terms.within(subject, &set.union(&[(beyond, beyond)]))
}

fn lower_again(problem: &mut Problem, slip: Slip) {
    let listing = problem.terms.listing(&problem.constraints);
    let mut images = listing.per_term(Term::ZERO);
    for (position, entry) in listing.entries.iter_enumerated() {
        images[position] = match &entry.view {
            View::Var(_) => entry.term,
            view => slip(&mut problem.terms, view.map(|child| images[child])),
        };
    }
    problem.constraints.clear();
    for &root in &listing.roots {
        problem.require(images[root]);
    }
}

fn build_with(mut job: Job<'_>, slip: Slip) -> Result<(), Halt> {
    lower_again(&mut job.submodel.subproblem.problem, slip);
    job.build().map(|_| ())
}

/// Why the one predicate of `model` keeps its body, if it does.
fn objection(model: &str, slip: Slip) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.mzn");
    std::fs::write(&path, model).unwrap();
    let options = Options::default();
    let tabling = front::with(&Input::new([path]), &options, |front| {
        let predicates = predicates(front.source, &options)?;
        run(front, &predicates, &options, Bodies::Replaced, &|job| {
            build_with(job, slip)
        })
    });
    let outcome = &tabling.unwrap().outcomes[0][0];
    outcome.result.as_ref().err().map(ToString::to_string)
}

#[track_caller]
fn assert_caught(model: &str, slip: Slip) -> String {
    assert_eq!(objection(model, faithful), None);
    let reason = objection(model, slip).expect("the wrong relation was used");
    assert!(reason.contains("failed the check"), "{reason}");
    reason
}

#[test]
fn a_wrong_remainder_is_caught_with_a_tuple() {
    let reason = assert_caught(
        "predicate p(var int: a, var int: b) :: presolve(autotable) = a mod 3 = b;
         var -1..4: x; var 0..2: y; constraint p(x, y);",
        floored_remainder,
    );
    let tuple = "the relation has (a = -1, b = 2), for which the body is false";
    assert!(reason.contains(tuple), "{reason}");
}

#[test]
fn a_bound_that_is_off_by_one_is_caught_among_vastly_many_tuples() {
    assert_caught(
        "predicate p(array[int] of var int: a) :: presolve(autotable) =
           sum(i in 1..30)((i mod 7 + 1) * a[i]) <= 100;
         array[1..30] of var 0..4: x; constraint p(x);",
        off_by_one,
    );
}

#[test]
fn a_wrong_lowering_is_caught_behind_a_free_local() {
    assert_caught(
        "predicate p(var int: a, var int: b) :: presolve(autotable) =
           let { var -9..-1: t } in t mod 4 = a /\\ t * t <= b;
         var -3..3: x; var 0..90: y; constraint p(x, y);",
        floored_remainder,
    );
}

#[test]
fn a_wrong_lowering_is_caught_on_a_top_level_variable() {
    assert_caught(
        "var -5..5: g; var 0..2: x;
         function var int: rest(int: n) = g mod n;
         predicate p(var int: a) :: presolve(autotable) = rest(3) != a;
         constraint p(x);",
        floored_remainder,
    );
}
