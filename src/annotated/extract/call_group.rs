//! The calls that share one relation.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::predicate::Predicate;
use super::shape::{Part, Shape};
use crate::base::budget::Stop;
use crate::base::options::Strategy;
use crate::base::ranges::Ranges;
use crate::build::subproblem::Usage;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// One call as the probe saw it, or the top-level variables that all calls read.
#[derive(Default)]
pub(super) struct Call<'a> {
    pub shapes: Vec<Shape>,
    pub domains: Vec<Ranges>,
    /// A variable for each of the call's, and then for a reified call its truth.
    pub witnesses: &'a [Expr],
    pub is_reified: bool,
}

/// Calls with equal shapes. Under the `calls` strategy, their domains are equal too.
#[derive(Clone, Default)]
pub(crate) struct CallGroup {
    /// One for each operand.
    pub shapes: Vec<Shape>,
    /// For each variable in the shapes, the values that some call allows it. For a set, they are
    /// its possible members.
    pub domains: Vec<Ranges>,
    pub calls: usize,
    pub has_root_call: bool,
    pub has_reified_call: bool,
    /// The variables that in some call are another one again. The index past the last is the
    /// call's truth.
    pub repeated: BTreeSet<usize>,
    /// Whether some call has a variable of the objective.
    pub touches_objective: bool,
    /// How many variables the calls have, with repeats and without.
    pub occurrences: usize,
    pub distinct_variables: usize,
}

/// What became of one group. A predicate whose calls are unknown has one, with a group of no calls.
pub(crate) struct Outcome<T> {
    pub group: CallGroup,
    pub result: Result<T, Stop>,
}

impl CallGroup {
    /// The operands.
    pub fn parts<'a>(&'a self, predicate: &'a Predicate) -> impl Iterator<Item = Part<'a>> {
        debug_assert_eq!(self.shapes.len(), predicate.operands.len());
        let operands = predicate.operands.iter().zip(&self.shapes);
        operands.map(|(operand, shape)| Part {
            name: operand.name.trim_matches('\'').to_owned(),
            path: operand.name.clone(),
            declared: &operand.declared,
            shape,
        })
    }

    /// In how many calls a variable is, on average. It is at least 1.
    pub fn sharing(&self) -> f64 {
        self.occurrences.max(1) as f64 / self.distinct_variables.max(1) as f64
    }

    pub fn usage(&self) -> Usage {
        Usage {
            calls: self.calls,
            has_root_call: self.has_root_call,
            has_reified_call: self.has_reified_call,
            touches_objective: self.touches_objective,
        }
    }
}

/// What some calls need of the relation that they come to.
#[derive(Clone, Default)]
pub(crate) struct Callers {
    pub has_root_call: bool,
    pub has_reified_call: bool,
    /// As in [`CallGroup::repeated`].
    pub repeated: BTreeSet<usize>,
}

impl Callers {
    /// One for each group. A call takes the first relation that covers it, which need not be that
    /// of its own group. So each has to serve all calls that have its shapes.
    pub fn of_each<'a>(groups: impl Iterator<Item = &'a CallGroup> + Clone) -> Vec<Self> {
        let mut by_shapes = FxHashMap::<&[Shape], Self>::default();
        for group in groups.clone() {
            let callers = by_shapes.entry(&group.shapes).or_default();
            callers.has_root_call |= group.has_root_call;
            callers.has_reified_call |= group.has_reified_call;
            callers.repeated.extend(&group.repeated);
        }
        groups
            .map(|group| by_shapes[&group.shapes[..]].clone())
            .collect()
    }
}

/// What calls must have in common to share a relation.
#[derive(PartialEq, Eq, Hash)]
struct Likeness {
    shapes: Vec<Shape>,
    domains: Option<Vec<Ranges>>,
}

/// Sorts the calls of one predicate into groups.
pub(super) struct Grouping<'a> {
    reads: &'a Call<'a>,
    /// The variables among `reads`.
    read_variables: FxHashSet<FlatVar>,
    /// The positions in `reads` of the variables that stand at an earlier one too.
    repeated_reads: Vec<usize>,
    /// The variables that the objective sums.
    objective: &'a FxHashSet<FlatVar>,
}

impl<'a> Grouping<'a> {
    pub fn new(reads: &'a Call<'a>, objective: &'a FxHashSet<FlatVar>) -> Self {
        let mut read_variables = FxHashSet::default();
        let mut repeated_reads = Vec::new();
        for (position, witness) in reads.witnesses.iter().enumerate() {
            if let Some(var) = witness.as_var()
                && !read_variables.insert(var)
            {
                repeated_reads.push(position);
            }
        }
        Self {
            reads,
            read_variables,
            repeated_reads,
            objective,
        }
    }

    /// The groups, in the order of their first calls.
    pub fn groups(&self, calls: Vec<Call<'_>>, strategy: Strategy) -> Vec<CallGroup> {
        let mut groups = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut members = FxHashSet::default();
        for mut call in calls {
            let likeness = Likeness {
                shapes: std::mem::take(&mut call.shapes),
                domains: (strategy == Strategy::Calls).then(|| call.domains.clone()),
            };
            let number = *numbers.entry(likeness).or_insert_with_key(|likeness| {
                groups.push(self.without_calls(&likeness.shapes, &call.domains));
                groups.len() - 1
            });
            let group = &mut groups[number];
            self.add(group, &call);
            for var in call.witnesses.iter().filter_map(Expr::as_var) {
                group.occurrences += 1;
                group.distinct_variables += usize::from(members.insert((number, var)));
            }
        }
        groups
    }

    fn without_calls(&self, shapes: &[Shape], domains: &[Ranges]) -> CallGroup {
        let repeated_reads = self.repeated_reads.iter();
        CallGroup {
            shapes: [shapes, &self.reads.shapes].concat(),
            domains: [domains, &self.reads.domains].concat(),
            repeated: repeated_reads.map(|read| domains.len() + read).collect(),
            ..CallGroup::default()
        }
    }

    fn add(&self, group: &mut CallGroup, call: &Call<'_>) {
        for (all, own) in group.domains.iter_mut().zip(&call.domains) {
            *all = all.union(own.ranges());
        }
        group.calls += 1;
        group.has_root_call |= !call.is_reified;
        group.has_reified_call |= call.is_reified;
        let mut seen = FxHashSet::default();
        for (position, witness) in call.witnesses.iter().enumerate() {
            let Some(var) = witness.as_var() else {
                continue;
            };
            group.touches_objective |= self.objective.contains(&var);
            if !seen.insert(var) || self.read_variables.contains(&var) {
                let is_truth = position >= call.domains.len();
                let variable = if is_truth {
                    group.domains.len()
                } else {
                    position
                };
                group.repeated.insert(variable);
            }
        }
    }
}
