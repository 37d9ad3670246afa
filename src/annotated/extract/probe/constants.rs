//! Fixed arrays, which cost their size once however many calls they have.
//!
//! The probe passes each through a function that describes it in a marker of its own, and returns
//! a new variable. MiniZinc flattens equal calls once, so a call only has to name that variable.

use rustc_hash::FxHashMap;

use crate::annotated::extract::shape::{Constant, Described, Shape};
use crate::base::budget::Stop;
use crate::minizinc::flatzinc::{Expr, Flat, FlatVar};

/// A value with no more leaves than this is written out wherever it is needed.
const SMALL: usize = 100;

/// The shape that each such variable stands for.
pub(super) struct Constants(FxHashMap<FlatVar, Result<Shape, Stop>>);

impl Constants {
    pub fn read(flat: &Flat, prefix: &str) -> Self {
        let mut by_variable = FxHashMap::default();
        let mut by_text = FxHashMap::default();
        for constraint in &flat.constraints {
            if constraint.name.strip_prefix(prefix) == Some("constant")
                && let [Expr::Int(position), Expr::Text(json), Expr::Var(id)] = &constraint.args[..]
            {
                let number = by_text.len();
                let shape = by_text
                    .entry((position, json))
                    .or_insert_with(|| read(json, number));
                by_variable.insert(*id, shape.clone());
            }
        }
        Self(by_variable)
    }

    pub fn get(&self, id: &Expr) -> Result<Shape, Stop> {
        match id.as_var().and_then(|id| self.0.get(&id)) {
            Some(shape) => shape.clone(),
            None => Err(Stop::unsupported(
                "MiniZinc's FlatZinc does not show its fixed arrays; try another version of \
                 MiniZinc",
            )),
        }
    }
}

fn read(json: &str, number: usize) -> Result<Shape, Stop> {
    let shape = Described::read(json, Vec::new())?.shapes.swap_remove(0);
    let leaves = shape.leaves();
    if let Some(&fault) = leaves.iter().find(|it| matches!(it, Shape::Untabled(_))) {
        return Ok(fault.clone());
    }
    Ok(if leaves.len() <= SMALL {
        shape
    } else {
        Shape::Constant(Constant::new(number, shape))
    })
}
