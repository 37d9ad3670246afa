//! Bodies with floats. MiniZinc evaluates them for every combination of their discrete arguments.
//!
//! Flattening over variables would reorder the arithmetic, and so round in another way. On fixed
//! values MiniZinc computes all that it can. What is left for [`residue`] is the *open* variables:
//! a float argument, a result, a local that a constraint defines, or an argument with too many
//! values.

mod residue;
mod sweep;

use tracing::info;

use super::lower::Lowered;
use super::markers::Marks;
use super::text::{Context, Reads, Script};
use super::{Flattener, Submodel};
use crate::annotated::extract::Halt;
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::columns::{CallColumn, columns};
use crate::annotated::extract::shape::{Declared, Shape, Sort};
use crate::base::budget::Stop;
use crate::base::error::{Result, counted};
use crate::base::ranges::Ranges;
use crate::base::threads::parallel;
use crate::build::lower;
use crate::build::problem::Problem;
use crate::build::problem::terms::Term;
use crate::build::subproblem::Body;
use crate::minizinc::flatzinc::{Expr, Flat};
use residue::Residue;
use sweep::Sweep;

/// About the most evaluations in one run of MiniZinc, unless one group has more.
const EVALUATIONS_IN_A_RUN: u64 = 10_000;

/// The values of a group's variables for which its body holds: the discrete ones, and the floats.
struct Row {
    integers: Vec<i64>,
    floats: Vec<f64>,
}

impl Flattener<'_> {
    /// One outcome for each group, in their order.
    pub(super) fn minding_floats(&self, groups: &[CallGroup]) -> Result<Vec<Outcome<Submodel>>> {
        let mut outcomes = if groups.iter().any(has_float_variable) {
            Vec::from_iter(groups.iter().map(|group| Outcome {
                group: group.clone(),
                result: Err(lower::float()),
            }))
        } else {
            self.focused(groups)?
        };
        let mut sweeps = Vec::new();
        for (position, outcome) in outcomes.iter_mut().enumerate() {
            if outcome.result.as_ref().err() == Some(&lower::float()) {
                outcome.group = groups[position].clone();
                match Sweep::new(self, &groups[position], position) {
                    Ok(sweep) => sweeps.push(sweep),
                    Err(stop) => outcome.result = Err(stop),
                }
            }
        }
        for evaluated in parallel(batches(&sweeps), |batch| self.evaluate(batch)) {
            for (position, result) in evaluated? {
                outcomes[position].result = result;
            }
        }
        Ok(outcomes)
    }

    /// The result for each of `sweeps`, with the position of its group.
    fn evaluate(&self, sweeps: &[Sweep<'_>]) -> Result<Vec<(usize, Result<Submodel, Stop>)>> {
        let evaluations: u64 = sweeps.iter().map(Sweep::combinations).sum();
        info!(
            "`{}` has floats; evaluating it for {}",
            self.predicate.name(),
            counted(evaluations, "combination")
        );
        let flat = match self.extractor.flatten(&self.model(sweeps), self.budget) {
            Ok(flat) => Ok(flat),
            Err(Halt::Keep(stop)) => Err(stop),
            Err(Halt::Fail(error)) => return Err(error),
        };
        let residue = flat.as_ref().map(Residue::new);
        let mut results = Vec::new();
        for sweep in sweeps {
            let result = match &residue {
                Ok(residue) => self.rows(residue, sweep),
                Err(stop) => Err(Stop::clone(stop)),
            };
            results.push((
                sweep.position,
                result.map(|rows| self.of_rows(sweep, &rows)),
            ));
        }
        Ok(results)
    }

    fn model(&self, sweeps: &[Sweep<'_>]) -> String {
        let script = Script {
            source: self.extractor.source,
            predicate: self.predicate,
            reads: Reads::Copied,
            context: Context::Reified,
        };
        let mut constants = Declared::new(&self.extractor.source.prefix);
        let mut text = script.preamble();
        for sweep in sweeps {
            text += &sweep.constraint(&script, &mut constants);
        }
        text + &constants.text + "solve satisfy;\n"
    }

    fn rows(&self, residue: &Residue<'_>, sweep: &Sweep<'_>) -> Result<Vec<Row>, Stop> {
        let mut meter = self.budget.meter();
        let markers = markers(residue.flat, &self.extractor.source.prefix, sweep.position);
        if markers.len() as u64 != sweep.combinations() {
            return Err(Stop::unsupported(
                "it has floats, and MiniZinc cannot evaluate it for all values of its arguments; \
                 narrow their domains to where it is defined",
            ));
        }
        let mut rows = Vec::new();
        for [holds, integers, floats] in markers {
            meter.tick(1)?;
            if let Some(values) =
                residue.solve(holds, [integers.items(), floats.items()].concat())?
            {
                let (integers, floats) = values.split_at(integers.items().len());
                rows.push(Row {
                    integers: integers.iter().map(|&value| value as i64).collect(),
                    floats: floats.to_vec(),
                });
            }
        }
        Ok(rows)
    }

    /// The submodel whose problem is the table of `rows`.
    fn of_rows(&self, sweep: &Sweep<'_>, rows: &[Row]) -> Submodel {
        let mut columns = columns(&sweep.variables);
        let floats = columns.iter_mut().filter(|it| sweep.is_float(it));
        for (index, column) in floats.enumerate() {
            number_floats(column, rows.iter().map(|row| row.floats[index]));
        }
        let mut tuples: Vec<Vec<i64>> = rows.iter().map(|row| row.tuple(&columns)).collect();
        tuples.retain(|tuple| {
            let mut cells = columns.iter().zip(tuple);
            cells.all(|(column, &value)| column.universe.contains(value))
        });
        let lowered = Lowered {
            problem: table(&columns, &tuples),
            columns,
            body: Body::boundless(),
        };
        Submodel {
            evaluated: Some(tuples.into()),
            ..self.submodel(lowered, sweep.group, &sweep.variables, &Marks::default())
        }
    }
}

impl Row {
    fn tuple(&self, columns: &[CallColumn]) -> Vec<i64> {
        let mut integers = self.integers.iter().copied();
        let mut floats = self.floats.iter();
        let cells = columns
            .iter()
            .filter_map(|column| match &column.floats[..] {
                [] => integers.next(),
                known => {
                    let float = floats.next()?;
                    Some(1 + known.partition_point(|it| it < float) as i64)
                }
            });
        cells.collect()
    }
}

fn has_float_variable(group: &CallGroup) -> bool {
    let mut leaves = group.shapes.iter().flat_map(Shape::leaves);
    leaves.any(|leaf| *leaf == Shape::Var(Sort::Float))
}

fn batches<'s, 'a>(mut sweeps: &'s [Sweep<'a>]) -> Vec<&'s [Sweep<'a>]> {
    let mut batches = Vec::new();
    while !sweeps.is_empty() {
        let mut evaluations = 0;
        let last = sweeps.iter().position(|sweep| {
            evaluations += sweep.combinations();
            evaluations >= EVALUATIONS_IN_A_RUN
        });
        let (batch, rest) = sweeps.split_at(last.map_or(sweeps.len(), |last| last + 1));
        batches.push(batch);
        sweeps = rest;
    }
    batches
}

/// The truth, the integers and the floats of each evaluation of the group at `position`.
fn markers<'f>(flat: &'f Flat, prefix: &str, position: usize) -> Vec<[&'f Expr; 3]> {
    let mut markers = Vec::new();
    for constraint in &flat.constraints {
        if let [Expr::Int(number), holds, integers, floats] = &constraint.args[..]
            && *number as usize == position
            && constraint.name.strip_prefix(prefix) == Some("row")
        {
            markers.push([holds, integers, floats]);
        }
    }
    markers
}

/// Makes `column` the numbers of the distinct `values`, in ascending order.
fn number_floats(column: &mut CallColumn, values: impl Iterator<Item = f64>) {
    column.floats = values.collect();
    column.floats.sort_by(f64::total_cmp);
    column.floats.dedup();
    column.universe = Ranges::range(1, column.floats.len().max(1) as i64);
}

fn table(columns: &[CallColumn], tuples: &[Vec<i64>]) -> Problem {
    let mut problem = Problem::default();
    let mut terms = Vec::new();
    for (index, column) in columns.iter().enumerate() {
        let domain = match column.universe.is_finite() {
            true => column.universe.clone(),
            false => tuples.iter().map(|tuple| tuple[index]).collect(),
        };
        let var = problem.declare(domain);
        problem.columns.push(var);
        terms.push(problem.var(var));
    }
    let holds = match tuples {
        [] => Term::FALSE,
        _ if columns.is_empty() => Term::TRUE,
        _ => problem.terms.table(&terms, &tuples.concat()),
    };
    problem.require(holds);
    problem
}
