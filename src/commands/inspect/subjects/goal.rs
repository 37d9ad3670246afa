//! A whole FlatZinc model as a subproblem, with some of its variables for columns.

use rustc_hash::FxHashSet;

use super::Content;
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::base::threads::deep;
use crate::build::lower::{self, Binding};
use crate::build::subproblem::{Body, ColumnSpec, Origin, Subproblem, Usage};
use crate::commands::inspect::integers::{floats, slack};
use crate::diagram::relation::{Column, quoted};
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Output, Sort, Variable};

/// Constraints, and the columns to project their solutions on.
pub(in crate::commands::inspect) struct Goal {
    pub flat: Flat,
    pub labels: Vec<Column>,
    /// The variable or the constant of each column.
    values: Vec<Expr>,
    /// The variables of the objective, which is ignored.
    pub objective: FxHashSet<FlatVar>,
}

impl Goal {
    /// One without columns.
    pub fn new(flat: Flat) -> Self {
        Self {
            objective: flat.objective_variables(),
            flat,
            labels: Vec::new(),
            values: Vec::new(),
        }
    }

    /// One whose columns are the output variables.
    pub fn of_outputs(mut flat: Flat, budget: &Budget) -> Result<Self, Stop> {
        let outputs = std::mem::take(&mut flat.outputs);
        let mut goal = Self::new(flat);
        let mut meter = budget.meter();
        for output in outputs {
            let before = goal.labels.len();
            goal.add_output(output)?;
            meter.tick(goal.labels.len() - before)?;
        }
        Ok(goal)
    }

    pub fn add_column(&mut self, value: Expr, label: Column) {
        self.values.push(value);
        self.labels.push(label);
    }

    fn add_output(&mut self, output: Output) -> Result<(), Stop> {
        match (&output.value, output.sort) {
            (Expr::Set(members), Sort::Set) => self.add_set(&output, members)?,
            (Expr::Var(var), Sort::Set) => {
                let members = self.flat.vars[*var].domain.clone();
                self.add_set(&output, &members)?;
            }
            (_, Sort::Bool) => self.add_column(output.value, Column::boolean(output.name)),
            (value, _) => {
                let mut label = Column::new(output.name, [].into());
                if let Some(var) = value.as_var() {
                    label = label.over(&self.flat.vars[var].domain);
                }
                self.add_column(output.value, label);
            }
        }
        Ok(())
    }

    /// A set gives a column for each possible member.
    fn add_set(&mut self, set: &Output, members: &Ranges) -> Result<(), Stop> {
        for member in lower::listable(members)? {
            let truth = self.declare_boolean();
            let args = vec![Expr::Int(member), set.value.clone(), truth.clone()];
            self.post("set_in_reif", args);
            self.add_column(truth, Column::boolean(format!("{member} in {}", set.name)));
        }
        Ok(())
    }

    pub fn declare_boolean(&mut self) -> Expr {
        Expr::Var(self.flat.vars.push(Variable {
            sort: Sort::Bool,
            domain: Ranges::range(0, 1),
        }))
    }

    pub fn post(&mut self, name: &str, args: Vec<Expr>) {
        self.flat.constraints.push(Constraint {
            name: name.into(),
            args,
            defines: None,
            place: None,
        });
    }

    pub fn lower(
        mut self,
        origin: &Origin,
        budget: &Budget,
        warnings: &mut Vec<String>,
    ) -> Content {
        let lowered = deep(|| {
            for name in self.drop_slack() {
                warnings.push(format!(
                    "{origin}: {} has no bound and only serves the objective, which is ignored, \
                     so it is no column; declare a domain to count its values too",
                    quoted(&name)
                ));
            }
            floats::eliminate(&mut self.flat, &mut self.values, &mut self.labels, budget)?;
            slack::bound(&mut self.flat, &self.values);
            self.subproblem(origin, budget)
        });
        match lowered {
            Ok(subproblem) => Content::Unbuilt(subproblem.into()),
            Err(stop) => Content::Missing(stop),
        }
    }

    /// Drops the variables that can grow without end, and returns the names of the columns that go.
    fn drop_slack(&mut self) -> Vec<String> {
        let shown = self.values.iter().filter_map(Expr::as_var).collect();
        let dropped = slack::drop_endless(&mut self.flat, &shown, &self.objective);
        let is_gone = |value: &Expr| value.as_var().is_some_and(|var| dropped.contains(&var));
        let mut values = self.values.iter();
        let gone = self
            .labels
            .extract_if(.., |_| values.next().is_some_and(is_gone));
        let names = gone.map(|label| label.name).collect();
        self.values.retain(|value| !is_gone(value));
        names
    }

    fn subproblem(self, origin: &Origin, budget: &Budget) -> Result<Subproblem, Stop> {
        let bindings: Vec<Binding> = self
            .values
            .iter()
            .map(|value| Binding {
                value: value.clone(),
                universe: Ranges::all(),
            })
            .collect();
        let constraints = Vec::from_iter(&self.flat.constraints);
        let mut meter = budget.meter();
        let problem = lower::lower(&self.flat, &constraints, &bindings, &mut meter)?;
        let columns = self.labels.into_iter().map(|label| ColumnSpec {
            label,
            universe: Ranges::all(),
        });
        Ok(Subproblem {
            origin: origin.clone(),
            body: Body::of(&self.flat, &constraints, &self.values, &problem),
            columns: columns.collect(),
            problem,
            usage: Usage {
                calls: 1,
                has_root_call: true,
                ..Usage::default()
            },
        })
    }
}
