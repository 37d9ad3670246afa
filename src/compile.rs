//! From a model to the model with its predicates tabled.

mod entry;
mod finish;
mod forms;

use std::path::PathBuf;

use tracing::info;

use crate::base::error::Result;
use crate::base::threads;
use crate::candidates;
use crate::emit::{self, Drafts, Tabled};
use crate::front::call_group::Outcome;
use crate::front::predicate::{Predicate, predicates};
use crate::front::probe::Bodies;
use crate::front::{self, Front};
use crate::options::{Input, Options};
use crate::report::Report;
use crate::source::render::Provenance;
use crate::tabling::{self, Tabling};
use finish::{Finished, Finisher};
use forms::Forms;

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
    front::with(input, options, |front| {
        let mut chosen = predicates(front.source, options)?;
        if options.auto {
            chosen.extend(candidates::good_ones(front, &chosen)?);
            chosen.sort_by_key(|predicate| predicate.item);
        }
        compile_predicates(front, &chosen)
    })
}

pub(crate) fn compile_predicates(front: &Front<'_>, predicates: &[Predicate]) -> Result<Compiled> {
    let tabling = table(front, predicates)?;
    front.options.progress.enter("writing");
    info!("writing the model");
    let mut entries = Vec::new();
    let mut tabled = Vec::new();
    for (position, predicate) in predicates.iter().enumerate() {
        let outcomes = &tabling.outcomes[position];
        for (outcome, verdict) in outcomes.iter().zip(&tabling.verdicts[position]) {
            entries.push(entry::of(predicate, outcome, verdict));
        }
        tabled.push((predicate, outcomes.iter().filter_map(to_write).collect()));
    }
    let model = emit::model(front.source, tabled);
    Ok(Compiled {
        model: model.text,
        provenance: Provenance::new(front.source, model.places),
        report: Report::new(entries),
        warnings: warnings(front, predicates, &tabling),
        inputs: front.source.paths(),
    })
}

fn table(front: &Front<'_>, predicates: &[Predicate]) -> Result<Tabling<Finished>> {
    let forms = Forms::new(front, predicates);
    let drafts = Drafts::new(front.source);
    let finisher = Finisher {
        forms: &forms,
        drafts: &drafts,
        options: front.options,
    };
    let tabling = std::thread::scope(|scope| {
        // The solver's library is looked into while the probe runs.
        threads::spawn(scope, || forms.natives());
        tabling::run(front, predicates, front.options, Bodies::Replaced, &|job| {
            finisher.finish(job)
        })
    })?;
    forms.check_solver()?;
    Ok(tabling)
}

fn to_write(outcome: &Outcome<Finished>) -> Option<Tabled<'_>> {
    let finished = outcome.result.as_ref().ok()?;
    Some(Tabled {
        group: &outcome.group,
        layout: &finished.layout,
        draft: &finished.draft,
    })
}

fn warnings(
    front: &Front<'_>,
    predicates: &[Predicate],
    tabling: &Tabling<Finished>,
) -> Vec<String> {
    let mut warnings = [&front.source.warnings[..], &tabling.warnings].concat();
    for (predicate, outcomes) in predicates.iter().zip(&tabling.outcomes) {
        for stop in outcomes
            .iter()
            .filter_map(|each| each.result.as_ref().err())
        {
            let origin = &predicate.origin;
            let warning = format!("{origin}: `{}` keeps its body: {stop}", origin.name);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    for (predicate, verdicts) in predicates.iter().zip(&tabling.verdicts) {
        for warning in verdicts
            .iter()
            .filter_map(|it| it.warning(&predicate.origin))
        {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
    }
    if predicates.is_empty() && !front.options.auto {
        warnings.push(format!(
            "{}: nothing is tabled; mark a predicate `:: presolve(autotable)`, name one with \
             --predicate, or ask `mddc suggest`",
            front.source.model_path().display()
        ));
    }
    warnings
}
