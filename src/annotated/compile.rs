//! From a model to the model with its predicates tabled.

mod check;
mod decide;
mod entry;
mod forms;
mod pipeline;
#[cfg(test)]
mod tests;
mod warnings;

use std::path::PathBuf;

use tracing::info;

use crate::annotated::candidates;
use crate::annotated::emit::{self, Drafts, Tabled};
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::predicate::{Predicate, predicates};
use crate::annotated::extract::probe::Bodies;
use crate::annotated::extract::{self, Extractor};
use crate::annotated::rounds::{self, Results};
use crate::base::error::Result;
use crate::base::options::{Input, Options};
use crate::base::report::Report;
use crate::base::threads;
use crate::minizinc::source::render::Provenance;
use forms::Forms;
use pipeline::Written;

/// A compiled model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// One self-contained MiniZinc model with its data.
    pub model: String,
    /// What became of each relation.
    pub report: Report,
    /// Each with its place, its cause and what to do.
    pub warnings: Vec<String>,
    /// The files that were read, with those that the model includes.
    pub inputs: Vec<PathBuf>,
    pub(crate) provenance: Provenance,
}

/// Tables the annotated predicates of a model. A predicate that cannot be tabled keeps its body,
/// which is no error.
///
/// ```
/// let input = mddc::Input::new(["examples/kakuro.mzn", "examples/kakuro.dzn"]);
/// let mut options = mddc::Options::default();
/// options.emit = mddc::Emit::Table;
/// let compiled = mddc::compile(&input, &options)?;
/// for relation in &compiled.report.relations {
///     assert_eq!(relation.status, mddc::Status::Tabled);
/// }
/// assert!(compiled.model.contains("table("));
/// # Ok::<(), mddc::Error>(())
/// ```
///
/// # Errors
///
/// A file cannot be read, MiniZinc cannot be run or rejects the model, or the form that is asked
/// for is too large.
pub fn compile(input: &Input, options: &Options) -> Result<Compiled> {
    extract::with(input, options, |extractor| {
        let mut chosen = predicates(extractor.source, options)?;
        if options.auto {
            chosen.extend(candidates::good_ones(extractor, &chosen)?);
            chosen.sort_by_key(|predicate| predicate.item);
        }
        compile_predicates(extractor, &chosen)
    })
}

pub(crate) fn compile_predicates(
    extractor: &Extractor<'_>,
    predicates: &[Predicate],
) -> Result<Compiled> {
    let results = table_all(extractor, predicates)?;
    extractor.options.progress.enter("writing");
    info!("writing the model");
    let mut entries = Vec::new();
    let mut tabled = Vec::new();
    for (predicate, outcomes) in predicates.iter().zip(&results.outcomes) {
        entries.extend(outcomes.iter().map(|it| entry::of(predicate, it)));
        tabled.push((predicate, outcomes.iter().filter_map(to_write).collect()));
    }
    let model = emit::model(extractor.source, tabled);
    Ok(Compiled {
        model: model.text,
        provenance: Provenance::new(extractor.source, model.places),
        report: Report::new(entries),
        warnings: warnings::of(extractor, predicates, &results),
        inputs: extractor.source.paths(),
    })
}

fn table_all(extractor: &Extractor<'_>, predicates: &[Predicate]) -> Result<Results<Written>> {
    let forms = Forms::new(extractor, predicates);
    let drafts = Drafts::new(extractor.source);
    let results = std::thread::scope(|scope| {
        // The solver's library is looked into while the probe runs.
        threads::spawn(scope, || forms.target());
        let table = |task: &rounds::Task<'_>| pipeline::table(task, &forms, &drafts);
        rounds::run(
            extractor,
            predicates,
            extractor.options,
            Bodies::Replaced,
            &table,
        )
    })?;
    forms.check_solver()?;
    Ok(results)
}

fn to_write(outcome: &Outcome<Written>) -> Option<Tabled<'_>> {
    let written = outcome.result.as_ref().ok()?;
    Some(Tabled {
        group: &outcome.group,
        layout: &written.layout,
        drafts: &written.drafts,
        needs_body: written.entry.left_out.is_some(),
    })
}
