//! A whole model as one problem, whose columns are the variables that it outputs.
//!
//! The output variables of MiniZinc's own FlatZinc would not do. It leaves out those that it has
//! fixed, splits optional ones, and for `var int: s = x + y` takes `x` and `y` in the place of `s`,
//! which changes the count. So the variables are found in the text, and each gets a marker.

mod differences;
mod markers;
mod scope;
mod shown;

use std::time::Instant;

use rustc_hash::FxHashSet;
use tracing::info;

use super::subjects::{Content, Goal, Subject, Subjects};
use crate::annotated::extract::{Extractor, Halt};
use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::build::subproblem::Origin;
use crate::diagram::mdd::Mdd;
use crate::diagram::relation::{Relation, listed};
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::render::{Edits, Places};
use crate::minizinc::source::{ItemId, Source};
use shown::{OBJECTIVE, Variable};

/// What becomes of the constraint items in a derived model.
#[derive(Clone, Copy, PartialEq)]
enum Constraints {
    Kept,
    /// They are kept, with [`differences`] hidden.
    Guarded,
    Removed,
}

pub(super) fn subjects(extractor: &Extractor<'_>) -> Result<Subjects> {
    let start = Instant::now();
    let source = extractor.source;
    let origin = super::subjects::origin_of(source.model_path());
    let variables = shown::variables(source);
    let names = variables.iter().map(|variable| variable.name.as_str());
    info!("the model outputs {}", listed(names));

    extractor.options.progress.enter("flattening the model");
    let mut warnings = source.warnings.clone();
    let content = match content(extractor, &variables, &origin, &mut warnings) {
        Ok(content) => content,
        Err(Halt::Keep(stop)) => Content::Missing(stop),
        Err(Halt::Fail(error)) => return Err(error),
    };
    if variables.is_empty() {
        warnings.push(format!(
            "{origin}: the model outputs no variable, so all its solutions count as one; \
             show those that tell them apart"
        ));
    }
    Ok(Subjects {
        all: vec![Subject::new(origin, content).after("flatten", start.elapsed())],
        warnings,
        inputs: source.paths(),
        ..Subjects::default()
    })
}

fn content(
    extractor: &Extractor<'_>,
    variables: &[Variable],
    origin: &Origin,
    warnings: &mut Vec<String>,
) -> Result<Content, Halt> {
    let mut goal = flatten(extractor, variables, Constraints::Kept)?;
    if differences::are_at_risk(extractor.source, &goal.flat) {
        info!("the model has floats and `!=`; flattening it again so that none is lost");
        goal = flatten(extractor, variables, Constraints::Guarded)?;
        differences::reveal(&mut goal.flat, &extractor.source.prefix);
    }
    if !goal.flat.is_failed() {
        return Ok(goal.lower(origin, &extractor.options.budget(), warnings));
    }
    // MiniZinc has dropped the markers along with all else.
    info!("MiniZinc finds no solution; flattening the declarations alone, for the columns");
    let columns = flatten(extractor, variables, Constraints::Removed)?.labels;
    let mdd = Mdd::without_tuples((0..columns.len()).collect());
    let relation = Relation::new(origin.name.clone(), columns, mdd.into());
    Ok(Content::Ready(relation))
}

fn flatten(
    extractor: &Extractor<'_>,
    variables: &[Variable],
    constraints: Constraints,
) -> Result<Goal, Halt> {
    let model = marked_model(extractor.source, variables, constraints)?;
    // Each variable's markers have a line before the user's text.
    let place_of =
        |places: &Places, line: usize| places.exactly(line.checked_sub(variables.len())?);
    let flat = extractor.flatten_placed(&model, place_of, &extractor.options.budget())?;
    let objective = objective_names(extractor.source);
    Ok(markers::take_columns(
        flat,
        &extractor.source.prefix,
        &objective,
    )?)
}

/// The names that the objective uses, also through the definitions of variables.
fn objective_names(source: &Source) -> FxHashSet<&str> {
    let items = source.items.indices();
    let solving = items.filter(|&item| matches!(source.items[item].kind, ItemKind::Solve));
    let mut waiting: Vec<ItemId> = solving.collect();
    let mut names = FxHashSet::default();
    while let Some(item) = waiting.pop() {
        for name in source.mentions(item).filter(|&name| names.insert(name)) {
            waiting.extend(
                source
                    .named(name)
                    .iter()
                    .filter(|&&it| source.is_variable(it)),
            );
        }
    }
    names
}

/// The model with a marker for each column, and without its output and its objective.
fn marked_model(
    source: &Source,
    variables: &[Variable],
    constraints: Constraints,
) -> Result<String, Stop> {
    let needs_objective = source
        .items
        .indices()
        .any(|item| source.mentions(item).any(|name| name == OBJECTIVE));
    let mut edits = Edits::new(source);
    for (id, item) in source.items.iter_enumerated() {
        match item.kind {
            ItemKind::Output => edits.remove(id),
            ItemKind::Solve if !needs_objective => edits.remove(id),
            ItemKind::Constraint if constraints == Constraints::Removed => edits.remove(id),
            _ => {}
        }
    }
    if constraints == Constraints::Guarded {
        differences::hide(source, &mut edits)?;
    }
    // The markers come before all other constraints, and so see the domains as they are declared.
    let markers = markers::constraints(variables, &source.prefix);
    let model = edits.render().text;
    let library = source.localised(include_str!("../../../encodings/whole.mzn"));
    Ok(format!("{markers}{model}{library}output [];\n"))
}
