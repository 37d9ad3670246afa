//! Whether a relation would make its model much slower than the body does.
//!
//! An annotation is the modeller's wish. So it is overruled only if the calls together cost the
//! solver seconds to set up, and the relation would not pay even if it deduced all that it could.
//! Or else if the relation can only spell out, slowly, the one sum that the body is.

use super::{Chooser, Demand, Form, Refusal};
use crate::base::error::counted;
use crate::build::subproblem::{Body, Subproblem};
use crate::minizinc::estimate::{
    Burden, DEARER, PRICE_OF_DEAD_END, PRICE_OF_PRUNING, PRICE_WITH_LEARNING,
};

/// MiniZinc and a solver take a few seconds for this many cells.
const MANY_CELLS: u64 = 2_000_000;
/// A solver that learns takes about one for a diagram of this many.
const MANY_CELLS_WITH_LEARNING: u64 = 180_000;
/// A solver with a linear relaxation loses the sums of a linear body, so it bears far fewer.
const MANY_CELLS_WITH_RELAXATION: u64 = 20_000;
/// A solver takes a column with more values than this by its bounds.
const MANY_VALUES: u64 = 10_000;

/// The calls that a relation would serve, and what each costs as it is.
#[derive(Clone, Copy)]
pub(crate) struct Original {
    pub body: Body,
    pub calls: usize,
    /// How many diagrams each call gets.
    pub parts: usize,
}

impl Original {
    pub fn of(subproblem: &Subproblem) -> Self {
        Self {
            body: subproblem.body,
            calls: subproblem.usage.calls,
            parts: 1,
        }
    }
}

impl Chooser<'_> {
    /// Fails if the loss with `form`, each of whose calls has `burden`, is expected to be large.
    pub(super) fn check_loss(
        &self,
        demand: &Demand<'_>,
        burden: Burden,
        form: Form,
    ) -> Result<(), Refusal> {
        let is_open = !self.options.insist && !self.target.is_mip;
        let Some(Original { body, calls, parts }) = demand.original.filter(|_| is_open) else {
            return Ok(());
        };
        if body.is_one_sum && only_spells_out(demand, form) {
            return Err(Refusal::Unwise(
                "it is one linear constraint, which a solver propagates faster than a diagram of \
                 it; --strict, or a form after --emit, tables it anyway"
                    .into(),
            ));
        }
        let is_diagram = !matches!(form, Form::Table | Form::Element);
        let hides_sums = is_diagram && self.target.relaxes() && !body.is_nonlinear;
        let learns_by_itself = is_diagram && self.target.learns;
        let most_efforts = match form {
            _ if hides_sums => 0.0,
            // It makes up for weak logic, though not for weak arithmetic or for the bounds of a
            // sum.
            Form::Regular(_) | Form::Mdd(_) if learns_by_itself && !body.is_nonlinear => 0.0,
            Form::Regular(_) | Form::Mdd(_) if learns_by_itself => 1.0 + PRICE_WITH_LEARNING,
            Form::Table | Form::Element => DEARER + PRICE_OF_PRUNING,
            _ => 1.0 + PRICE_OF_DEAD_END * demand.universes.len() as f64,
        };
        let many_cells = match learns_by_itself {
            _ if hides_sums => MANY_CELLS_WITH_RELAXATION,
            true => MANY_CELLS_WITH_LEARNING,
            false => MANY_CELLS,
        };
        let cells = burden.cells.saturating_mul((calls * parts) as u64);
        if cells <= many_cells || burden.effort * parts as f64 <= most_efforts * body.effort {
            return Ok(());
        }
        if hides_sums {
            return Err(Refusal::Unwise(format!(
                "this solver reasons with its sums, which a large `{}` would hide from it; \
                 --strict, or a form after --emit, tables it anyway",
                form.name()
            )));
        }
        Err(Refusal::Unwise(format!(
            "this solver is expected to be much faster with its {} than with {} of a large `{}`; \
             --strict, or a form after --emit, tables it anyway",
            counted(body.constraints, "constraint"),
            counted(calls, "call"),
            form.name(),
        )))
    }
}

/// Whether the relation of one sum would deduce no more than its bounds do. Costs on arcs are that
/// sum again, and a reified relation says nothing of a wide column until its truth is known.
fn only_spells_out(demand: &Demand<'_>, form: Form) -> bool {
    let has_wide_column = demand.universes.iter().any(|it| it.size() > MANY_VALUES);
    matches!(form, Form::Cost(_)) || (demand.has_reified_call && has_wide_column)
}
