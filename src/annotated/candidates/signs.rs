//! What speaks for and against tabling a predicate. A table pays where the body's own constraints
//! propagate less than it does.
//!
//! The signs are those of Dekker et al., "Auto-tabling for subproblem presolving in MiniZinc"
//! (2017): few arguments, an argument used more than once, local variables, a variable of the
//! objective, and a moderate number of solutions.

use super::Trial;
use super::rate::Largest;
use crate::annotated::extract::predicate::Predicate;
use crate::base::error::counted;
use crate::build::subproblem::Usage;
use crate::minizinc::source::Source;

/// Up to this many columns are few.
const FEW_COLUMNS: usize = 6;
/// Up to this many tuples are a moderate number.
const MODERATE_TUPLES: u32 = 10_000;
/// A diagram with more tuples than this for each edge is far smaller than its table.
const TUPLES_PER_EDGE: usize = 100;
/// A diagram with more edges than this for each part of the body costs more to propagate than it
/// is likely to save.
const EDGES_PER_PART: usize = 250;
/// The library's predicates that only combine other constraints.
const CONNECTIVES: [&str; 6] = ["forall", "exists", "xorall", "iffall", "clause", "not"];
const ARITHMETIC: [&str; 6] = ["+", "-", "*", "div", "mod", "abs"];

/// Why tabling would gain nothing, whatever the signs are.
pub(super) fn objection(
    source: &Source,
    predicate: &Predicate,
    trial: &Trial,
) -> Option<&'static str> {
    let Trial { mdd, body, advice } = trial;
    if mdd.widths().iter().all(|&width| width <= 1) {
        Some("it only narrows domains, which the body does as well")
    } else if is_one_library_call(source, predicate) {
        Some("the body is one global constraint already, which a solver propagates natively")
    } else if advice.as_ref().is_some_and(|advice| advice.pays) {
        None
    } else if body.constraints <= 1 && body.locals == 0 {
        Some("the body is one constraint already, which a solver propagates natively")
    } else if body.reused == 0 && body.locals == 0 {
        Some("its constraints share no variable, so a table would propagate no more")
    } else if mdd.edges() > EDGES_PER_PART * (body.constraints + body.locals + 4) {
        Some("its diagram is far larger than its body")
    } else {
        None
    }
}

pub(super) fn in_favour(relation: &Largest, usage: Usage) -> Vec<String> {
    let body = relation.body;
    let mut signs = Vec::new();
    if relation.arity <= FEW_COLUMNS {
        signs.push("few arguments".into());
    }
    if body.reused > 0 {
        signs.push(format!(
            "{} used more than once",
            counted(body.reused, "argument")
        ));
    }
    if body.free_locals > 0 {
        signs.push("local variables to search for".into());
    }
    if body.locals > body.free_locals {
        signs.push("intermediate results".into());
    }
    if usage.touches_objective {
        signs.push("a variable of the objective".into());
    }
    if relation.tuples <= MODERATE_TUPLES.into() {
        signs.push("a moderate number of solutions".into());
    } else if relation.tuples > (TUPLES_PER_EDGE * relation.edges).into() {
        signs.push("a diagram far smaller than its table".into());
    }
    signs
}

/// Whether the body is a single call of a library predicate on the arguments as they are.
fn is_one_library_call(source: &Source, predicate: &Predicate) -> bool {
    let file = source.file(predicate.item);
    let mut body = predicate.body(source);
    let Some(name) = file.name(body.start) else {
        return false;
    };
    if body.len() <= 2 || file.word(body.start + 1) != "(" {
        return false;
    }
    let after_call = file.partner(body.start + 1) + 1;
    let is_alone = after_call == body.end || file.word(after_call) == "::";
    let is_library = source.named(name).is_empty() && !CONNECTIVES.contains(&name);
    is_alone && is_library && !body.any(|token| ARITHMETIC.contains(&file.word(token)))
}
