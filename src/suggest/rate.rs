//! Rates a candidate by the signs in Dekker et al., "Auto-tabling for subproblem presolving in MiniZinc" (2017): few
//! arguments, an argument used more than once, local variables, a variable of the objective, and a moderate number of
//! solutions. A table pays where the body's own constraints propagate less than it does.

use super::Suggestion;
use crate::base::error::counted;
use crate::front::predicate::Predicate;
use crate::source::Source;
use crate::tabling::{Built, Outcome};

/// Up to this many columns are few.
const FEW_COLUMNS: usize = 6;
/// Up to this many tuples are a moderate number.
const MODERATE_TUPLES: u32 = 10_000;
/// A diagram with more edges than this for each part of the body costs more to propagate than it is likely to save.
const EDGES_PER_PART: usize = 250;
/// This many signs make a good candidate.
const ENOUGH_SIGNS: f64 = 3.0;

pub(super) fn rate(source: &Source, predicate: &Predicate, outcomes: &[Outcome]) -> Suggestion {
    let mut suggestion = Suggestion {
        item: predicate.item,
        predicate: source.name(predicate.item).to_owned(),
        file: source.file(predicate.item).path.display().to_string(),
        line: source.line(predicate.item),
        calls: outcomes.iter().map(|outcome| outcome.group.calls).sum(),
        relations: outcomes.len(),
        ..Suggestion::default()
    };
    let built: Result<Vec<(&Outcome, &Built)>, _> = outcomes
        .iter()
        .map(|outcome| outcome.built.as_ref().map(|built| (outcome, built)))
        .collect();
    let (outcome, mdd) =
        match built.map(|built| built.into_iter().max_by_key(|(_, built)| built.mdd.edges())) {
            Ok(Some((outcome, built))) => (outcome, &built.mdd),
            Ok(None) => {
                return Suggestion {
                    reason: "the model never calls it on variables".into(),
                    score: -3.0,
                    ..suggestion
                };
            }
            Err(stop) if stop.is_limit() => {
                return Suggestion {
                    reason: "its relation is too large to build in a short trial".into(),
                    score: -2.0,
                    ..suggestion
                };
            }
            Err(stop) => {
                return Suggestion {
                    reason: format!("it cannot be tabled: {stop}"),
                    score: -2.0,
                    ..suggestion
                };
            }
        };
    let (body, tuples, edges) = (outcome.layout.body, mdd.count(), mdd.edges());
    (suggestion.arity, suggestion.tuples, suggestion.nodes) = (
        Some(mdd.arity()),
        Some(tuples.to_string()),
        Some(mdd.nodes()),
    );
    (suggestion.body_constraints, suggestion.body_locals) =
        (Some(body.constraints), Some(body.locals));
    let objections = [
        (
            mdd.widths().iter().all(|&width| width <= 1),
            "it only narrows domains, which the body does as well",
        ),
        (
            is_one_library_call(source, predicate),
            "the body is one global constraint already, which a solver propagates natively",
        ),
        (
            body.constraints <= 1 && body.locals == 0,
            "the body is one constraint already, which a solver propagates natively",
        ),
        (
            body.reused == 0 && body.locals == 0,
            "its constraints share no variable, so a table would propagate no more",
        ),
        (
            edges > EDGES_PER_PART * (body.constraints + body.locals + 4),
            "its diagram is far larger than its body",
        ),
    ];
    if let Some((_, objection)) = objections.into_iter().find(|objection| objection.0) {
        return Suggestion {
            reason: objection.into(),
            score: -1.0,
            ..suggestion
        };
    }
    let signs = [
        (mdd.arity() <= FEW_COLUMNS, "few arguments".to_owned()),
        (
            body.reused > 0,
            format!("{} used more than once", counted(body.reused, "argument")),
        ),
        (body.free_locals > 0, "local variables to search for".into()),
        (
            body.locals > body.free_locals,
            "intermediate results".into(),
        ),
        (
            outcomes
                .iter()
                .any(|outcome| outcome.group.touches_objective),
            "a variable of the objective".into(),
        ),
        (
            tuples <= MODERATE_TUPLES.into(),
            "a moderate number of solutions".into(),
        ),
        (
            tuples > MODERATE_TUPLES.into() && tuples > (100 * edges).into(),
            "a diagram far smaller than its table".into(),
        ),
    ];
    let signs: Vec<String> = signs
        .into_iter()
        .filter(|sign| sign.0)
        .map(|sign| sign.1)
        .collect();
    // Among equals, the one that replaces the most with the least goes first.
    let saving =
        (body.constraints + body.locals) as f64 / (body.constraints + body.locals + edges) as f64;
    let is_reified = outcomes.iter().all(|outcome| !outcome.group.has_root_call);
    let reason = signs.join(", ")
        + if is_reified {
            "; but all its calls are reified, which weakens a table"
        } else {
            ""
        };
    let score = signs.len() as f64 - f64::from(u8::from(is_reified));
    let reason = if score >= ENOUGH_SIGNS {
        reason
    } else {
        format!(
            "too little speaks for it: {}",
            if signs.is_empty() { "nothing" } else { &reason }
        )
    };
    Suggestion {
        good: score >= ENOUGH_SIGNS,
        score: ((score + saving) * 100.0).round() / 100.0,
        reason,
        ..suggestion
    }
}

/// Whether the body is a single call of a library predicate on the arguments as they are.
fn is_one_library_call(source: &Source, predicate: &Predicate) -> bool {
    let (file, Some(body)) = (
        source.file(predicate.item),
        source
            .function(predicate.item)
            .and_then(|function| function.body.clone()),
    ) else {
        return false;
    };
    let is_call = body.len() > 2 && file.word(body.start + 1) == "(";
    let is_library = |name: &str| {
        source.named(name).is_empty()
            && !["forall", "exists", "xorall", "iffall", "clause", "not"].contains(&name)
    };
    let is_alone = || {
        file.partner(body.start + 1) + 1 == body.end
            || file.word(file.partner(body.start + 1) + 1) == "::"
    };
    let computes = || {
        body.clone()
            .any(|token| ["+", "-", "*", "div", "mod", "abs"].contains(&file.word(token)))
    };
    is_call && file.name(body.start).is_some_and(is_library) && is_alone() && !computes()
}
