//! Finds the predicates that are worth tabling, by building each under a small budget.

mod measure;
mod rate;

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::base::error::{Result, counted};
use crate::compile::compile_predicates;
use crate::front::predicate::{Predicate, predicates};
use crate::front::probe::Bodies;
use crate::front::{self, Front};
use crate::options::{Input, Options, Strategy};
use crate::report::brief;
use crate::source::ItemId;
use crate::tabling;
use measure::Measurement;

/// The time that each candidate gets, unless the time limit is shorter still.
const TRIAL: Duration = Duration::from_secs(3);

/// One predicate's rating. It displays as a block of text. The figures are those of its largest relation.
#[derive(Default, Serialize)]
pub struct Suggestion {
    #[serde(skip)]
    item: ItemId,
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
}

/// Rates each predicate of the user's files, the best first. With `measure`, the model is also solved with and without
/// each one that can be tabled, for at most that long.
pub fn suggest(
    input: &Input,
    options: &Options,
    measure: Option<Duration>,
) -> Result<Vec<Suggestion>> {
    front::with(input, options, |front| {
        // This refuses a --predicate that the model does not have.
        predicates(
            front.source,
            &Options {
                strategy: Some(Strategy::Instance),
                ..options.clone()
            },
        )?;
        let mut suggestions = rate_all(front)?;
        let Some(limit) = measure else {
            return Ok(suggestions);
        };
        let original = measure::run(front, "the original", limit, || {
            Ok(crate::source::render::Edits::new(front.source)
                .render()
                .text)
        })?;
        for suggestion in suggestions
            .iter_mut()
            .filter(|suggestion| suggestion.tuples.is_some())
        {
            let compile =
                || Ok(compile_predicates(front, &[candidate(front, suggestion.item)?])?.model);
            suggestion.measured = Some(Measurement::new(
                original.clone(),
                measure::run(front, &suggestion.predicate, limit, compile)?,
            ));
        }
        Ok(suggestions)
    })
}

/// The good candidates that are not among `chosen` already.
pub(crate) fn good_predicates(front: &Front<'_>, chosen: &[Predicate]) -> Result<Vec<Predicate>> {
    let is_new = |suggestion: &Suggestion| {
        suggestion.good
            && chosen
                .iter()
                .all(|predicate| predicate.item != suggestion.item)
    };
    rate_all(front)?
        .into_iter()
        .filter(is_new)
        .map(|suggestion| candidate(front, suggestion.item))
        .collect()
}

fn candidate(front: &Front<'_>, item: ItemId) -> Result<Predicate> {
    let marked = front
        .source
        .function(item)
        .and_then(|function| function.strategy());
    let predicate = Predicate::new(
        front.source,
        item,
        front
            .options
            .strategy
            .or(marked)
            .unwrap_or(Strategy::Instance),
    );
    predicate.or_else(|_| Predicate::new(front.source, item, Strategy::Instance))
}

fn rate_all(front: &Front<'_>) -> Result<Vec<Suggestion>> {
    let source = front.source;
    let is_wanted = |item: ItemId| {
        front.options.auto
            || front.options.predicates.is_empty()
            || front
                .options
                .predicates
                .iter()
                .any(|name| name == source.name(item))
    };
    let is_candidate = |&item: &ItemId| {
        source
            .function(item)
            .is_some_and(|f| f.is_predicate && f.body.is_some())
            && is_wanted(item)
    };
    let predicates = source
        .items
        .indices()
        .filter(is_candidate)
        .map(|item| candidate(front, item))
        .collect::<Result<Vec<_>>>()?;
    let trial = Options {
        time_limit: front.options.time_limit.min(TRIAL),
        ..front.options.clone()
    };
    let outcomes =
        tabling::run(front, &predicates, &trial, Bodies::Kept, &|_, _, _| None)?.outcomes;
    let mut suggestions: Vec<_> = predicates
        .iter()
        .zip(&outcomes)
        .map(|(predicate, outcomes)| rate::rate(source, predicate, outcomes))
        .collect();
    suggestions.sort_by(|a, b| b.good.cmp(&a.good).then(b.score.total_cmp(&a.score)));
    Ok(suggestions)
}

impl fmt::Display for Suggestion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{}: {} ({}:{})",
            self.predicate,
            if self.good { "good" } else { "poor" },
            self.file,
            self.line
        )?;
        if let Self {
            arity: Some(arity),
            tuples: Some(tuples),
            nodes: Some(nodes),
            body_constraints: Some(constraints),
            body_locals: Some(locals),
            ..
        } = self
        {
            let (tuples, columns) = (
                counted(brief(&tuples.parse().unwrap_or_default()), "tuple"),
                counted(arity, "column"),
            );
            let largest = if self.relations > 1 {
                format!(" in the largest of {} relations", self.relations)
            } else {
                String::new()
            };
            writeln!(
                f,
                "   {}; {columns}, {tuples} and {}{largest}",
                counted(self.calls, "call"),
                counted(nodes, "node")
            )?;
            writeln!(
                f,
                "   the body flattens to {} and {}",
                counted(constraints, "constraint"),
                counted(locals, "local variable")
            )?;
        }
        writeln!(f, "   {}", self.reason)?;
        self.measured
            .as_ref()
            .map_or(Ok(()), |measured| writeln!(f, "   measured: {measured}"))
    }
}
