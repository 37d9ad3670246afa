//! The parts of constraints that are too wide to table whole: a reified test, a term of the
//! objective, or the addends of a long sum that depend on the same few variables.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finder;
use super::index::is_subset;
use crate::flat::cluster::{Addend, Candidate, Origin, Subtotal};
use crate::flat::graph::{ConstraintId, Role};
use crate::flat::payoff::Verdict;
use crate::flat::thresholds::{MANY_TESTS, MAX_GROUPS_TRIED};
use crate::minizinc::flatzinc::meaning::Kind;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// Addends whose variables depend only on `leaves`.
struct Group {
    leaves: Vec<FlatVar>,
    addends: Vec<Addend>,
}

impl Finder<'_, '_> {
    pub(super) fn subexpressions(&mut self) {
        let mut seen = FxHashSet::default();
        for (id, cone) in self.cones.all.iter_enumerated() {
            if self.judge.has_stopped() {
                return;
            }
            let mut waiting = Vec::from_iter((!self.is_claimed[id]).then_some(cone.top));
            while let Some(parent) = waiting.pop() {
                for part in self.parts_left(parent) {
                    let part = self.shared_source(part).unwrap_or(part);
                    if seen.insert(part) && self.offer_result(part) == Verdict::TooLarge {
                        waiting.extend(self.cones.graph.usage[part].definition);
                    }
                }
            }
        }
    }

    /// The variable that `part` alone depends on, if that is shared and has several leaves. One table
    /// for it serves all its tests, where each would have a table of its own. Only a bold pass tries it.
    fn shared_source(&self, part: FlatVar) -> Option<FlatVar> {
        let graph = self.cones.graph;
        let sole_input = |var: &FlatVar| {
            let mut inputs = graph.inputs(graph.usage[*var].definition?);
            let first = inputs.next().filter(|&input| self.cones.is_inner(input))?;
            inputs.all(|input| input == first).then_some(first)
        };
        let source = std::iter::successors(sole_input(&part), sole_input).last()?;
        let is_shared = graph.usage[source].occurrences > MANY_TESTS;
        let is_bold = self.judge.assessor().is_bold;
        (is_bold && is_shared && self.cones.leaves_of(&source).len() > 1).then_some(source)
    }

    /// Tables what it can of a sum's addends, and returns the inner variables that are left.
    fn parts_left(&mut self, parent: ConstraintId) -> Vec<FlatVar> {
        let mut parts = Vec::new();
        match self.addends(parent) {
            None => parts.extend(self.cones.graph.inputs(parent)),
            Some(addends) => {
                let groups = self.grouped(&addends);
                // One group that is the whole sum has been tried with its scope.
                let is_whole = groups.len() == 1;
                for group in groups {
                    let vars: Vec<FlatVar> =
                        group.addends.iter().map(|addend| addend.var).collect();
                    if is_whole
                        || vars.len() == 1
                        || self.offer_subtotal(parent, group) != Verdict::Tabled
                    {
                        parts.extend(vars);
                    }
                }
            }
        }
        parts.retain(|&var| self.cones.is_inner(var));
        parts
    }

    /// The variable addends of an integer sum whose text can be rewritten.
    fn addends(&self, id: ConstraintId) -> Option<Vec<Addend>> {
        let graph = self.cones.graph;
        let meaning = graph.meaning(id);
        let is_integer_sum = matches!(meaning.kind, Kind::Linear(_))
            && meaning.name.starts_with("int")
            && matches!(meaning.args[2], Expr::Int(_));
        // The definition of an inner variable may be a part of other clusters as it stands.
        let defines_inner =
            matches!(graph.roles[id], Role::Defines(var) if self.cones.is_inner(var));
        if !is_integer_sum
            || defines_inner
            || meaning.args[0].items().len() != meaning.args[1].items().len()
        {
            return None;
        }
        // The sum keeps its annotations, and so the variable that `defines_var` names.
        let stays = |var| {
            graph.roles[id] == Role::Defines(var) || graph.constraint(id).defines == Some(var)
        };
        let mut addends = Vec::new();
        for pair in meaning.args[0].items().iter().zip(meaning.args[1].items()) {
            match pair {
                (Expr::Int(_), Expr::Var(var)) if stays(*var) => {}
                (&Expr::Int(factor), &Expr::Var(var)) => addends.push(Addend { factor, var }),
                (Expr::Int(_), Expr::Int(_)) => {}
                _ => return None,
            }
        }
        let distinct: FxHashSet<FlatVar> = graph.occurrences(id).iter().copied().collect();
        (distinct.len() == graph.occurrences(id).len()).then_some(addends)
    }

    /// Puts each addend with those whose leaves include its own.
    fn grouped(&self, addends: &[Addend]) -> Vec<Group> {
        let mut widest_first = addends.to_vec();
        widest_first.sort_by_key(|addend| Reverse(self.cones.leaves_of(&addend.var).len()));
        let mut groups: Vec<Group> = Vec::new();
        let mut exact = FxHashMap::<Vec<FlatVar>, usize>::default();
        let mut groups_with = FxHashMap::<FlatVar, Vec<usize>>::default();
        for addend in widest_first {
            let leaves = self.cones.leaves_of(&addend.var);
            let wider = leaves.first().and_then(|leaf| groups_with.get(leaf));
            let mut wider = wider.into_iter().flatten().take(MAX_GROUPS_TRIED);
            let home = exact
                .get(leaves)
                .or_else(|| wider.find(|&&group| is_subset(leaves, &groups[group].leaves)));
            if let Some(&group) = home {
                groups[group].addends.push(addend);
                continue;
            }
            exact.insert(leaves.to_vec(), groups.len());
            for &leaf in leaves {
                groups_with.entry(leaf).or_default().push(groups.len());
            }
            groups.push(Group {
                leaves: leaves.to_vec(),
                addends: vec![addend],
            });
        }
        groups
    }

    fn offer_subtotal(&mut self, sum: ConstraintId, group: Group) -> Verdict {
        let candidate = Candidate {
            origin: Origin::Subexpression,
            tops: Vec::new(),
            context: self.context(&group.leaves),
            columns: group.leaves,
            subtotal: Some(Subtotal {
                sum,
                addends: group.addends,
            }),
        };
        self.judge.consider(candidate)
    }

    /// Offers the definition of an inner variable, with that variable as the last column.
    fn offer_result(&mut self, result: FlatVar) -> Verdict {
        let leaves = self.cones.leaves_of(&result);
        let candidate = Candidate {
            origin: Origin::Subexpression,
            tops: Vec::from_iter(self.cones.graph.usage[result].definition),
            context: self.context(leaves),
            columns: [leaves, &[result]].concat(),
            subtotal: None,
        };
        self.judge.consider(candidate)
    }

    /// The tabled constraints on `leaves`. A tuple that they rule out must not lower a cost.
    fn context(&self, leaves: &[FlatVar]) -> Vec<ConstraintId> {
        let within = self.index.within(leaves).into_iter();
        within
            .filter(|&cone| self.is_claimed[cone])
            .map(|cone| self.cones.all[cone].top)
            .collect()
    }
}
