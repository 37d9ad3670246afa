//! `mddc suggest`: the ratings of a model's predicates, as text and as JSON.

mod measure;

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::annotated::candidates::{self, Candidate};
use crate::annotated::extract::predicate::predicates;
use crate::annotated::extract::{self, Extractor};
use crate::base::error::{Result, counted};
use crate::base::options::{Input, Options, Strategy};
use crate::base::report::brief;
use measure::{Measurement, Stopwatch};

/// One predicate's rating. It displays as a block of text. The figures are those of its largest
/// relation.
#[derive(Serialize)]
pub struct Suggestion {
    predicate: String,
    file: String,
    line: usize,
    /// Whether tabling it is expected to pay.
    pub good: bool,
    score: f64,
    reason: String,
    calls: usize,
    relations: usize,
    arity: Option<usize>,
    tuples: Option<String>,
    nodes: Option<usize>,
    body_constraints: Option<usize>,
    body_locals: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    measured: Option<Measurement>,
    #[serde(skip)]
    is_too_large: bool,
}

/// Rates each predicate of the user's files, the best first. With `measure`, the model is also
/// solved with and without each one that can be tabled, for at most that long.
pub fn suggest(
    input: &Input,
    options: &Options,
    measure: Option<Duration>,
) -> Result<Vec<Suggestion>> {
    extract::with(input, options, |extractor| {
        check_names(extractor)?;
        let candidates = candidates::all(extractor)?;
        let stopwatch = measure
            .map(|limit| Stopwatch::new(extractor, limit))
            .transpose()?;
        let mut suggestions = Vec::new();
        for candidate in candidates {
            let mut suggestion = Suggestion::of(&candidate);
            if let Some(stopwatch) = &stopwatch
                && candidate.rating.largest.is_some()
            {
                suggestion.measured = Some(stopwatch.measure(candidate.predicate)?);
            }
            suggestions.push(suggestion);
        }
        Ok(suggestions)
    })
}

/// Refuses a `--predicate` that the model does not have.
fn check_names(extractor: &Extractor<'_>) -> Result<()> {
    // This strategy suits every predicate, so only the names can be at fault.
    let options = Options {
        strategy: Some(Strategy::Instance),
        ..extractor.options.clone()
    };
    predicates(extractor.source, &options)?;
    Ok(())
}

impl Suggestion {
    fn of(Candidate { predicate, rating }: &Candidate) -> Self {
        let largest = rating.largest.as_ref();
        Self {
            predicate: predicate.name().to_owned(),
            file: predicate.origin.file.display().to_string(),
            line: predicate.origin.line.unwrap_or_default(),
            good: rating.good,
            score: rating.score,
            reason: rating.reason.clone(),
            calls: rating.calls,
            relations: rating.relations,
            arity: largest.map(|relation| relation.arity),
            tuples: largest.map(|relation| relation.tuples.to_string()),
            nodes: largest.map(|relation| relation.nodes),
            body_constraints: largest.map(|relation| relation.body.constraints),
            body_locals: largest.map(|relation| relation.body.locals),
            measured: None,
            is_too_large: rating.is_too_large,
        }
    }

    /// The predicate's name and line, if its trial met a limit.
    pub fn too_large(&self) -> Option<(&str, usize)> {
        self.is_too_large.then_some((&self.predicate, self.line))
    }

    fn relation_line(&self) -> Option<String> {
        let tuples = self.tuples.as_ref()?.parse().ok()?;
        let mut line = format!(
            "{}; {}, {} and {}",
            counted(self.calls, "call"),
            counted(self.arity?, "column"),
            counted(brief(&tuples), "tuple"),
            counted(self.nodes?, "node")
        );
        if self.relations > 1 {
            line += &format!(" in the largest of {} relations", self.relations);
        }
        Some(line)
    }

    fn body_line(&self) -> Option<String> {
        Some(format!(
            "the body flattens to {} and {}",
            counted(self.body_constraints?, "constraint"),
            counted(self.body_locals?, "local variable")
        ))
    }
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.good { "good" } else { "poor" };
        writeln!(
            f,
            "{}: {verdict} ({}:{})",
            self.predicate, self.file, self.line
        )?;
        for line in [self.relation_line(), self.body_line()].iter().flatten() {
            writeln!(f, "   {line}")?;
        }
        writeln!(f, "   {}", self.reason)?;
        if let Some(measured) = &self.measured {
            writeln!(f, "   measured: {measured}")?;
        }
        Ok(())
    }
}
