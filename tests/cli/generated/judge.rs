//! Compiles a random model and says what came of it.
//!
//! The judge is MiniZinc 2.6.4 on the model without annotations. It has faults of its own, so there
//! are exceptions. Each needs evidence that MiniZinc is at fault, and has a cap in the tally.

use std::fmt;

use super::grammar::Demand;
use super::model::Model;
use crate::harness::{Folder, Run, Search, text_of};

pub enum Verdict {
    /// The output has the solutions of the original.
    Same(Evidence),
    /// With a line that shows why.
    Excepted(Exception, String),
    Failed(Failure),
}

/// How much a comparison shows.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub used_relation: bool,
    pub has_solutions: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exception {
    /// MiniZinc ends with an error on the original. So does mddc, or MiniZinc on the output.
    Rejected,
    /// 2.6.4 and 2.10 disagree on the original, and the output has the solutions of 2.10.
    JudgedByNewer,
    /// mddc said that MiniZinc miscompiles a membership test, which both versions do. With calls
    /// for those tests, the model was tabled and kept its solutions on 2.10.
    Rewritten,
    /// Both versions get the original wrong. Given as data, it accepts each solution that the
    /// output has gained, and refuses each that the output has lost.
    JudgedOnValues,
    /// The solutions are the same, but MiniZinc crashed on a submodel.
    Crashed,
    /// The solutions are the same, but the check refused a relation. On fixed values or with the
    /// standard library, MiniZinc 2.6.4 gets some bodies wrong. On 2.10 the relation passed.
    Disputed,
    /// The solutions are the same, but the check refused a relation on both versions. Unchecked, it
    /// gives the original's solutions too, so MiniZinc reads the body one way on variables and
    /// another on fixed values.
    TwoReadings,
    /// The solutions are the same, but a call used the body. That is right for a call that has no
    /// bearing on the model, which mddc does not see.
    FellThrough,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FailureKind {
    ExitCode,
    Kept,
    Difference,
    NoJudge,
}

pub struct Failure {
    pub kind: FailureKind,
    details: String,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.kind, self.details.replace('\n', " "))
    }
}

fn failed(kind: FailureKind, details: impl Into<String>) -> Verdict {
    Verdict::Failed(Failure {
        kind,
        details: details.into(),
    })
}

fn excepted(exception: Exception, details: &str) -> Verdict {
    Verdict::Excepted(exception, details.replace('\n', " "))
}

pub fn judge(model: &Model) -> Verdict {
    let folder = Folder::with(&model.text());
    let compiled = folder.try_compile(&format!("model.mzn {}", model.flags));
    if compiled.stderr.contains("miscompiles") && compiled.code == Some(0) {
        return judge_rewritten(model);
    }
    let reference = folder.reference_run(&model.text());
    match compiled.code {
        Some(0) => {}
        Some(1) if is_error(&reference) => return excepted(Exception::Rejected, error(&reference)),
        code => {
            return failed(
                FailureKind::ExitCode,
                format!("{code:?} {}", compiled.stderr),
            );
        }
    }
    let search = folder.search();
    if is_error(&reference) && is_error(&search.run) {
        return excepted(Exception::Rejected, error(&reference));
    }
    let is_unsatisfiable = reference.solutions().is_some_and(|all| all.is_empty());
    if is_unsatisfiable && is_error(&search.run) && has_rejected_constraint(model) {
        return excepted(Exception::Rejected, error(&search.run));
    }
    if reference.solutions().is_none() || reference.solutions() != search.run.solutions() {
        return judge_by_newer(model, &folder, &search, &reference);
    }
    compare(model, &folder, &search, &reference)
}

/// Whether MiniZinc refused a model. A search that ran out of time is no error.
fn is_error(run: &Run) -> bool {
    run.code != Some(0)
}

/// Whether MiniZinc refuses the original with one of its constraints alone. It stops flattening at
/// the first inconsistency, which can hide that.
fn has_rejected_constraint(model: &Model) -> bool {
    model.constraints.iter().any(|constraint| {
        let mut part = model.clone();
        part.constraints = vec![constraint.clone()];
        is_error(&Folder::new().reference_run(&part.text()))
    })
}

/// What a run printed from its first error on.
fn error(run: &Run) -> &str {
    &run.stderr[run.stderr.find("Error").unwrap_or(0)..]
}

/// `reference` is a complete search.
fn compare(model: &Model, folder: &Folder, search: &Search, reference: &Run) -> Verdict {
    if let Some(difference) = search.difference(reference) {
        return failed(FailureKind::Difference, difference);
    }
    if model.family.demand == Demand::Tabled {
        let relations = folder.relations();
        if let Some(kept) = relations.iter().find(|entry| entry["status"] != "tabled") {
            return judge_kept(model, text_of(kept, "reason"), reference);
        }
        if !search.calls.fallen.is_empty() {
            return excepted(Exception::FellThrough, &format!("{:?}", search.calls));
        }
    }
    Verdict::Same(Evidence {
        used_relation: !search.calls.tabled.is_empty(),
        has_solutions: !reference.all_solutions().is_empty(),
    })
}

/// For a predicate that had to be tabled, and kept its body for `reason`.
fn judge_kept(model: &Model, reason: &str, reference: &Run) -> Verdict {
    let is_refused = reason.contains("failed the check");
    if reason.contains("Assertion") {
        excepted(Exception::Crashed, reason)
    } else if is_refused && passes_on_newer(model) {
        excepted(Exception::Disputed, reason)
    } else if is_refused && holds_unchecked(model, reference) {
        excepted(Exception::TwoReadings, reason)
    } else {
        failed(FailureKind::Kept, reason)
    }
}

/// Whether the relations give the solutions of `reference` if nothing checks them.
fn holds_unchecked(model: &Model, reference: &Run) -> bool {
    let folder = Folder::with(&model.text());
    let relations = folder.compile(&format!("model.mzn --verify=off {}", model.flags));
    let is_tabled = relations.iter().all(|entry| entry["status"] == "tabled");
    is_tabled && folder.search().difference(reference).is_none()
}

fn passes_on_newer(model: &Model) -> bool {
    let folder = Folder::with(&model.text()).on_newer_minizinc();
    let relations = folder.compile(&format!("model.mzn {}", model.flags));
    relations.iter().all(|entry| entry["verified"] == "sample")
}

/// For an output whose solutions 2.6.4 did not confirm on the original.
fn judge_by_newer(model: &Model, folder: &Folder, search: &Search, older: &Run) -> Verdict {
    let newer = Folder::new().on_newer_minizinc();
    let mut reference = newer.reference_run(&model.text());
    if reference.solutions().is_none() {
        let details = format!("2.6.4: {} 2.10: {}", older.stderr, reference.stderr);
        return failed(FailureKind::NoJudge, details);
    }
    // The output runs on 2.6.4, so it may have that version's warnings.
    reference.stderr = older.stderr.clone();
    match compare(model, folder, search, &reference) {
        Verdict::Same(_) => excepted(Exception::JudgedByNewer, error(older)),
        Verdict::Failed(_) if is_right_on_values(&newer, search, &reference) => {
            excepted(Exception::JudgedOnValues, "")
        }
        failure => failure,
    }
}

/// Whether `search` differs from `reference`, but only where the original in `folder` takes its side
/// once all variables have values.
fn is_right_on_values(folder: &Folder, search: &Search, reference: &Run) -> bool {
    let (Some(found), Some(expected)) = (search.run.solutions(), reference.solutions()) else {
        return false;
    };
    let mut disputed = found.symmetric_difference(&expected);
    found != expected
        && disputed.all(|solution| folder.accepts(solution) == Some(found.contains(solution)))
}

fn judge_rewritten(model: &Model) -> Verdict {
    let text = model.with_calls_for_memberships().text();
    let mut folder = Folder::with(&text).on_newer_minizinc();
    folder.solver = "gecode";
    let compiled = folder.try_compile(&format!("model.mzn {}", model.flags));
    if compiled.code != Some(0) {
        return failed(FailureKind::ExitCode, compiled.stderr);
    }
    let reference = folder.reference_run(&text);
    if reference.solutions().is_none() {
        return failed(FailureKind::NoJudge, reference.stderr);
    }
    let search = folder.search();
    match compare(model, &folder, &search, &reference) {
        Verdict::Same(_) => excepted(Exception::Rewritten, ""),
        Verdict::Failed(_) if is_right_on_values(&folder, &search, &reference) => {
            excepted(Exception::JudgedOnValues, "")
        }
        failure => failure,
    }
}
