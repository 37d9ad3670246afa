//! A whole FlatZinc file as a subproblem, whose columns are its output variables.

use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::flatzinc::lower::{self, Binding};
use crate::flatzinc::{Constraint, Expr, Flat, Output, Sort, Variable};
use crate::options::Options;
use crate::relation::Column;
use crate::subproblem::{Body, ColumnSpec, Origin, Subproblem, Usage};

/// The columns so far.
#[derive(Default)]
struct Columns {
    values: Vec<Expr>,
    specs: Vec<ColumnSpec>,
}

pub(super) fn subproblem(
    mut flat: Flat,
    origin: Origin,
    options: &Options,
) -> Result<Subproblem, Stop> {
    let mut columns = Columns::default();
    for output in std::mem::take(&mut flat.outputs) {
        columns.add_output(&mut flat, output)?;
    }
    let bindings: Vec<Binding> = columns
        .values
        .iter()
        .map(|value| Binding {
            value: value.clone(),
            universe: Ranges::all(),
        })
        .collect();
    let constraints = Vec::from_iter(&flat.constraints);
    let problem = lower::lower(
        &flat,
        &constraints,
        &bindings,
        &mut options.budget().meter(),
    )?;
    Ok(Subproblem {
        origin,
        body: Body::of(&flat, &constraints, &columns.values, &problem),
        columns: columns.specs,
        problem,
        usage: Usage {
            calls: 1,
            has_root_call: true,
            ..Usage::default()
        },
    })
}

impl Columns {
    fn add(&mut self, value: Expr, label: Column) {
        self.values.push(value);
        self.specs.push(ColumnSpec {
            label,
            universe: Ranges::all(),
        });
    }

    fn add_output(&mut self, flat: &mut Flat, output: Output) -> Result<(), Stop> {
        match (&output.value, output.sort) {
            (_, Sort::Float) => return Err(lower::float()),
            (Expr::Set(members), Sort::Set) => self.add_set(flat, &output, members)?,
            (Expr::Var(var), Sort::Set) => {
                let members = flat.vars[*var].domain.clone();
                self.add_set(flat, &output, &members)?;
            }
            (_, Sort::Bool) => self.add(output.value, Column::boolean(output.name)),
            _ => {
                let label = Column {
                    name: output.name,
                    labels: [].into(),
                };
                self.add(output.value, label);
            }
        }
        Ok(())
    }

    /// A set gives a column for each possible member.
    fn add_set(&mut self, flat: &mut Flat, set: &Output, members: &Ranges) -> Result<(), Stop> {
        for member in lower::listable(members)? {
            let truth = Expr::Var(flat.vars.push(Variable {
                sort: Sort::Bool,
                domain: Ranges::range(0, 1),
            }));
            flat.constraints.push(Constraint {
                name: "set_in_reif".into(),
                args: vec![Expr::Int(member), set.value.clone(), truth.clone()],
                defines: None,
            });
            self.add(truth, Column::boolean(format!("{member} in {}", set.name)));
        }
        Ok(())
    }
}
