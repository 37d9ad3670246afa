//! Whether a relation pays: what it deduces and what it saves, against what it costs.

use std::fmt;

use super::assess::Assessed;
use super::cluster::{Cluster, Effect, Origin};
use super::form::Form;
use super::graph::{ConstraintId, Graph, Role};
use super::thresholds::{
    BOLD_PRICE, CHEAPER, DEARER, DEARER_SUBEXPRESSION, LEAST_DEAD_ENDS,
    LEAST_DEAD_ENDS_WITH_LEARNING, LEAST_PRUNING, LEAST_PRUNING_WITH_LEARNING, LITTLE_PRUNING,
    PRICE_OF_DEAD_END, PRICE_OF_DEAD_END_WITH_LEARNING, PRICE_OF_PRUNING, PRICE_WITH_LEARNING,
    TINY_TABLE, TOO_COSTLY, WORTH_SAVING,
};
use crate::minizinc::estimate;
use crate::minizinc::flatzinc::meaning::{Kind, Sign};
use crate::minizinc::target::Target;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Tabled,
    /// Its relation is too costly to build or to use. Parts of it may not be.
    TooLarge,
    NoGain,
}

/// What speaks for and against tabling one cluster. Costs are in runs of a simple propagator.
#[derive(Clone, Copy)]
pub(super) struct Balance {
    pub origin: Origin,
    pub form: Form,
    pub arity: usize,
    pub cells: u64,
    /// The share of a column's values that only the relation removes.
    pub pruned: f64,
    /// The dead ends in each dive that only the relation avoids.
    pub dead_ends: f64,
    pub has_weak_arithmetic: bool,
    /// Whether it takes the place of an equation, or of several constraints on one scope.
    pub is_tidier: bool,
    /// The cost of all the cluster's constraints.
    pub original: f64,
    /// The cost of those that would go.
    pub saved: f64,
    /// The cost of the relation.
    pub added: f64,
    /// The same on a solver that has a propagator for tables.
    pub added_if_native: f64,
}

impl Balance {
    pub fn of(
        graph: &Graph<'_>,
        cluster: &Cluster,
        effect: &Effect,
        assessed: &Assessed,
        target: &Target,
    ) -> Self {
        let cost = |id| cost(graph, id, target);
        let candidate = &cluster.candidate;
        let booleans = candidate
            .columns
            .iter()
            .filter(|&&var| graph.is_boolean(var))
            .count();
        let is_tidier = match cluster.own[..] {
            [only] => graph.meaning(only).kind == Kind::Linear(Sign::Zero),
            _ => candidate.origin == Origin::Scope,
        };
        Self {
            is_tidier: is_tidier && matches!(effect, Effect::Replace { .. }),
            has_weak_arithmetic: cluster.own.iter().any(|&id| is_weak_arithmetic(graph, id)),
            origin: candidate.origin,
            form: assessed.size.form,
            arity: candidate.arity(),
            cells: assessed.size.cells,
            // The context has a table of its own, which prunes the inputs already. So only the
            // result counts.
            pruned: match candidate.context.is_empty() {
                true => assessed.evidence.pruned,
                false => assessed.evidence.pruned_last,
            },
            dead_ends: assessed.evidence.dead_ends,
            original: cluster.own.iter().copied().map(cost).sum(),
            saved: saved(effect, cost),
            added: assessed.size.cost + booleans as f64,
            added_if_native: assessed.size.native_cost + booleans as f64,
        }
    }

    fn pays_as_table(&self) -> bool {
        let is_cheaper = self.saved >= WORTH_SAVING && self.added <= CHEAPER * self.saved;
        let dearer = match self.origin {
            Origin::Subexpression if self.pruned < LITTLE_PRUNING => DEARER_SUBEXPRESSION,
            _ => DEARER,
        };
        let affordable = dearer * self.saved + PRICE_OF_PRUNING * self.pruned * self.original;
        is_cheaper || (self.pruned >= LEAST_PRUNING && self.added <= affordable)
    }

    fn pays_as_diagram(&self) -> bool {
        let affordable = self.saved + PRICE_OF_DEAD_END * self.dead_ends * self.original;
        self.dead_ends >= LEAST_DEAD_ENDS && self.added <= affordable
    }

    /// A solver that learns makes up for weak logic by itself, and loses the literals that it
    /// learns with when they are tabled. What it cannot make up for is arithmetic by bounds.
    fn pays_with_learning(&self) -> bool {
        let affordable = self.saved + PRICE_WITH_LEARNING * self.pruned * self.original;
        self.has_weak_arithmetic
            && self.pruned >= LEAST_PRUNING_WITH_LEARNING
            && self.added <= affordable
    }

    /// Nor does it make up for counts that overlap, which take it very many clauses to refute.
    fn pays_as_diagram_with_learning(&self) -> bool {
        let price = PRICE_OF_DEAD_END_WITH_LEARNING * self.dead_ends * self.original;
        self.dead_ends >= LEAST_DEAD_ENDS_WITH_LEARNING && self.added <= self.saved + price
    }

    fn pays_without_learning(&self) -> bool {
        match self.form {
            Form::Steps => self.pays_as_diagram(),
            Form::Domains | Form::Table => self.pays_as_table(),
        }
    }

    /// Whether it is so small that it can hardly lose, or would pay without learning if what it
    /// deduces were worth more. Clauses cost less than they seem to, and least for two columns.
    fn may_pay(&self) -> bool {
        let cheaper = self.added.min(self.added_if_native);
        let hopeful = Self {
            added: match self.arity {
                2 => cheaper,
                _ => (cheaper * self.added).sqrt(),
            },
            original: BOLD_PRICE * self.original,
            ..*self
        };
        let is_tiny = self.form == Form::Table && self.arity <= 3 && self.cells <= TINY_TABLE;
        (is_tiny && self.is_tidier) || hopeful.pays_without_learning()
    }

    /// What speaks for it, in a few words.
    pub fn why(&self) -> String {
        let percent = (100.0 * self.pruned).round();
        match self.form {
            Form::Domains => "they only narrow domains".to_owned(),
            _ if percent >= 1.0 => format!("removes {percent}% more values"),
            _ if self.added < self.saved => "costs less to propagate".to_owned(),
            _ => "removes a few more values".to_owned(),
        }
    }
}

/// Whether a constraint is not linear, or computes by bounds what a global then takes by value.
fn is_weak_arithmetic(graph: &Graph<'_>, id: ConstraintId) -> bool {
    let feeds_global =
        matches!(graph.roles[id], Role::Defines(var) if graph.usage[var].feeds_global);
    match graph.meaning(id).kind {
        Kind::Linear(Sign::Zero) => feeds_global,
        kind => estimate::is_nonlinear(kind, graph.inputs(id).map(|var| graph.size(var))),
    }
}

/// The cost of the constraints that go, and a share of those that go if others are tabled too.
fn saved(effect: &Effect, cost: impl Fn(ConstraintId) -> f64) -> f64 {
    let Effect::Replace {
        going,
        shared_with_siblings,
    } = effect
    else {
        return 0.0;
    };
    let mut saved: f64 = going.iter().map(|&id| cost(id)).sum();
    for &(definition, users) in shared_with_siblings {
        saved += cost(definition) / f64::from(users);
    }
    saved
}

/// About what a constraint costs at a node of the search.
fn cost(graph: &Graph<'_>, id: ConstraintId, target: &Target) -> f64 {
    let meaning = graph.meaning(id);
    let vars = graph.occurrences(id);
    match meaning.kind {
        Kind::Linear(Sign::Zero) if graph.text(id).asks_for_domain => {
            // It searches the combinations of the others for a support of each value.
            let sizes = vars.iter().map(|&var| graph.size(var).min(4096) as f64);
            let combinations = sizes.clone().product::<f64>() / sizes.clone().fold(1.0, f64::max);
            2.0 + sizes.sum::<f64>() / 4.0 + combinations.min(4096.0) / 4.0
        }
        _ => estimate::effort_on(target.learns, &meaning, vars.len()),
    }
}

pub(super) fn verdict(balance: &Balance, target: &Target, is_bold: bool) -> Verdict {
    let pays = match balance.form {
        _ if !target.learns => balance.pays_without_learning(),
        Form::Steps => !target.relaxes() && balance.pays_as_diagram_with_learning(),
        Form::Domains | Form::Table => balance.pays_with_learning(),
    };
    match pays || (is_bold && balance.may_pay()) {
        true => Verdict::Tabled,
        false if balance.added > TOO_COSTLY * balance.original => Verdict::TooLarge,
        false => Verdict::NoGain,
    }
}

impl fmt::Display for Balance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} of {} columns and {} cells, which removes {:.1}% more values and avoids {:.2} \
             dead ends in a dive; it costs {:.0}, and saves {:.0} of {:.0}",
            self.form.name(),
            self.arity,
            self.cells,
            100.0 * self.pruned,
            self.dead_ends,
            self.added,
            self.saved,
            self.original
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a table pays that costs `added`, in the place of constraints that cost 3.
    fn pays(origin: Origin, pruned: f64, added: f64) -> bool {
        let balance = Balance {
            origin,
            form: Form::Table,
            arity: 2,
            cells: 64,
            pruned,
            dead_ends: 0.0,
            has_weak_arithmetic: true,
            is_tidier: false,
            original: 3.0,
            saved: 3.0,
            added,
            added_if_native: added,
        };
        verdict(&balance, &Target::default(), false) == Verdict::Tabled
    }

    #[test]
    fn a_subexpression_has_a_higher_bar_only_if_it_prunes_little() {
        assert!(pays(Origin::Scope, 0.03, 10.0));
        assert!(!pays(Origin::Subexpression, 0.03, 10.0));
        assert!(pays(Origin::Subexpression, 0.2, 27.0));
    }
}
