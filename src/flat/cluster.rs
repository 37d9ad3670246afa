//! Some constraints that one relation could stand for.
//!
//! The relation is the projection of those constraints on the columns, so it follows from the
//! model and may always be added to it. The constraints may go only if nothing is lost with the
//! other variables, the locals: each has to be *determined*, a function of the columns, or
//! *private*, in no constraint outside the cluster.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cones::Cones;
use super::graph::{ConstraintId, Role};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::FlatVar;

/// A variable of a sum with its factor.
#[derive(Clone, Copy)]
pub(super) struct Addend {
    pub factor: i64,
    pub var: FlatVar,
}

impl Addend {
    /// The least that it can be while its variable has one of `values`.
    pub fn least(self, values: &Ranges) -> i64 {
        let (lo, hi) = values.bounds();
        let [at_lo, at_hi] = [lo, hi].map(|end| self.factor.saturating_mul(end));
        at_lo.min(at_hi)
    }
}

/// Some addends of a sum, which a new variable could stand for.
#[derive(Clone)]
pub(super) struct Subtotal {
    pub sum: ConstraintId,
    pub addends: Vec<Addend>,
}

/// Which search proposed a cluster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    /// All rules on a long row of variables.
    Row,
    /// Constraints with one scope, or with a scope inside it.
    Scope,
    /// A part of a constraint whose whole scope is too wide.
    Subexpression,
}

/// What a search proposes to table.
pub(super) struct Candidate {
    pub origin: Origin,
    /// The constraints to replace, with the definitions under them.
    pub tops: Vec<ConstraintId>,
    /// Constraints that only narrow the relation, as something else has replaced them already.
    pub context: Vec<ConstraintId>,
    /// In the order of the diagram's levels. A subtotal comes after them.
    pub columns: Vec<FlatVar>,
    pub subtotal: Option<Subtotal>,
}

/// A candidate with all its constraints.
pub(super) struct Cluster {
    pub candidate: Candidate,
    /// The tops and the definitions under them, each definition before its first use.
    pub own: Vec<ConstraintId>,
    /// The constraints of the context in the same order, without those that are in `own`.
    pub borrowed: Vec<ConstraintId>,
}

/// What tabling a cluster does to its constraints.
pub(super) enum Effect {
    Replace {
        /// These go, and so does any other definition of the cluster that nothing needs any more.
        going: Vec<ConstraintId>,
        /// The definitions that only constraints like its own need, which are likely to be tabled
        /// too. Each comes with the number of its users.
        shared_with_siblings: Vec<(ConstraintId, u32)>,
    },
    /// They all stay, and the relation is posted beside them.
    Add,
}

/// A walk down from tops through the definitions of inner variables.
struct Descent<'a> {
    cones: &'a Cones<'a>,
    seen: FxHashSet<ConstraintId>,
    found: Vec<ConstraintId>,
}

impl Descent<'_> {
    fn constraint(&mut self, id: ConstraintId) {
        if !self.seen.insert(id) {
            return;
        }
        for input in self.cones.graph.inputs(id) {
            self.variable(input);
        }
        self.found.push(id);
    }

    fn variable(&mut self, var: FlatVar) {
        if self.cones.is_inner(var)
            && let Some(definition) = self.cones.graph.usage[var].definition
        {
            self.constraint(definition);
        }
    }
}

impl Cluster {
    pub fn new(cones: &Cones<'_>, candidate: Candidate) -> Self {
        let mut descent = Descent {
            cones,
            seen: FxHashSet::default(),
            found: Vec::new(),
        };
        for addend in candidate.addends() {
            descent.variable(addend.var);
        }
        for &top in &candidate.tops {
            descent.constraint(top);
        }
        let own = std::mem::take(&mut descent.found);
        for &top in &candidate.context {
            descent.constraint(top);
        }
        Self {
            candidate,
            own,
            borrowed: descent.found,
        }
    }

    /// `is_column` says whether a relation that is posted already has a variable.
    pub fn effect(&self, cones: &Cones<'_>, is_column: impl Fn(FlatVar) -> bool) -> Effect {
        let graph = cones.graph;
        let determined = self.determined(cones);
        let mut shared = FxHashSet::default();
        let mut siblings = FxHashMap::default();
        for (var, inside) in self.occurrences(cones) {
            let usage = graph.usage[var];
            let is_private = inside == usage.occurrences && !usage.is_needed && !is_column(var);
            if is_private || self.candidate.columns.contains(&var) {
                continue;
            }
            if !determined.contains(&var) {
                return Effect::Add;
            }
            // Other constraints may fix a shared variable before the columns imply its value, as with
            // the Boolean for the order of two tasks. A relation without that variable would miss it,
            // unless the variable depends on a single column.
            if cones.has_like_users(var) {
                siblings.insert(var, usage.occurrences - 1);
            } else if cones.leaves_of(&var).len() > 1 {
                return Effect::Add;
            }
            shared.insert(var);
        }
        // A variable that others use keeps its definition, and so do that definition's inputs.
        let mut going = Vec::new();
        let mut shared_with_siblings = Vec::new();
        for &id in self.own.iter().rev() {
            let var = match graph.roles[id] {
                Role::Defines(var) if shared.contains(&var) => var,
                _ => {
                    going.push(id);
                    continue;
                }
            };
            let users = siblings.get(&var).copied();
            shared_with_siblings.extend(users.map(|users| (id, users)));
            for input in graph
                .inputs(id)
                .filter(|it| !self.candidate.columns.contains(it))
            {
                if let (true, Some(users)) = (shared.insert(input), users) {
                    siblings.insert(input, users);
                }
            }
        }
        Effect::Replace {
            going,
            shared_with_siblings,
        }
    }

    /// How often the cluster's own constraints have each variable.
    fn occurrences(&self, cones: &Cones<'_>) -> FxHashMap<FlatVar, u32> {
        let in_constraints = self.own.iter().flat_map(|&id| cones.graph.occurrences(id));
        let in_subtotal = self.candidate.addends().iter().map(|addend| &addend.var);
        let mut counts = FxHashMap::default();
        for &var in in_constraints.chain(in_subtotal) {
            *counts.entry(var).or_default() += 1;
        }
        counts
    }

    /// The columns, and the inner variables that are functions of them.
    fn determined(&self, cones: &Cones<'_>) -> FxHashSet<FlatVar> {
        let graph = cones.graph;
        let mut determined: FxHashSet<FlatVar> = self.candidate.columns.iter().copied().collect();
        for &id in &self.own {
            if let Role::Defines(var) = graph.roles[id]
                && cones.is_inner(var)
                && graph.is_function(id)
                && graph.inputs(id).all(|input| determined.contains(&input))
            {
                determined.insert(var);
            }
        }
        determined
    }
}

impl Candidate {
    /// The addends of its subtotal, if it has one.
    pub fn addends(&self) -> &[Addend] {
        self.subtotal
            .as_ref()
            .map_or(&[], |subtotal| &subtotal.addends)
    }

    /// The number of columns, with the subtotal.
    pub fn arity(&self) -> usize {
        self.columns.len() + usize::from(self.subtotal.is_some())
    }
}
