//! Holds `out.mzn` against the model without its annotations.

use std::collections::BTreeSet;

use serde_json::Value;

use super::watch::{Calls, watched};
use super::{Folder, Run, text_of};

/// Ends a search that has gone wrong, which then counts as a failure.
const TIME_LIMIT: &str = "--time-limit 60000";

/// A search of `out.mzn`.
pub struct Search {
    pub run: Run,
    /// Which way the calls of the tabled predicates went.
    pub calls: Calls,
}

impl Search {
    /// Says how the solutions differ from those of `reference`, or which warning is new.
    #[track_caller]
    pub fn difference(&self, reference: &Run) -> Option<String> {
        let expected = reference.all_solutions();
        let Some(found) = self.run.solutions() else {
            return Some(format!("the search failed: {}", self.run.stderr));
        };
        if found != expected {
            let lost = expected.difference(&found).count();
            let gained = found.difference(&expected).count();
            return Some(format!("{lost} solutions lost, {gained} gained"));
        }
        // A model without solutions can be found out at flattening, with a warning, or later.
        if expected.is_empty() {
            return None;
        }
        let lines = self.run.stderr.lines();
        let mut warnings = lines.filter(|line| line.contains("Warning"));
        let new = warnings.find(|line| !reference.stderr.contains(line));
        new.map(str::to_owned)
    }
}

impl Folder {
    /// Writes `model` without its annotations to `plain.mzn`.
    pub fn write_plain(&self, model: &str) {
        self.write("plain.mzn", without_annotations(model));
    }

    /// Searches `model` without its annotations for all solutions.
    pub fn reference_run(&self, model: &str) -> Run {
        self.reference_run_with(model, "")
    }

    /// The same, with the data files in `data`.
    pub fn reference_run_with(&self, model: &str, data: &str) -> Run {
        self.write_plain(model);
        let solver = self.reference;
        self.minizinc(&format!(
            "--solver {solver} -a {TIME_LIMIT} plain.mzn {data}"
        ))
    }

    /// Whether `plain.mzn` holds with `solution` for its data. `None` if the search fails.
    pub fn accepts(&self, solution: &str) -> Option<bool> {
        self.write("solution.dzn", solution);
        let line = format!("--solver {} -a plain.mzn solution.dzn", self.reference);
        Some(!self.minizinc(&line).solutions()?.is_empty())
    }

    /// Searches `out.mzn` for all solutions, and watches its calls.
    pub fn search(&self) -> Search {
        self.watched_run("-a")
    }

    /// Solves `out.mzn` with these flags of MiniZinc, and watches its calls.
    pub fn watched_run(&self, flags: &str) -> Search {
        self.write("watched.mzn", watched(&self.read("out.mzn")));
        let solver = self.solver;
        let line = format!("--solver {solver} {flags} {TIME_LIMIT} watched.mzn");
        let mut run = self.minizinc(&line);
        let calls = Calls::take_from(&mut run.stderr);
        Search { run, calls }
    }

    /// Says why `out.mzn` does not show that its relations are right: it differs from `reference`,
    /// a call with variables fell through to a body, or a tabled predicate used no relation.
    #[track_caller]
    pub fn difference(&self, reference: &Run) -> Option<String> {
        let search = self.search();
        let difference = search.difference(reference);
        difference.or_else(|| search.calls.doubt(&self.tabled_predicates()))
    }

    /// The predicates that `report.json` calls tabled.
    pub fn tabled_predicates(&self) -> BTreeSet<String> {
        let relations = self.relations();
        let tabled = relations.iter().filter(|entry| entry["status"] == "tabled");
        let names = tabled.map(|entry| text_of(entry, "predicate").trim_matches('\''));
        names.map(str::to_owned).collect()
    }

    /// Compiles `model.mzn` with each line of flags. Checks that every relation is tabled in the
    /// form asked for, that the calls use the relations, and that the solutions stay the same.
    #[track_caller]
    pub fn assert_tabled_and_same(&self, flags: impl IntoIterator<Item = String>) {
        let reference = self.reference_run(&self.read("model.mzn"));
        for flags in flags {
            let relations = self.compile(&format!("model.mzn {flags}"));
            assert!(!relations.is_empty(), "{flags}: no relation");
            for relation in &relations {
                assert_eq!(relation["status"], "tabled", "{flags}: {relation}");
                assert!(has_form(relation, &flags), "{flags}: {relation}");
            }
            assert_eq!(self.difference(&reference), None, "{flags}");
        }
    }
}

/// Whether a relation is written as `flags` ask. A product of domains needs no form.
fn has_form(relation: &Value, flags: &str) -> bool {
    let form = text_of(relation, "emit");
    let is_free = !flags.contains("--emit") || flags.contains("--emit=auto");
    is_free || form == "trivial" || flags.contains(form)
}

/// `model` without each `:: presolve(...)`.
pub fn without_annotations(model: &str) -> String {
    let mut pieces = model.split(":: presolve(");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (inside, rest) = piece.split_once(')').expect("the annotation is closed");
        let has_strategy = inside.contains('(');
        plain += if has_strategy { &rest[1..] } else { rest };
    }
    plain
}
