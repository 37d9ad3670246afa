//! A whole model as one problem, whose columns are the variables that it outputs.
//!
//! The output variables of MiniZinc's own FlatZinc would not do. It leaves out those that it has
//! fixed, splits optional ones, and for `var int: s = x + y` takes `x` and `y` in the place of `s`,
//! which changes the count. So the variables are found in the text, and each gets a marker.

mod markers;
mod scope;
mod shown;

use std::time::Instant;

use tracing::info;

use super::subjects::{Content, Goal, Subject, Subjects};
use crate::base::error::Result;
use crate::front::{Front, Halt};
use crate::mdd::Mdd;
use crate::relation::{Relation, listed};
use crate::source::Source;
use crate::source::item::ItemKind;
use crate::source::render::Edits;
use crate::subproblem::Origin;
use shown::{OBJECTIVE, Variable};

/// What becomes of the constraint items in a derived model.
#[derive(Clone, Copy, PartialEq)]
enum Constraints {
    Kept,
    Removed,
}

pub(super) fn subjects(front: &Front<'_>) -> Result<Subjects> {
    let start = Instant::now();
    let source = front.source;
    let origin = super::subjects::origin_of(source.model_path());
    let variables = shown::variables(source);
    let names = variables.iter().map(|variable| variable.name.as_str());
    info!("the model outputs {}", listed(names));

    front.options.progress.enter("flattening the model");
    let content = match content(front, &variables, &origin) {
        Ok(content) => content,
        Err(Halt::Keep(stop)) => Content::Missing(stop),
        Err(Halt::Fail(error)) => return Err(error),
    };
    let mut warnings = source.warnings.clone();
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

fn content(front: &Front<'_>, variables: &[Variable], origin: &Origin) -> Result<Content, Halt> {
    let goal = flatten(front, variables, Constraints::Kept)?;
    if !goal.flat.is_failed() {
        return Ok(goal.lower(origin, front.options));
    }
    // MiniZinc has dropped the markers along with all else.
    info!("MiniZinc finds no solution; flattening the declarations alone, for the columns");
    let columns = flatten(front, variables, Constraints::Removed)?.labels;
    let mdd = Mdd::without_tuples((0..columns.len()).collect());
    let relation = Relation::new(origin.name.clone(), columns, mdd.into());
    Ok(Content::Ready(relation))
}

fn flatten(
    front: &Front<'_>,
    variables: &[Variable],
    constraints: Constraints,
) -> Result<Goal, Halt> {
    let model = marked_model(front.source, variables, constraints);
    let flat = front.flatten(&model, &front.options.budget())?;
    Ok(markers::take_columns(flat, &front.source.prefix)?)
}

/// The model with a marker for each column, and without its output and its objective.
fn marked_model(source: &Source, variables: &[Variable], constraints: Constraints) -> String {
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
    // The markers come before all other constraints, and so see the domains as they are declared.
    let markers = markers::constraints(variables, &source.prefix);
    let model = edits.render().text;
    let library = source.localised(include_str!("../../encodings/whole.mzn"));
    format!("{markers}{model}{library}output [];\n")
}
