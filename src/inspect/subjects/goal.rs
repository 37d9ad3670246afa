//! A whole FlatZinc model as a subproblem, with some of its variables for columns.

use super::Content;
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::base::threads::deep;
use crate::flatzinc::lower::{self, Binding};
use crate::flatzinc::{Constraint, Expr, Flat, Output, Sort, Variable};
use crate::options::Options;
use crate::relation::Column;
use crate::subproblem::{Body, ColumnSpec, Origin, Subproblem, Usage};

/// Constraints, and the columns to project their solutions on.
pub(in crate::inspect) struct Goal {
    pub flat: Flat,
    pub labels: Vec<Column>,
    /// The variable or the constant of each column.
    values: Vec<Expr>,
}

impl Goal {
    /// One without columns.
    pub fn new(flat: Flat) -> Self {
        Self {
            flat,
            labels: Vec::new(),
            values: Vec::new(),
        }
    }

    /// One whose columns are the output variables.
    pub fn of_outputs(mut flat: Flat) -> Result<Self, Stop> {
        let outputs = std::mem::take(&mut flat.outputs);
        let mut goal = Self::new(flat);
        for output in outputs {
            goal.add_output(output)?;
        }
        Ok(goal)
    }

    pub fn add_column(&mut self, value: Expr, label: Column) {
        self.values.push(value);
        self.labels.push(label);
    }

    fn add_output(&mut self, output: Output) -> Result<(), Stop> {
        match (&output.value, output.sort) {
            (_, Sort::Float) => return Err(lower::float()),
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
        });
    }

    pub fn lower(self, origin: &Origin, options: &Options) -> Content {
        match deep(|| self.subproblem(origin, options)) {
            Ok(subproblem) => Content::Unbuilt(subproblem.into()),
            Err(stop) => Content::Missing(stop),
        }
    }

    fn subproblem(self, origin: &Origin, options: &Options) -> Result<Subproblem, Stop> {
        let bindings: Vec<Binding> = self
            .values
            .iter()
            .map(|value| Binding {
                value: value.clone(),
                universe: Ranges::all(),
            })
            .collect();
        let constraints = Vec::from_iter(&self.flat.constraints);
        let mut meter = options.budget().meter();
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
