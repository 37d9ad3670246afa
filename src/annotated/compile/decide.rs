//! How a diagram is written: as a predicate, as a function of some of its columns, with costs on
//! its arcs, or in parts.

use std::sync::Arc;

use super::entry;
use super::forms::Forms;
use crate::annotated::emit::choose::{Demand, Form};
use crate::annotated::emit::{Definition, Outputs, Relation};
use crate::annotated::extract::Halt;
use crate::annotated::extract::submodel::nowhere_defined;
use crate::annotated::rounds::{Divided, Job};
use crate::annotated::verify::{Claim, Script};
use crate::base::budget::Stop;
use crate::base::options::Emit;
use crate::base::ranges::Ranges;
use crate::base::report::RelationReport;
use crate::build::parts::Parts;
use crate::build::pool::{Built, Costed, Saving};
use crate::build::problem::windows::Windows;
use crate::diagram::mdd::algebra::{Coverage, Gauge};
use crate::diagram::mdd::{Mdd, Weighted};

/// What has been built for a group.
pub(super) enum Diagram {
    Plain(Built),
    WithCosts(Costed),
    InParts(Parts),
}

/// What is to be written, and what the report says of it.
pub(super) struct Decided {
    /// One, unless the relation is in parts.
    pub definitions: Vec<Definition>,
    pub entry: RelationReport,
}

impl Diagram {
    /// A form that is asked for by name gets the plain diagram as long as that can be had.
    pub fn build(job: &Job<'_>, emit: Emit) -> Result<Self, Halt> {
        let costed = match emit {
            Emit::Table => None,
            Emit::Auto => job.build_costed(Saving::Considerable)?,
            _ => job.build_costed(Saving::Vast)?,
        };
        Ok(match costed {
            Some(costed) => Self::WithCosts(costed),
            None => match job.build_or_divide()? {
                Divided::Whole(built) => Self::Plain(built),
                Divided::InParts(parts) => Self::InParts(parts),
            },
        })
    }

    /// The claim that it is the relation of the job's group.
    pub fn claim(&self, script: &Script, job: &Job<'_>) -> Result<Claim, Stop> {
        let claim = |mdd| Claim::new(script, job.position, &job.submodel.subproblem, mdd);
        Ok(match self {
            Self::Plain(built) => claim(Arc::clone(&built.mdd)),
            Self::WithCosts(costed) => {
                let paths = costed.weighted.paths(&mut Gauge::new(job.budget))?;
                claim(paths.into()).with_costs(costed)
            }
            Self::InParts(parts) => claim(Arc::clone(&parts.list[0].built.mdd)).in_parts(parts),
        })
    }
}

pub(super) fn form(forms: &Forms<'_>, job: &Job<'_>, diagram: &Diagram) -> Result<Decided, Halt> {
    let is_function = !job.submodel.layout.outputs.is_empty();
    match diagram {
        Diagram::WithCosts(costed) => with_costs(forms, job, costed),
        Diagram::InParts(parts) => in_parts(forms, job, parts),
        Diagram::Plain(built) if is_function => as_function(forms, job, built),
        Diagram::Plain(built) => as_predicate(forms, job, built),
    }
}

fn as_predicate(forms: &Forms<'_>, job: &Job<'_>, built: &Built) -> Result<Decided, Halt> {
    let subproblem = &job.submodel.subproblem;
    let windows = Windows::of(&subproblem.problem).map(Arc::new);
    let demand = Demand {
        has_windows: windows.is_some() && !job.callers.has_reified_call,
        ..Demand::of(subproblem)
    };
    let choice = forms.choose(&subproblem.origin, |it| it.choose(&demand, &built.mdd))?;
    let definition = definition(job, Relation::plain(&built.mdd), choice.form);
    Ok(Decided {
        definitions: vec![definition.over(windows)],
        entry: entry::tabled(job, built, choice),
    })
}

fn in_parts(forms: &Forms<'_>, job: &Job<'_>, parts: &Parts) -> Result<Decided, Halt> {
    let subproblem = &job.submodel.subproblem;
    let demand = Demand::of(subproblem).for_one_of(parts.list.len());
    let mut definitions = Vec::new();
    let mut choices = Vec::new();
    for mdd in parts.list.iter().map(|part| &part.built.mdd) {
        let choice = forms.choose(&subproblem.origin, |it| it.choose(&demand, mdd))?;
        definitions.push(definition(job, Relation::plain(mdd), choice.form));
        choices.push(choice);
    }
    Ok(Decided {
        definitions,
        entry: entry::in_parts(job, parts, choices),
    })
}

fn as_function(forms: &Forms<'_>, job: &Job<'_>, built: &Built) -> Result<Decided, Halt> {
    let subproblem = &job.submodel.subproblem;
    let outputs = &job.submodel.layout.outputs;
    let inputs = Inputs::of(job, outputs)?;
    if built.mdd.is_empty() {
        return Err(nowhere_defined().into());
    }
    let gauge = &mut Gauge::new(job.budget);
    let coverage = built
        .mdd
        .coverage(&inputs.columns, &inputs.universes, gauge)?;
    let needs_truth = needs_truth(job, coverage)?;
    let mdd = if needs_truth {
        let defaults = built.mdd.tuples().next().expect("it is not empty");
        let Inputs { columns, universes } = &inputs;
        Arc::new(built.mdd.completed(columns, universes, &defaults, gauge)?)
    } else {
        Arc::clone(&built.mdd)
    };
    let universes = inputs.among_supports_of(&mdd);
    let demand = Demand {
        universes: universes.iter().collect(),
        has_reified_call: false,
        is_total_function: coverage == Coverage::Total && outputs[..] == [mdd.arity() - 1],
        ..Demand::of(subproblem)
    };
    let choice = forms.choose(&subproblem.origin, |it| it.choose(&demand, &mdd))?;
    let outputs = Outputs {
        columns: outputs.clone(),
        has_truth: needs_truth,
        is_total: needs_truth || coverage == Coverage::Total,
    };
    let definition = definition(job, Relation::plain(&mdd), choice.form);
    Ok(Decided {
        definitions: vec![definition.giving(outputs, universes)],
        entry: entry::tabled(job, built, choice),
    })
}

fn with_costs(forms: &Forms<'_>, job: &Job<'_>, costed: &Costed) -> Result<Decided, Halt> {
    let subproblem = &job.submodel.subproblem;
    let mut weighted = Arc::clone(&costed.weighted);
    let cost = [weighted.cost_column()];
    let inputs = Inputs::of(job, &cost)?;
    let gauge = &mut Gauge::new(job.budget);
    let all = Vec::from_iter(0..weighted.depth());
    let coverage = weighted
        .paths(gauge)?
        .coverage(&all, &inputs.universes, gauge)?;
    let needs_truth = needs_truth(job, coverage)?;
    if needs_truth {
        let universes = subproblem.columns.iter().map(|it| it.universe.clone());
        weighted = Arc::new(weighted.completed(&Vec::from_iter(universes)));
    }
    let demand = Demand::of(subproblem);
    let choice = forms.choose(&subproblem.origin, |it| {
        it.choose_for_costs(&demand, &weighted)
    })?;
    let outputs = Outputs {
        columns: cost.into(),
        has_truth: needs_truth,
        is_total: needs_truth || coverage == Coverage::Total,
    };
    let universes = inputs.with_totals_of(&weighted);
    let relation = Relation::Weighted {
        allowed: costed
            .weighted
            .allowed()
            .intersect(universes[cost[0]].ranges()),
        weighted,
    };
    Ok(Decided {
        definitions: vec![definition(job, relation, choice.form).giving(outputs, universes)],
        entry: entry::costed(job, costed, choice),
    })
}

fn definition(job: &Job<'_>, relation: Relation, form: Form) -> Definition {
    let layout = &job.submodel.layout;
    Definition::new(
        job.predicate,
        job.group,
        job.callers,
        layout,
        relation,
        form,
    )
}

/// Whether a function has to say where it is defined. Only a call at the root can do without.
fn needs_truth(job: &Job<'_>, coverage: Coverage) -> Result<bool, Stop> {
    match coverage {
        _ if !job.callers.has_reified_call => Ok(false),
        Coverage::Total => Ok(false),
        Coverage::Partial => Ok(true),
        Coverage::Ambiguous => Err(Stop::unsupported(
            "it can have several results for the same arguments, and a call of it is reified; \
             make the result an argument of a predicate",
        )),
    }
}

/// The columns that a function takes.
struct Inputs {
    columns: Vec<usize>,
    universes: Vec<Ranges>,
}

impl Inputs {
    fn of(job: &Job<'_>, outputs: &[usize]) -> Result<Self, Stop> {
        let all = &job.submodel.subproblem.columns;
        let columns: Vec<usize> = (0..all.len()).filter(|it| !outputs.contains(it)).collect();
        let universes: Vec<Ranges> = columns.iter().map(|&it| all[it].universe.clone()).collect();
        if columns.is_empty() {
            return Err(Stop::unsupported(
                "it has no discrete variable for its result to depend on; remove the annotation",
            ));
        }
        if !universes.iter().all(Ranges::is_finite) {
            return Err(Stop::unsupported(
                "an argument that its result depends on has no finite domain; declare one",
            ));
        }
        Ok(Self { columns, universes })
    }

    /// The values of each column of `mdd`. For an output they are just those that it has.
    fn among_supports_of(&self, mdd: &Mdd) -> Vec<Ranges> {
        self.among(mdd.supports())
    }

    fn with_totals_of(&self, weighted: &Weighted) -> Vec<Ranges> {
        let span = weighted.span();
        let mut all = vec![Ranges::range(0, 1); weighted.arity()];
        all[weighted.cost_column()] = Ranges::range(span.cheapest, span.dearest);
        self.among(all)
    }

    fn among(&self, mut all: Vec<Ranges>) -> Vec<Ranges> {
        for (&column, universe) in self.columns.iter().zip(&self.universes) {
            all[column] = universe.clone();
        }
        all
    }
}
