//! The check against lowerings that are wrong on purpose. These tests need `minizinc`.

use super::decide::Diagram;
use crate::annotated::extract;
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::predicate::predicates;
use crate::annotated::extract::probe::Bodies;
use crate::annotated::rounds::{self, Task};
use crate::annotated::verify::{Checker, HeadStart, Script, Tools, Verdict};
use crate::base::error::Result;
use crate::base::options::{Emit, Input, Options, Verify};
use crate::build::problem::Problem;
use crate::build::problem::terms::{Addend, Binary, Term, Terms, View};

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

/// The check's verdict on each diagram that is built from the wrong lowering.
fn verdicts(task: &Task<'_>, slip: Slip) -> Result<Vec<Outcome<Verdict>>> {
    let submodels = task.submodels()?;
    let script = &Script::new(task.extractor, task.predicate, task.groups, &submodels).unwrap();
    let tools = &Tools::new(task.extractor.minizinc, task.budget);
    task.each_group(submodels, |mut job| {
        lower_again(&mut job.submodel.subproblem.problem, slip);
        let claim = Diagram::build(&job, Emit::Table)?.claim(script, &job)?;
        let checker = Checker { script, tools };
        Ok(checker
            .check(&[claim], Verify::Sample, HeadStart::default())
            .remove(0))
    })
}

/// What the check has against the one relation of `model`, if anything.
fn objection(model: &str, slip: Slip) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.mzn");
    std::fs::write(&path, model).unwrap();
    let options = Options::default();
    let results = extract::with(&Input::new([path]), &options, |extractor| {
        let predicates = predicates(extractor.source, &options)?;
        let turn = |task: &Task<'_>| verdicts(task, slip);
        rounds::run(extractor, &predicates, &options, Bodies::Replaced, &turn)
    });
    let outcomes = results.unwrap().outcomes;
    let verdict = outcomes[0][0].result.as_ref().unwrap();
    verdict.objection().map(ToString::to_string)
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
