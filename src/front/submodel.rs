//! Flattens a predicate's body over fresh variables, once for each site, and lowers the result to problems.
//!
//! Starting MiniZinc costs more than most bodies do, so many sites share one run. The flattener fails a whole run when
//! one submodel is inconsistent; such a batch is halved until the culprit is alone.

mod body;
mod focus;
mod membership;
mod prune;
mod text;

use std::time::{Duration, Instant};

use super::Front;
use super::columns::{Column, columns, variables};
use super::site::Site;
use super::target::Target;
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

/// A site's problem.
pub(crate) struct Submodel {
    pub problem: Problem,
    pub layout: Layout,
}

/// What a site's relation is about, and what its body flattened to.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    pub columns: Vec<Column>,
    /// For some of the site's variables, by index: the names of the values in its domain.
    pub names: Vec<(usize, Vec<String>)>,
    pub body: Body,
    /// Its share of its batch's time.
    pub time: Duration,
}

type Outcomes = Vec<Result<Submodel, Stop>>;

#[derive(Clone, Copy)]
struct Batch<'a> {
    front: &'a Front<'a>,
    target: &'a Target,
    budget: &'a Budget,
    /// The site whose variables stand in for those that the others leave out.
    stand_ins: Option<&'a Site>,
    /// Whether this is the second flattening that [`membership`] asks for.
    is_check: bool,
}

/// A batch's FlatZinc, with the markers taken out.
struct Marked<'a> {
    constraints: Vec<&'a Constraint>,
    /// For each site: its truth, and then its columns.
    values: Vec<Vec<Expr>>,
    names: Vec<Vec<(usize, Vec<String>)>>,
}

impl Front<'_> {
    /// Each of `sites` with its problem, or why it has none. It may lose top-level variables that it does not read.
    pub fn submodels(
        &self,
        target: &Target,
        sites: &[Site],
        budget: &Budget,
    ) -> Result<Vec<(Site, Result<Submodel, Stop>)>> {
        let batch = Batch {
            front: self,
            target,
            budget,
            stand_ins: None,
            is_check: false,
        };
        let Some((reads, focused)) = batch.focus(sites)? else {
            return Ok(sites
                .iter()
                .cloned()
                .zip(batch.run_all(sites.iter())?)
                .collect());
        };
        let outcomes = Batch {
            stand_ins: Some(&reads),
            ..batch
        }
        .run_all(focused.iter())?;
        let mut all: Vec<_> = focused.into_iter().zip(outcomes).collect();
        let missed: Vec<usize> = (0..all.len())
            .filter(|&index| matches!(all[index].1, Err(Stop::Allowance)))
            .collect();
        for (&index, outcome) in missed
            .iter()
            .zip(batch.run_all(missed.iter().map(|&index| &sites[index]))?)
        {
            all[index] = (sites[index].clone(), outcome);
        }
        Ok(all)
    }
}

impl Batch<'_> {
    fn run_all<'a>(&self, sites: impl Iterator<Item = &'a Site>) -> Result<Outcomes> {
        let sites: Vec<&Site> = sites.collect();
        if !membership::is_suspect(self.front.source, self.target) {
            return self.run_in_batches(&sites);
        }
        let (plain, checks) = std::thread::scope(|scope| {
            let checks = spawn(scope, || {
                Batch {
                    is_check: true,
                    ..*self
                }
                .run_in_batches(&sites)
            });
            (self.run_in_batches(&sites), join(checks))
        });
        Ok(parallel(
            plain?.into_iter().zip(checks?),
            |(plain, check)| membership::confirmed(plain?, check, self.budget),
        ))
    }

    fn run_in_batches(&self, sites: &[&Site]) -> Result<Outcomes> {
        let check = |site| {
            self.budget
                .check(0)
                .and_then(|()| variables(site, self.target, &self.front.source.prefix).map(drop))
        };
        let checked: Vec<Result<&Site, Stop>> = sites
            .iter()
            .map(|&site| check(site).map(|()| site))
            .collect();
        let sound: Vec<&Site> = checked.iter().flatten().copied().collect();
        let largest = sound
            .iter()
            .map(|site| site.domains.len())
            .max()
            .unwrap_or(0);
        let size = if self.target.reads_indirectly {
            1
        } else {
            (BATCH_VARIABLES / (largest + 40)).max(1)
        };
        let batches = parallel(sound.chunks(size), |sites| self.run(sites))
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let mut outcomes = batches.into_iter().flatten();
        Ok(checked
            .into_iter()
            .filter_map(|site| site.map_or_else(|stop| Some(Err(stop)), |_| outcomes.next()))
            .collect())
    }

    fn run(&self, sites: &[&Site]) -> Result<Outcomes> {
        let start = Instant::now();
        let mut attempt = self.attempt(sites, false)?;
        // Calls that are only reified can have many empty relations. Reified, as in the model, none of them fails.
        if matches!(attempt, Ok(None))
            && sites.len() > 4
            && sites.iter().any(|site| !site.has_root_call)
        {
            attempt = self.attempt(sites, true)?;
        }
        let mut outcomes = match attempt {
            Ok(Some(outcomes)) => outcomes,
            Ok(None) | Err(Stop::Unsupported(_))
                if sites.len() > 1 && (attempt.is_ok() || !self.is_check) =>
            {
                let halves = sites
                    .chunks(sites.len().div_ceil(2))
                    .map(|half| self.run(half));
                return Ok(halves
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect());
            }
            Ok(None) => vec![self.inconsistent(sites[0])],
            Err(stop) => sites.iter().map(|_| Err(stop.clone())).collect(),
        };
        outcomes
            .iter_mut()
            .flatten()
            .for_each(|submodel| submodel.layout.time = start.elapsed() / sites.len() as u32);
        Ok(outcomes)
    }

    /// `None` means that some submodel is inconsistent, or that they cannot be told apart.
    fn attempt(&self, sites: &[&Site], reify: bool) -> Result<Result<Option<Outcomes>, Stop>> {
        let model = self
            .budget
            .check(0)
            .and_then(|()| {
                text::model(self.front.source, self.target, sites, self.stand_ins, reify)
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
            .and_then(|flat| self.separate(&flat, sites)))
    }

    fn marked<'a>(&self, flat: &'a Flat, sites: usize) -> Result<Marked<'a>, Stop> {
        let mut marked = Marked {
            constraints: Vec::new(),
            values: vec![Vec::new(); sites],
            names: vec![Vec::new(); sites],
        };
        for constraint in &flat.constraints {
            match (
                constraint.name.strip_prefix(&self.front.source.prefix),
                &constraint.args[..],
            ) {
                (Some("submodel"), [Expr::Int(site), holds, columns]) => {
                    marked.values[*site as usize] =
                        [std::slice::from_ref(holds), columns.items()].concat();
                }
                (Some("names"), [Expr::Int(site), Expr::Int(variable), Expr::Text(lines)]) => {
                    marked.names[*site as usize].push((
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

    /// It stops with [`Stop::Allowance`] if a stand-in has been touched.
    fn separate(&self, flat: &Flat, sites: &[&Site]) -> Result<Option<Outcomes>, Stop> {
        if flat.is_failed() {
            return Ok(None);
        }
        let Marked {
            constraints,
            values: marked,
            mut names,
        } = self.marked(flat, sites.len() + usize::from(self.stand_ins.is_some()))?;
        let Some(mut slices) = slice(
            flat,
            &constraints,
            &marked.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        ) else {
            return if self.stand_ins.is_some() {
                Err(Stop::Allowance)
            } else {
                Ok(None)
            };
        };
        if let Some((site, constraints)) = self
            .stand_ins
            .and_then(|site| Some((site, slices.owned.pop()?)))
        {
            let untouched = self.lower(flat, site, &constraints, &marked[sites.len()]);
            if !untouched.is_ok_and(|Submodel { problem, .. }| {
                problem.columns.is_empty() && problem.constraints.is_empty()
            }) {
                return Err(Stop::Allowance);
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
                self.lower(flat, sites[index], &slices.owned[index], &marked[index])?;
            submodel.layout.names = std::mem::take(&mut names[index]);
            Ok(submodel)
        };
        Ok(Some((0..sites.len()).map(lower).collect()))
    }

    fn lower(
        &self,
        flat: &Flat,
        site: &Site,
        constraints: &[&Constraint],
        marked: &[Expr],
    ) -> Result<Submodel, Stop> {
        let variables = variables(site, self.target, &self.front.source.prefix)?;
        let all = columns(&variables);
        let bound = |(column, value): (&Column, &Expr)| lower::Column {
            value: value.clone(),
            universe: column.universe.clone(),
        };
        let bound: Vec<lower::Column> = all.iter().zip(&marked[1..]).map(bound).collect();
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
        let is_column = |(column, var): &(Column, usize)| {
            variables[column.variable].operand < self.target.arguments
                || used.binary_search(var).is_ok()
                || problem.domains[*var] != column.universe
        };
        let (columns, vars): (Vec<Column>, Vec<usize>) = all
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

    fn inconsistent(&self, site: &Site) -> Result<Submodel, Stop> {
        let variables = variables(site, self.target, &self.front.source.prefix)?;
        let mut columns = columns(&variables);
        columns.retain(|column| variables[column.variable].operand < self.target.arguments);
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
