//! The calls that share one relation.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::predicate::Predicate;
use super::shape::{Part, Shape};
use crate::base::ranges::Ranges;
use crate::flatzinc::{Expr, FlatVar};
use crate::options::Strategy;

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
    /// For each variable in the shapes, the values that some call allows it; for a set, the possible members.
    pub domains: Vec<Ranges>,
    pub calls: usize,
    pub has_root_call: bool,
    pub has_reified_call: bool,
    /// The variables that in some call are another one again. The index past the last is the call's truth.
    pub repeated: BTreeSet<usize>,
    /// Whether some call has a variable of the objective.
    pub touches_objective: bool,
}

impl CallGroup {
    /// The operands.
    pub fn parts<'a>(&'a self, predicate: &'a Predicate) -> impl Iterator<Item = Part<'a>> {
        predicate
            .operands
            .iter()
            .zip(&self.shapes)
            .map(|(operand, shape)| Part {
                name: operand.name.trim_matches('\'').to_owned(),
                path: operand.name.clone(),
                declared: &operand.declared,
                shape,
            })
    }
}

/// Groups calls into groups, in the order of their first calls. `objective` has the variables that the objective sums.
pub(super) fn group_calls(
    calls: Vec<Call<'_>>,
    reads: &Call<'_>,
    strategy: Strategy,
    objective: &FxHashSet<FlatVar>,
) -> Vec<CallGroup> {
    let mut read = FxHashSet::default();
    let is_repeat = |&index: &usize| {
        reads.witnesses[index]
            .as_var()
            .is_some_and(|var| !read.insert(var))
    };
    let repeated_reads: Vec<usize> = (0..reads.witnesses.len()).filter(is_repeat).collect();
    let (mut groups, mut numbers) = (Vec::<CallGroup>::new(), FxHashMap::default());
    for Call {
        shapes,
        domains,
        witnesses,
        is_reified,
    } in calls
    {
        let key = (
            shapes,
            (strategy == Strategy::Calls).then(|| domains.clone()),
        );
        let number = *numbers.entry(key).or_insert_with_key(|(shapes, _)| {
            groups.push(CallGroup {
                shapes: [&shapes[..], &reads.shapes].concat(),
                domains: [&domains[..], &reads.domains].concat(),
                repeated: repeated_reads
                    .iter()
                    .map(|index| domains.len() + index)
                    .collect(),
                ..CallGroup::default()
            });
            groups.len() - 1
        });
        let group = &mut groups[number];
        group
            .domains
            .iter_mut()
            .zip(&domains)
            .for_each(|(all, own)| *all = all.union(own.ranges()));
        group.calls += 1;
        group.has_root_call |= !is_reified;
        group.has_reified_call |= is_reified;
        let mut seen = FxHashSet::default();
        for (index, var) in witnesses
            .iter()
            .enumerate()
            .filter_map(|(index, witness)| Some((index, witness.as_var()?)))
        {
            group.touches_objective |= objective.contains(&var);
            if !seen.insert(var) || read.contains(&var) {
                group.repeated.insert(if index < domains.len() {
                    index
                } else {
                    group.domains.len()
                });
            }
        }
    }
    groups
}
