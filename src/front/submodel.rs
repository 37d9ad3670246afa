//! Flattens a predicate's body over fresh variables, once for each group, and lowers the result to problems.
//!
//! Starting MiniZinc costs more than most bodies do, so many groups share one run. The flattener fails a whole run when
//! one submodel is inconsistent; such a batch is halved until the culprit is alone.

mod body;
mod focus;
mod membership;
mod prune;
mod text;

use std::time::{Duration, Instant};

use super::Front;
use super::call_group::CallGroup;
use super::columns::{CallColumn, columns, variables};
use super::predicate::Predicate;
use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::base::threads::{join, parallel, spawn};
use crate::flatzinc::lower;
use crate::flatzinc::slice::slice;
use crate::flatzinc::{Constraint, Expr, Flat};
use crate::problem::Problem;
use crate::problem::terms::Term;
pub(crate) use body::Body;

/// About the most variables that one run declares.
const BATCH_VARIABLES: usize = 20_000;

/// A group's problem.
pub(crate) struct Submodel {
    pub problem: Problem,
    pub layout: Layout,
}

/// What a group's relation is about, and what its body flattened to.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    pub columns: Vec<CallColumn>,
    /// For some of the group's variables, by index: the names of the values in its domain.
    pub names: Vec<(usize, Vec<String>)>,
    pub body: Body,
    /// Its share of its batch's time.
    pub time: Duration,
}

type Outcomes = Vec<Result<Submodel, Stop>>;

#[derive(Clone, Copy)]
struct Batch<'a> {
    front: &'a Front<'a>,
    predicate: &'a Predicate,
    budget: &'a Budget,
    /// The group whose variables stand in for those that the others leave out.
    stand_ins: Option<&'a CallGroup>,
    /// Whether this is the second flattening that [`membership`] asks for.
    is_check: bool,
}

/// A batch's FlatZinc, with the markers taken out.
struct Marked<'a> {
    constraints: Vec<&'a Constraint>,
    /// For each group: its truth, and then its columns.
    values: Vec<Vec<Expr>>,
    names: Vec<Vec<(usize, Vec<String>)>>,
}

impl Front<'_> {
    /// Each of `groups` with its problem, or why it has none. It may lose top-level variables that it does not read.
    pub fn submodels(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        budget: &Budget,
    ) -> Result<Vec<(CallGroup, Result<Submodel, Stop>)>> {
        let batch = Batch {
            front: self,
            predicate,
            budget,
            stand_ins: None,
            is_check: false,
        };
        let Some((reads, focused)) = batch.focus(groups)? else {
            return Ok(groups
                .iter()
                .cloned()
                .zip(batch.run_all(groups.iter())?)
                .collect());
        };
        let outcomes = Batch {
            stand_ins: Some(&reads),
            ..batch
        }
        .run_all(focused.iter())?;
        let mut all: Vec<_> = focused.into_iter().zip(outcomes).collect();
        let missed: Vec<usize> = (0..all.len())
            .filter(|&index| matches!(all[index].1, Err(Stop::StandInTouched)))
            .collect();
        for (&index, outcome) in missed
            .iter()
            .zip(batch.run_all(missed.iter().map(|&index| &groups[index]))?)
        {
            all[index] = (groups[index].clone(), outcome);
        }
        Ok(all)
    }
}

impl Batch<'_> {
    fn run_all<'a>(&self, groups: impl Iterator<Item = &'a CallGroup>) -> Result<Outcomes> {
        let groups: Vec<&CallGroup> = groups.collect();
        if !membership::is_suspect(self.front.source, self.predicate) {
            return self.run_in_batches(&groups);
        }
        let (plain, checks) = std::thread::scope(|scope| {
            let checks = spawn(scope, || {
                Batch {
                    is_check: true,
                    ..*self
                }
                .run_in_batches(&groups)
            });
            (self.run_in_batches(&groups), join(checks))
        });
        Ok(parallel(
            plain?.into_iter().zip(checks?),
            |(plain, check)| membership::confirmed(plain?, check, self.budget),
        ))
    }

    fn run_in_batches(&self, groups: &[&CallGroup]) -> Result<Outcomes> {
        let check = |group| {
            self.budget.check(0).and_then(|()| {
                variables(group, self.predicate, &self.front.source.prefix).map(drop)
            })
        };
        let checked: Vec<Result<&CallGroup, Stop>> = groups
            .iter()
            .map(|&group| check(group).map(|()| group))
            .collect();
        let sound: Vec<&CallGroup> = checked.iter().flatten().copied().collect();
        let largest = sound
            .iter()
            .map(|group| group.domains.len())
            .max()
            .unwrap_or(0);
        let size = if self.predicate.reads_indirectly {
            1
        } else {
            (BATCH_VARIABLES / (largest + 40)).max(1)
        };
        let batches = parallel(sound.chunks(size), |groups| self.run(groups))
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let mut outcomes = batches.into_iter().flatten();
        Ok(checked
            .into_iter()
            .filter_map(|group| group.map_or_else(|stop| Some(Err(stop)), |_| outcomes.next()))
            .collect())
    }

    fn run(&self, groups: &[&CallGroup]) -> Result<Outcomes> {
        let start = Instant::now();
        let mut attempt = self.attempt(groups, false)?;
        // Calls that are only reified can have many empty relations. Reified, as in the model, none of them fails.
        if matches!(attempt, Ok(None))
            && groups.len() > 4
            && groups.iter().any(|group| !group.has_root_call)
        {
            attempt = self.attempt(groups, true)?;
        }
        let mut outcomes = match attempt {
            Ok(Some(outcomes)) => outcomes,
            Ok(None) | Err(Stop::Unsupported(_))
                if groups.len() > 1 && (attempt.is_ok() || !self.is_check) =>
            {
                let halves = groups
                    .chunks(groups.len().div_ceil(2))
                    .map(|half| self.run(half));
                return Ok(halves
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect());
            }
            Ok(None) => vec![self.inconsistent(groups[0])],
            Err(stop) => groups.iter().map(|_| Err(stop.clone())).collect(),
        };
        outcomes
            .iter_mut()
            .flatten()
            .for_each(|submodel| submodel.layout.time = start.elapsed() / groups.len() as u32);
        Ok(outcomes)
    }

    /// `None` means that some submodel is inconsistent, or that they cannot be told apart.
    fn attempt(
        &self,
        groups: &[&CallGroup],
        reify: bool,
    ) -> Result<Result<Option<Outcomes>, Stop>> {
        let model = self
            .budget
            .check(0)
            .and_then(|()| {
                text::model(
                    self.front.source,
                    self.predicate,
                    groups,
                    self.stand_ins,
                    reify,
                )
            })
            .map(|model| {
                if self.is_check {
                    membership::with_calls(self.front.source, model)
                } else {
                    model
                }
            });
        let flatzinc = match model {
            Ok(model) => self.front.compile(&model, self.budget)?,
            Err(stop) => Err(stop),
        };
        Ok(flatzinc
            .and_then(|flatzinc| crate::minizinc::read(&flatzinc, self.budget))
            .and_then(|flat| self.separate(&flat, groups)))
    }

    fn marked<'a>(&self, flat: &'a Flat, groups: usize) -> Result<Marked<'a>, Stop> {
        let mut marked = Marked {
            constraints: Vec::new(),
            values: vec![Vec::new(); groups],
            names: vec![Vec::new(); groups],
        };
        for constraint in &flat.constraints {
            match (
                constraint.name.strip_prefix(&self.front.source.prefix),
                &constraint.args[..],
            ) {
                (Some("submodel"), [Expr::Int(group), holds, columns]) => {
                    marked.values[*group as usize] =
                        [std::slice::from_ref(holds), columns.items()].concat();
                }
                (Some("names"), [Expr::Int(group), Expr::Int(variable), Expr::Text(lines)]) => {
                    marked.names[*group as usize].push((
                        *variable as usize,
                        lines.lines().map(str::to_owned).collect(),
                    ));
                }
                _ => marked.constraints.push(constraint),
            }
        }
        if marked.values.iter().any(Vec::is_empty) {
            return Err(Stop::unsupported(
                "MiniZinc's FlatZinc does not show its columns; try another version of MiniZinc",
            ));
        }
        Ok(marked)
    }

    /// It stops with [`Stop::StandInTouched`] if a stand-in has been touched.
    fn separate(&self, flat: &Flat, groups: &[&CallGroup]) -> Result<Option<Outcomes>, Stop> {
        if flat.is_failed() {
            return Ok(None);
        }
        let Marked {
            constraints,
            values: marked,
            mut names,
        } = self.marked(flat, groups.len() + usize::from(self.stand_ins.is_some()))?;
        let Some(mut slices) = slice(
            flat,
            &constraints,
            &marked.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        ) else {
            return if self.stand_ins.is_some() {
                Err(Stop::StandInTouched)
            } else {
                Ok(None)
            };
        };
        if let Some((group, constraints)) = self
            .stand_ins
            .and_then(|group| Some((group, slices.owned.pop()?)))
        {
            let untouched = self.lower(flat, group, &constraints, &marked[groups.len()]);
            if !untouched.is_ok_and(|Submodel { problem, .. }| {
                problem.columns.is_empty() && problem.constraints.is_empty()
            }) {
                return Err(Stop::StandInTouched);
            }
        }
        if let [only] = &mut slices.owned[..] {
            only.append(&mut slices.loose);
        } else if !slices.loose.is_empty() {
            // They may belong to any submodel, which is harmless only if they can hold.
            let loose = lower::lower(flat, &slices.loose, &[], &mut self.budget.meter())?;
            if crate::engine::build(loose, &crate::Options::default(), self.budget)?
                .0
                .is_empty()
            {
                return Ok(None);
            }
        }
        let lower = |index: usize| {
            let mut submodel =
                self.lower(flat, groups[index], &slices.owned[index], &marked[index])?;
            submodel.layout.names = std::mem::take(&mut names[index]);
            Ok(submodel)
        };
        Ok(Some((0..groups.len()).map(lower).collect()))
    }

    fn lower(
        &self,
        flat: &Flat,
        group: &CallGroup,
        constraints: &[&Constraint],
        marked: &[Expr],
    ) -> Result<Submodel, Stop> {
        let variables = variables(group, self.predicate, &self.front.source.prefix)?;
        let all = columns(&variables);
        let bound = |(column, value): (&CallColumn, &Expr)| lower::Binding {
            value: value.clone(),
            universe: column.universe.clone(),
        };
        let bound: Vec<lower::Binding> = all.iter().zip(&marked[1..]).map(bound).collect();
        let holds = Constraint {
            name: "bool_eq".into(),
            args: vec![marked[0].clone(), Expr::Int(1)],
            defines: None,
        };
        let mut problem = lower::lower(
            flat,
            &[&[&holds], constraints].concat(),
            &bound,
            &mut self.budget.meter(),
        )?;
        // A top-level variable is a column only if the body constrains it, or has narrowed its domain.
        let used = problem.terms.support(&problem.constraints);
        let is_column = |(column, var): &(CallColumn, usize)| {
            variables[column.variable].operand < self.predicate.arguments
                || used.binary_search(var).is_ok()
                || problem.domains[*var] != column.universe
        };
        let (columns, vars): (Vec<CallColumn>, Vec<usize>) = all
            .into_iter()
            .zip(problem.columns.clone())
            .filter(is_column)
            .unzip();
        problem.columns = vars;
        let locals = problem.locals();
        if problem.columns.len() + locals.len() < problem.domains.len() {
            problem = problem.renumbered(&[&problem.columns[..], &locals].concat());
        }
        Ok(Submodel {
            problem,
            layout: Layout {
                columns,
                body: Body {
                    free_locals: locals.len(),
                    ..Body::of(flat, constraints, &marked[1..])
                },
                ..Layout::default()
            },
        })
    }

    fn inconsistent(&self, group: &CallGroup) -> Result<Submodel, Stop> {
        let variables = variables(group, self.predicate, &self.front.source.prefix)?;
        let mut columns = columns(&variables);
        columns.retain(|column| variables[column.variable].operand < self.predicate.arguments);
        let mut problem = Problem::default();
        problem.columns = columns
            .iter()
            .map(|column| problem.declare(column.universe.clone()))
            .collect();
        problem.require(Term::FALSE);
        Ok(Submodel {
            problem,
            layout: Layout {
                columns,
                ..Layout::default()
            },
        })
    }
}
