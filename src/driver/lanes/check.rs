//! Holds what a solver has printed against the original model.

use std::time::Duration;

use super::Port;
use super::run::UNSATISFIABLE;
use crate::minizinc::evaluate::{Given, Printed, Verdict};
use crate::minizinc::flatzinc::Document;

impl Port<'_> {
    /// Why the solution `text` is none, if the evaluator can show that with a search of `steps`.
    /// It also returns the steps that it took.
    pub(super) fn check(&self, text: &str, steps: u64) -> (Option<String>, u64) {
        let Some(given) = self.given(text) else {
            return (Some(OUTSIDE.into()), 0);
        };
        let (verdict, steps) = self.stage.evaluator().complete_within(&given, steps);
        (self.fault(&verdict), steps)
    }

    /// The same, with the solver to decide what the evaluator cannot, however long that takes.
    pub(super) fn check_fully(&self, text: &str, steps: u64) -> Option<String> {
        let Some(given) = self.given(text) else {
            return Some(OUTSIDE.into());
        };
        match self.stage.evaluator().complete_within(&given, steps).0 {
            Verdict::Holds(solution) if !solution.has_passed_over => None,
            verdict @ Verdict::Violated { .. } => self.fault(&verdict),
            Verdict::Holds(_) | Verdict::Undecided => {
                let status = self.ask_solver(&given.numbers, Duration::MAX, drop);
                (status == Some(UNSATISFIABLE)).then(|| "the solver itself refutes".into())
            }
        }
    }

    /// There are none if a value differs from a constant of the model.
    fn given(&self, text: &str) -> Option<Given> {
        let printed = Printed::read(text);
        let mut given = self.stage.outputs().given(&printed)?;
        let hidden = self.stage.hidden_objective;
        let value = hidden.and_then(|name| printed.number(name));
        given.numbers.extend(self.problem().objective().zip(value));
        Some(given)
    }

    /// What follows "a solution that" in a sentence.
    fn fault(&self, verdict: &Verdict) -> Option<String> {
        let &Verdict::Violated { constraint } = verdict else {
            return None;
        };
        let shown = constraint.and_then(|number| shown(self.problem().document, number));
        Some(shown.map_or(OUTSIDE.into(), |shown| format!("violates `{shown}`")))
    }
}

const OUTSIDE: &str = "is outside a variable's domain";
/// A longer constraint is cut in a message.
const MOST_CHARACTERS: usize = 80;

/// A constraint that a declaration implies has no text.
fn shown(document: &Document<'_>, constraint: usize) -> Option<String> {
    let text = document.layout.constraints[constraint]?;
    let call = &document.text[text.item.start as usize..text.annotations as usize];
    let call = call.trim_start_matches("constraint").trim();
    Some(match call.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &call[..end]),
        None => call.to_owned(),
    })
}
