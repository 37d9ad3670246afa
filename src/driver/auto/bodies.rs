//! Tells whether a model's annotated predicates are better left to the optimiser.
//!
//! It builds a block's diagram from the body. Tabling that body first would build the diagram twice,
//! and in between write it out in a form that takes long to flatten and hides its sums.

use super::model::Model;
use super::prepare::{Prepared, has_annotation, load_models, prepare_some};
use crate::base::file::Scratch;
use crate::base::options::{Emit, Options};
use crate::driver::solve::invocation::Invocation;
use crate::minizinc::flatzinc::{Document, json};
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::source::Source;
use crate::minizinc::source::item::ItemKind;
use crate::optimise::{self, shape::Shape};

/// The relations of smaller blocks are quickly tabled, and the optimiser reads their forms.
const LEAST_VARIABLES: usize = 12;
/// Nor is an annotation passed over for blocks that hold less of the model than this.
const LEAST_QUALITY: f64 = 0.4;

/// The model with no predicate tabled, if it has an objective and annotated predicates, and with their
/// bodies falls into long blocks that only sums tie together. `None` if the user has said how to table.
pub fn left_to_optimiser(invocation: &Invocation, options: &Options) -> Option<Prepared> {
    let is_free = options.emit == Emit::Auto && !options.insist && options.predicates.is_empty();
    let source = load_models(&invocation.input, options).filter(|_| is_free)?;
    if !has_annotation(&source) || !has_objective(&source) {
        return None;
    }
    let prepared = prepare_some(&invocation.input, options, &|_| false).ok()?;
    let model = Model::new(invocation, prepared.compiled.as_ref()).ok()?;
    let shape = shape_of(&model, options)?;
    drop(model);
    let is_clear = shape.left_out.is_empty() && shape.quality >= LEAST_QUALITY;
    (is_clear && shape.variables >= LEAST_VARIABLES).then_some(prepared)
}

fn has_objective(source: &Source) -> bool {
    source.items.iter_enumerated().any(|(id, item)| {
        let has = |word| source.file(id).find(item.tokens.clone(), word).is_some();
        matches!(item.kind, ItemKind::Solve) && (has("minimize") || has("maximize"))
    })
}

/// `None` if MiniZinc cannot flatten it within the limits.
fn shape_of(model: &Model<'_>, options: &Options) -> Option<Shape> {
    let options = &Options {
        solver: Some(Solver::find(options).ok()?.selector(options)),
        ..options.clone()
    };
    options.progress.enter("looking for blocks");
    let budget = options.budget();
    let scratch = Scratch::new().ok()?;
    let path = scratch.path().join("model.fzn");
    let flags = [
        "--no-output-ozn".as_ref(),
        "--fzn".as_ref(),
        path.as_os_str(),
    ];
    model.flatten_within(options, &flags, &budget).ok()?;
    let text = std::fs::read_to_string(&path).ok()?;
    let text = json::as_text(&path, &text).ok()?;
    optimise::survey(&Document::read(&text).ok()?.flat, &budget).ok()?
}
