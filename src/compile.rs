//! The whole pipeline, from a model to the model with its predicates tabled.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::base::threads;
use crate::emit::choose::{Chooser, Refusal};
use crate::emit::{self, Tabled};
use crate::front::predicate::{Predicate, predicates};
use crate::front::probe::Bodies;
use crate::front::{self, Front};
use crate::minizinc::solver::Natives;
use crate::options::{Emit, Input, Options};
use crate::report::{RelationReport, Report, Status};
use crate::source::Source;
use crate::suggest;
use crate::tabling::{self, Outcome};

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
}

/// Tables the annotated predicates of a model. A predicate that cannot be tabled keeps its body, which is no error.
///
/// ```
/// let input = mddc::Input::new(["examples/kakuro.mzn", "examples/kakuro.dzn"]);
/// let mut options = mddc::Options::default();
/// options.emit = mddc::Emit::Table;
/// let compiled = mddc::compile(&input, &options)?;
/// assert!(compiled.report.relations.iter().all(|relation| relation.status == mddc::Status::Tabled));
/// assert!(compiled.model.contains("table("));
/// # Ok::<(), mddc::Error>(())
/// ```
///
/// # Errors
///
/// A file cannot be read, MiniZinc cannot be run or rejects the model, or the form that is asked for is too large.
pub fn compile(input: &Input, options: &Options) -> Result<Compiled> {
    front::with(input, options, |front| {
        let mut chosen = predicates(front.source, options)?;
        if options.auto {
            chosen.extend(suggest::good_predicates(front, &chosen)?);
            chosen.sort_by_key(|predicate| predicate.item);
        }
        compile_predicates(front, &chosen)
    })
}

pub(crate) fn compile_predicates(front: &Front<'_>, predicates: &[Predicate]) -> Result<Compiled> {
    let (source, options) = (front.source, front.options);
    let natives = OnceLock::new();
    let is_needed = options.solver.is_some()
        || (!predicates.is_empty() && matches!(options.emit, Emit::Auto | Emit::Mdd));
    let natives = || {
        natives.get_or_init(|| {
            if is_needed {
                front.minizinc.natives(&options.budget())
            } else {
                Ok(Natives::default())
            }
        })
    };
    let veto = |group: &_, layout: &_, mdd: &_| {
        let chooser = Chooser {
            source,
            options,
            natives: natives()
                .as_ref()
                .ok()
                .filter(|_| options.emit == Emit::Auto)?,
        };
        if let Err(Refusal::Unwise(reason)) = chooser.choose(group, layout, mdd) {
            Some(Stop::Unsupported(reason))
        } else {
            None
        }
    };
    // The solver's library is looked into while the probe runs.
    let tabling = std::thread::scope(|scope| {
        threads::spawn(scope, natives);
        tabling::run(front, predicates, options, Bodies::Replaced, &veto)
    })?;
    let chooser = Chooser {
        source,
        options,
        natives: natives().as_ref().map_err(Error::clone)?,
    };
    options.progress.enter("writing");
    let (mut entries, mut tabled) = (Vec::new(), Vec::new());
    let mut warnings = [&source.warnings[..], &tabling.warnings].concat();
    for (predicate, outcomes) in predicates.iter().zip(&tabling.outcomes) {
        let (blank, mut relations) = (blank_entry(source, predicate), Vec::new());
        for outcome in outcomes {
            let (entry, relation) = settle(&chooser, outcome, blank.clone())?;
            let warning = entry.reason.as_ref().map(|why| {
                format!(
                    "{}:{}: `{}` keeps its body: {why}",
                    entry.file, entry.line, entry.predicate
                )
            });
            warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
            entries.push(entry);
            relations.extend(relation);
        }
        tabled.push((predicate, relations));
    }
    if predicates.is_empty() && !options.auto {
        let advice = "mark a predicate `:: presolve(autotable)`, name one with --predicate, or ask `mddc suggest`";
        warnings.push(format!(
            "{}: nothing is tabled; {advice}",
            source.model_path().display()
        ));
    }
    Ok(Compiled {
        model: emit::model(source, tabled),
        report: Report::new(entries),
        warnings,
        inputs: source.paths(),
    })
}

fn blank_entry(source: &Source, predicate: &Predicate) -> RelationReport {
    RelationReport {
        predicate: source.name(predicate.item).to_owned(),
        status: Status::Kept,
        reason: None,
        strategy: predicate.strategy,
        calls: 0,
        arity: None,
        tuples: None,
        nodes: None,
        edges: None,
        engine: None,
        emit: None,
        why: None,
        order: None,
        cached: false,
        seconds: 0.0,
        file: source.file(predicate.item).path.display().to_string(),
        line: source.line(predicate.item),
    }
}

/// Chooses the form of an outcome's relation, and fills in its entry.
fn settle<'a>(
    chooser: &Chooser<'_>,
    outcome: &'a Outcome,
    mut entry: RelationReport,
) -> Result<(RelationReport, Option<Tabled<'a>>)> {
    let Outcome {
        group,
        layout,
        built,
    } = outcome;
    entry.calls = group.calls;
    let built = match built {
        Ok(built) => built,
        Err(stop) => {
            return Ok((
                RelationReport {
                    reason: Some(stop.to_string()),
                    ..entry
                },
                None,
            ));
        }
    };
    let mdd = &built.mdd;
    let (form, why) = chooser.choose(group, layout, mdd).map_err(
        |(Refusal::Impossible(cause) | Refusal::Unwise(cause))| {
            Error::at(
                entry.file.as_ref(),
                entry.line,
                format!("`{}` cannot be written: {cause}", entry.predicate),
            )
        },
    )?;
    let entry = RelationReport {
        status: Status::Tabled,
        arity: Some(mdd.arity()),
        tuples: Some(mdd.count().to_string()),
        nodes: Some(mdd.nodes()),
        edges: Some(mdd.edges()),
        engine: Some(built.engine),
        emit: Some(form.name()),
        why: Some(why),
        order: Some(mdd.order().iter().map(|column| column + 1).collect()),
        cached: built.is_cached,
        seconds: (layout.time + built.time).as_micros() as f64 / 1e6,
        ..entry
    };
    Ok((
        entry,
        Some(Tabled {
            group,
            layout,
            mdd,
            form,
        }),
    ))
}
