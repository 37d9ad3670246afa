//! The linear program, in HiGHS. Each solve starts from the basis of the last.
//!
//! Nothing that comes from here is trusted. It only steers the search.

use highs::{Col, ColProblem, HighsModelStatus, Model, Row, Sense};

use crate::optimise::sum::Interval;

/// The simplex steps after which a solve is given up, so that a stop is never waited for long.
const MAX_STEPS: i32 = 50_000;

pub(super) struct Lp {
    /// `None` once HiGHS has failed.
    model: Option<Model>,
    rows: Vec<Row>,
    /// The handle of each position that a column has ever had.
    handles: Vec<Col>,
    columns: usize,
}

#[derive(Default)]
pub(super) struct Solution {
    pub cost: f64,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub duals: Vec<f64>,
}

impl Lp {
    pub fn new(rows: impl Iterator<Item = Interval>) -> Self {
        let mut problem = ColProblem::new();
        let rows = rows.map(|row| problem.add_row(row.floats())).collect();
        let mut model = problem.try_optimise(Sense::Minimise).ok();
        if let Some(model) = &mut model {
            model.set_option("threads", 1);
            model.set_option("presolve", "off");
            model.set_option("solver", "simplex");
            // HiGHS then takes the primal method after new columns, and the dual after new bounds.
            model.set_option("simplex_strategy", 0);
            // A solve takes too few steps to repay the setting up of edge weights.
            model.set_option("simplex_primal_edge_weight_strategy", 0);
            model.set_option("simplex_iteration_limit", MAX_STEPS);
        }
        Self {
            model,
            rows,
            handles: Vec::new(),
            columns: 0,
        }
    }

    /// Adds a column at the end.
    pub fn add(&mut self, cost: f64, within: Interval, entries: impl Iterator<Item = (u32, i64)>) {
        let entries = entries.map(|(row, factor)| (self.rows[row as usize], factor as f64));
        let model = self.model.as_mut();
        match model.map(|model| model.try_add_column(cost, within.floats(), entries)) {
            Some(Ok(handle)) if self.handles.len() == self.columns => self.handles.push(handle),
            Some(Ok(_)) => {}
            _ => self.model = None,
        }
        self.columns += 1;
    }

    pub fn set_bounds(&mut self, column: usize, within: Interval) {
        if let Some(model) = &mut self.model {
            model.change_column_bounds(self.handles[column], within.floats());
        }
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) {
        if let Some(model) = &mut self.model {
            model.change_column_cost(self.handles[column], cost);
        }
    }

    /// Removes some columns, given in ascending order. The others move up.
    pub fn remove(&mut self, columns: &[usize]) {
        let set = Vec::from_iter(columns.iter().map(|&it| it as highs_sys::HighsInt));
        self.columns -= columns.len();
        let Some(model) = &mut self.model else {
            return;
        };
        // SAFETY: the model is alive, and HiGHS reads `set.len()` numbers, which it checks.
        let status = unsafe {
            highs_sys::Highs_deleteColsBySet(model.as_mut_ptr(), set.len() as _, set.as_ptr())
        };
        if status == highs_sys::STATUS_ERROR {
            self.model = None;
        }
    }

    /// `None` if HiGHS finds no optimum.
    pub fn solve(&mut self) -> Option<Solution> {
        let solved = self.model.take()?.try_solve().ok()?;
        let solution = (solved.status() == HighsModelStatus::Optimal).then(|| {
            let found = solved.get_solution();
            Solution {
                cost: solved.objective_value(),
                values: found.columns().to_vec(),
                reduced_costs: found.dual_columns().to_vec(),
                duals: found.dual_rows().to_vec(),
            }
        });
        self.model = Some(solved.into());
        solution
    }
}
