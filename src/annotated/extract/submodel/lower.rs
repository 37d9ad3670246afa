//! From one submodel's FlatZinc constraints to its subproblem.

use super::markers::Marks;
use super::{Flattener, Layout, Submodel};
use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::columns::{CallColumn, Variable, columns};
use crate::annotated::extract::labels::label;
use crate::base::budget::Stop;
use crate::build::lower::{Binding, lower};
use crate::build::problem::Problem;
use crate::build::problem::terms::Term;
use crate::build::subproblem::{Body, ColumnSpec, Subproblem};
use crate::minizinc::flatzinc::excerpt::excerpt;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat};

/// A problem whose columns are tied to a call.
pub(super) struct Lowered {
    pub problem: Problem,
    pub columns: Vec<CallColumn>,
    pub body: Body,
}

impl Flattener<'_> {
    pub(super) fn lower(
        &self,
        flat: &Flat,
        group: &CallGroup,
        constraints: &[&Constraint],
        marks: &Marks,
    ) -> Result<Submodel, Stop> {
        let variables = self.variables(group)?;
        let all = columns(&variables);
        debug_assert_eq!(all.len(), marks.columns().len());
        let bindings: Vec<Binding> = all
            .iter()
            .zip(marks.columns())
            .map(|(column, value)| Binding {
                value: value.clone(),
                universe: column.universe.clone(),
            })
            .collect();
        let holds = Constraint {
            name: "bool_eq".into(),
            args: vec![marks.holds().clone(), Expr::Int(1)],
            defines: None,
            place: None,
        };
        let with_truth = [&[&holds], constraints].concat();
        let mut problem = lower(flat, &with_truth, &bindings, &mut self.budget.meter())?;
        let read = self.drop_unread_columns(&mut problem, all, &variables);
        let problem = without_unused_variables(problem);
        let lowered = Lowered {
            body: Body::of(flat, constraints, marks.columns(), &problem),
            problem,
            columns: read,
        };
        let mut submodel = self.submodel(lowered, group, &variables, marks);
        if self.extractor.keeps_constraints {
            // The columns that stay are in the order of all.
            let mut staying = submodel.layout.columns.iter().peekable();
            let all = columns(&variables);
            let columns = all
                .iter()
                .zip(&bindings)
                .filter(|it| staying.next_if_eq(&it.0).is_some());
            let columns = columns.map(|(_, it)| (&it.value, &it.universe));
            submodel.constraints = Some(excerpt(flat, &with_truth, columns));
        }
        Ok(submodel)
    }

    /// The submodel of a group whose body cannot hold.
    pub(super) fn empty_relation(&self, group: &CallGroup) -> Result<Submodel, Stop> {
        let variables = self.variables(group)?;
        let mut columns = columns(&variables);
        columns.retain(|column| self.is_argument(&variables[column.variable]));
        let mut problem = Problem::default();
        for column in &columns {
            let var = problem.declare(column.universe.clone());
            problem.columns.push(var);
        }
        problem.require(Term::FALSE);
        let lowered = Lowered {
            problem,
            columns,
            body: Body::default(),
        };
        Ok(self.submodel(lowered, group, &variables, &Marks::default()))
    }

    fn is_argument(&self, variable: &Variable<'_>) -> bool {
        variable.operand < self.predicate.arguments
    }

    /// A top-level variable is a column only if the body constrains it, or has narrowed its domain.
    /// Returns those of `all` that stay.
    fn drop_unread_columns(
        &self,
        problem: &mut Problem,
        all: Vec<CallColumn>,
        variables: &[Variable<'_>],
    ) -> Vec<CallColumn> {
        let constrained = problem.terms.support(&problem.constraints);
        let mut columns = Vec::new();
        for (column, var) in all.into_iter().zip(std::mem::take(&mut problem.columns)) {
            if self.is_argument(&variables[column.variable])
                || constrained.binary_search(&var).is_ok()
                || problem.domains[var] != column.universe
            {
                columns.push(column);
                problem.columns.push(var);
            }
        }
        columns
    }

    pub(super) fn submodel(
        &self,
        lowered: Lowered,
        group: &CallGroup,
        variables: &[Variable<'_>],
        marks: &Marks,
    ) -> Submodel {
        let specs = lowered.columns.iter().map(|column| ColumnSpec {
            label: label(
                column,
                &variables[column.variable],
                marks.names(column.variable),
            ),
            universe: column.universe.clone(),
        });
        Submodel {
            subproblem: Subproblem {
                origin: self.predicate.origin.clone(),
                columns: specs.collect(),
                problem: lowered.problem,
                usage: group.usage(),
                body: lowered.body,
            },
            layout: Layout {
                outputs: (0..lowered.columns.len())
                    .filter(|&column| variables[lowered.columns[column].variable].is_output)
                    .collect(),
                columns: lowered.columns,
                ..Layout::default()
            },
            opinions: Vec::new(),
            evaluated: None,
            constraints: None,
        }
    }
}

/// Groups that read different elements of an array then have equal problems, and share a diagram.
fn without_unused_variables(problem: Problem) -> Problem {
    let used = [&problem.columns[..], &problem.locals()].concat();
    if used.len() < problem.domains.len() {
        problem.renumbered(&used)
    } else {
        problem
    }
}
