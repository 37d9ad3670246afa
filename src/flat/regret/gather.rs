//! Puts the objective, as costs, on the rows of the model's narrow constraints.

use rustc_hash::{FxHashMap, FxHashSet};

use super::factor::Factor;
use super::network::{Network, PRECISION};
use super::objective::Objective;
use crate::diagram::mdd::Mdd;
use crate::flat::cluster::{Addend, Candidate, Origin};
use crate::flat::cones::{ConeId, Cones};
use crate::flat::graph::{ConstraintId, Graph};
use crate::flat::judge::Judge;
use crate::flat::thresholds::{CELLS_LISTED_PER_STEP, LEEWAY, MAX_FACTOR_ROWS};
use crate::minizinc::flatzinc::meaning::Kind;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// A network under construction.
struct Gatherer<'a, 'b> {
    cones: &'a Cones<'a>,
    judge: &'b mut Judge<'a>,
    network: Network,
    /// The cones and the terms: how many there are, and how many have been added.
    parts: usize,
    parts_added: usize,
    allowance: u64,
    /// The smallest factor that has each variable.
    hosts: FxHashMap<FlatVar, usize>,
}

/// A network as the model states it.
pub(super) struct Gathered {
    pub network: Network,
    /// The floor that results from taking the best case of each term alone.
    pub termwise: i64,
}

/// `None` if that takes more than `work`.
pub(super) fn gather<'a>(
    cones: &'a Cones<'a>,
    objective: &Objective,
    judge: &mut Judge<'a>,
    work: u64,
) -> Option<Gathered> {
    judge.renew(work);
    let mut gatherer = Gatherer {
        cones,
        judge,
        network: Network {
            floor: objective.constant * PRECISION,
            factors: Vec::new(),
        },
        parts: cones.all.len() + objective.terms.len(),
        parts_added: 0,
        allowance: work,
        hosts: FxHashMap::default(),
    };
    let mut done = gatherer.add_tabled();
    done.insert(objective.sums[0]);
    gatherer.add_cones(&done)?;
    let mut termwise = gatherer.network.floor;
    for term in &objective.terms {
        let factor = term.factor * PRECISION;
        termwise += gatherer.add_term(Addend { factor, ..*term });
        gatherer.advance()?;
    }
    let mut network = gatherer.network;
    network.raise_floor();
    Some(Gathered { network, termwise })
}

impl Gatherer<'_, '_> {
    /// Adds the relations that stand for whole constraints, and returns those constraints.
    fn add_tabled(&mut self) -> FxHashSet<ConstraintId> {
        let mut done = FxHashSet::default();
        for index in 0..self.judge.plan.posted.len() {
            let posted = &self.judge.plan.posted[index];
            let candidate = &posted.candidate;
            if candidate.origin != Origin::Subexpression
                && !self.judge.has_stopped()
                && let Some(factor) = listed(&candidate.columns, posted.assessed.relation())
            {
                done.extend(&candidate.tops);
                self.add(factor);
            }
        }
        done
    }

    fn add_cones(&mut self, done: &FxHashSet<ConstraintId>) -> Option<()> {
        for (id, cone) in self.cones.all.iter_enumerated() {
            if !done.contains(&cone.top)
                && let Some(factor) = self.factor_of_cone(id)
            {
                self.add(factor);
            }
            self.advance()?;
        }
        Some(())
    }

    fn factor_of_cone(&mut self, id: ConeId) -> Option<Factor> {
        let top = self.cones.all[id].top;
        let leaves = Vec::from_iter(self.cones.leaves(id));
        if leaves.is_empty() {
            None
        } else if let Some(table) = users_table(self.cones.graph, top) {
            Some(table)
        } else if self.cones.is_narrow(&leaves) {
            self.factor(Origin::Scope, top, leaves)
        } else {
            None
        }
    }

    /// Returns the least that the term can be.
    fn add_term(&mut self, term: Addend) -> i64 {
        if let Some(&host) = self.hosts.get(&term.var) {
            return self.network.factors[host].charge(term);
        }
        if let Some(mut factor) = self.factor_for(term.var) {
            let least = factor.charge(term);
            let leaves = self.cones.leaves_of(&term.var);
            self.add(factor.split(|var| leaves.contains(&var)));
            return least;
        }
        let least = term.least(&self.cones.graph.document.flat.vars[term.var].domain);
        self.network.floor += least;
        least
    }

    /// The values of a variable, with those of the leaves that it depends on.
    fn factor_for(&mut self, var: FlatVar) -> Option<Factor> {
        let graph = self.cones.graph;
        if self.cones.is_inner(var) {
            let columns = [self.cones.leaves_of(&var), &[var]].concat();
            return self.factor(Origin::Subexpression, graph.usage[var].definition?, columns);
        }
        if graph.size(var) > MAX_FACTOR_ROWS as u64 {
            return None;
        }
        let mut factor = Factor::empty(vec![var]);
        for value in graph.document.flat.vars[var].domain.values() {
            factor.push([i32::try_from(value).ok()?], 0);
        }
        Some(factor)
    }

    fn factor(
        &mut self,
        origin: Origin,
        top: ConstraintId,
        columns: Vec<FlatVar>,
    ) -> Option<Factor> {
        let assessed = self.judge.relation_of(Candidate {
            origin,
            tops: vec![top],
            context: Vec::new(),
            columns: columns.clone(),
            subtotal: None,
        })?;
        listed(&columns, assessed.relation())
    }

    fn add(&mut self, factor: Factor) {
        let factors = &mut self.network.factors;
        for &var in &factor.vars {
            let host = self.hosts.entry(var).or_insert(factors.len());
            if factors
                .get(*host)
                .is_some_and(|known| known.rows() > factor.rows())
            {
                *host = factors.len();
            }
        }
        self.judge
            .spend((1 + factor.size() / CELLS_LISTED_PER_STEP) as u64);
        factors.push(factor);
    }

    /// Counts a part as added. `None` if the work runs so far ahead that it is unlikely to last.
    fn advance(&mut self) -> Option<()> {
        self.parts_added += 1;
        let share_added = self.parts_added as f64 / self.parts as f64;
        let share_spent = 1.0 - self.judge.work_left() as f64 / self.allowance as f64;
        let is_on_course = share_spent <= share_added + LEEWAY;
        (is_on_course && !self.judge.has_stopped()).then_some(())
    }
}

fn listed(columns: &[FlatVar], relation: &Mdd) -> Option<Factor> {
    (relation.count() <= MAX_FACTOR_ROWS.into()).then(|| Factor::of(columns, relation))
}

/// The rows of a `table` constraint over different variables, which are all leaves.
fn users_table(graph: &Graph<'_>, id: ConstraintId) -> Option<Factor> {
    let meaning = Some(graph.meaning(id)).filter(|meaning| meaning.kind == Kind::Table)?;
    let vars = graph.occurrences(id);
    let cells = meaning.args[1].items();
    let is_plain = FxHashSet::from_iter(vars).len() == meaning.args[0].items().len()
        && meaning.args[0].items().len() == vars.len()
        && cells.len() % vars.len() == 0;
    if !is_plain || cells.len() / vars.len() > MAX_FACTOR_ROWS {
        return None;
    }
    let mut factor = Factor::empty(vars.to_vec());
    let mut row = Vec::new();
    for values in cells.chunks(vars.len()) {
        row.clear();
        for (value, &var) in values.iter().zip(vars) {
            let &Expr::Int(value) = value else {
                return None;
            };
            if graph.document.flat.vars[var].domain.contains(value) {
                row.push(i32::try_from(value).ok()?);
            }
        }
        if row.len() == vars.len() {
            factor.push(row.iter().copied(), 0);
        }
    }
    // This leaves out repeated rows.
    Some(factor.split(|_| true))
}
