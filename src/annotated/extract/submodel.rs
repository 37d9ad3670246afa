//! Flattens a predicate's body over fresh variables, once for each group, and lowers the result to
//! subproblems.
//!
//! Starting MiniZinc costs more than most bodies do, so many groups share one run. The layers, of
//! which each calls the next:
//!
//! 0. [`results`] completes the groups of a function, and [`floats`] takes over where a body has
//!    floats.
//! 1. [`focus`] leaves out the top-level variables that a group does not read.
//! 2. [`context`] gets a second opinion on a body that may mean something else when reified.
//! 3. [`membership`] gets one on a body that MiniZinc may miscompile.
//! 4. [`batch`] deals the groups out to runs.
//! 5. [`bisect`] tries a failed run again reified, or in halves.
//! 6. [`attempt`] is one run. It writes the [`text`], and tells the submodels apart again.
//! 7. [`lower`] makes a subproblem of each.

mod attempt;
mod batch;
mod bisect;
mod context;
mod floats;
mod focus;
mod lower;
mod markers;
pub(crate) mod membership;
mod prune;
mod results;
mod text;

use std::sync::Arc;
use std::time::Duration;

use super::Extractor;
use super::call_group::{CallGroup, Outcome};
use super::columns::{CallColumn, Variable, variables};
use super::predicate::Predicate;
use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::build::problem::Problem;
use crate::build::problem::cost::widest_column;
use crate::build::subproblem::Subproblem;
use crate::minizinc::flatzinc::Flat;
use membership::Spelling;
pub(crate) use results::nowhere_defined;
use text::Context;
pub(crate) use text::{declaration, model_for};

/// A group's subproblem, and how it is tied to the group's calls.
pub(crate) struct Submodel {
    pub subproblem: Subproblem,
    pub layout: Layout,
    /// The same body flattened in other ways, if the first cannot be trusted alone.
    pub opinions: Vec<Opinion>,
    /// Its tuples, if MiniZinc has evaluated the body for every combination of values.
    pub evaluated: Option<Arc<[Vec<i64>]>>,
    /// Its FlatZinc, whose first variables are the columns, if the extractor keeps that.
    pub constraints: Option<Flat>,
}

/// A submodel that has to have the same relation as another.
pub(crate) struct Opinion {
    pub doubt: Doubt,
    pub submodel: Submodel,
}

/// Why a body is flattened again.
#[derive(Clone, Copy)]
pub(crate) enum Doubt {
    /// See [`membership`].
    Membership,
    /// See [`context`].
    Context,
}

/// Where a subproblem's columns are in a call.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// One for each column of the subproblem.
    pub columns: Vec<CallColumn>,
    /// The positions of those that the relation has to give their values. They ascend.
    pub outputs: Vec<usize>,
    /// Its share of the time that its batch took to flatten.
    pub time: Duration,
}

/// Says whether a problem without columns has a solution.
pub(crate) type Satisfiable = fn(Problem, &Budget) -> Result<bool, Stop>;

/// What the steps of flattening, the modules below this one, make of one group.
enum Flattened {
    Done(Box<Submodel>),
    /// Its batch constrains a top-level variable that [`focus`] took for unread.
    StandInTouched,
    Stopped(Stop),
}

/// What the steps of flattening share.
#[derive(Clone, Copy)]
struct Flattener<'a> {
    extractor: &'a Extractor<'a>,
    predicate: &'a Predicate,
    budget: &'a Budget,
    is_satisfiable: Satisfiable,
    /// The group whose variables stand in for those that the others leave out.
    stand_ins: Option<&'a CallGroup>,
    spelling: Spelling,
    /// Where the first try calls the body.
    context: Context,
}

impl Extractor<'_> {
    /// The submodel of each group. A group may lose the top-level variables that it does not read.
    pub fn submodels(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        budget: &Budget,
        is_satisfiable: Satisfiable,
    ) -> Result<Vec<Outcome<Submodel>>> {
        let flattener = Flattener {
            extractor: self,
            predicate,
            budget,
            is_satisfiable,
            stand_ins: None,
            spelling: Spelling::Operators,
            context: Context::Root,
        };
        let completed = flattener.with_results(groups)?;
        let sound: Vec<CallGroup> = completed
            .iter()
            .filter_map(|outcome| outcome.result.clone().ok())
            .collect();
        let mut flattened = flattener.minding_floats(&sound)?.into_iter();
        let outcomes = completed
            .into_iter()
            .filter_map(|Outcome { group, result }| match result {
                Ok(_) => flattened.next(),
                Err(stop) => Some(Outcome {
                    group,
                    result: Err(stop),
                }),
            });
        Ok(outcomes.collect())
    }
}

impl Submodel {
    /// Whether its widest column may go on the arcs. It then has to be the only output, if any is.
    pub fn may_have_cost(&self) -> bool {
        let problem = &self.subproblem.problem;
        let is_sole_output = match self.layout.outputs[..] {
            [] => true,
            [output] => widest_column(problem) == Some(output),
            _ => false,
        };
        is_sole_output && self.evaluated.is_none()
    }
}

impl<'a> Flattener<'a> {
    fn variables(&self, group: &'a CallGroup) -> Result<Vec<Variable<'a>>, Stop> {
        variables(group, self.predicate, &self.extractor.source.prefix)
    }
}

impl Flattened {
    fn with_opinion(self, doubt: Doubt, second: Self) -> Self {
        let Self::Done(mut first) = self else {
            return self;
        };
        match (second, doubt) {
            (Self::Done(second), _) => first.opinions.push(Opinion {
                doubt,
                submodel: *second,
            }),
            // The calls do not take every type that the operators do.
            (Self::Stopped(Stop::Unsupported(_)), Doubt::Membership) => {}
            (failure, _) => return failure,
        }
        Self::Done(first)
    }
}

impl From<Result<Submodel, Stop>> for Flattened {
    fn from(result: Result<Submodel, Stop>) -> Self {
        match result {
            Ok(submodel) => Self::Done(Box::new(submodel)),
            Err(stop) => Self::Stopped(stop),
        }
    }
}
