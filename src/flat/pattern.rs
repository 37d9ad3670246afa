//! A cluster with its variables renamed in order of first use, so that equal ones are built once.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::cluster::{Addend, Cluster};
use super::distinct::Distinct;
use super::graph::{ConstraintId, Graph, Role};
use super::thresholds::MAX_DISTINCT_COLUMNS;
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::build::lower::{Binding, lower};
use crate::build::subproblem::{ColumnSpec, Subproblem, Usage};
use crate::diagram::relation::Column;
use crate::minizinc::flatzinc::meaning::Kind;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort, Variable};

/// The most that a value may be. Solvers compute in 32 bits, and a product then fits in 64.
pub(super) const MAX_MAGNITUDE: i64 = i32::MAX as i64;
/// How many items of an array go into a hash.
const HASHED_ITEMS: usize = 32;

/// Clusters of one family differ only in their constants and domains. Most often they come from
/// one loop in the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Family(u64);

impl Family {
    pub fn of(graph: &Graph<'_>, cluster: &Cluster) -> Self {
        let mut hasher = FxHasher::default();
        cluster.candidate.origin.hash(&mut hasher);
        cluster.candidate.arity().hash(&mut hasher);
        for &id in &cluster.own {
            graph.constraint(id).name.hash(&mut hasher);
            graph.occurrences(id).len().hash(&mut hasher);
        }
        Self(hasher.finish())
    }
}

/// A small model of its own. Its first variables are the columns.
pub(super) struct Pattern {
    pub flat: Flat,
    /// For each constraint, whether the solver is asked to propagate it by domain.
    pub asks_for_domain: Vec<bool>,
    /// For each column, whether the rest of the model gains by a hole in its domain.
    pub minds_holes: Vec<bool>,
}

struct Renamer<'a> {
    graph: &'a Graph<'a>,
    names: FxHashMap<FlatVar, FlatVar>,
    pattern: Pattern,
}

impl Pattern {
    /// `None` if a value in it is too large.
    pub fn of(graph: &Graph<'_>, distinct: &Distinct, cluster: &Cluster) -> Option<Self> {
        let mut renamer = Renamer {
            graph,
            names: FxHashMap::default(),
            pattern: Self {
                flat: Flat::default(),
                asks_for_domain: Vec::new(),
                minds_holes: Vec::new(),
            },
        };
        let candidate = &cluster.candidate;
        for &column in &candidate.columns {
            renamer.variable(column);
            renamer
                .pattern
                .minds_holes
                .push(graph.usage[column].minds_holes);
        }
        if candidate.subtotal.is_some() {
            renamer.subtotal(candidate.addends())?;
        }
        for &id in cluster.own.iter().chain(&cluster.borrowed) {
            renamer.constraint(id);
        }
        if candidate.columns.len() <= MAX_DISTINCT_COLUMNS {
            renamer.differences(&candidate.columns, distinct);
        }
        let pattern = renamer.pattern;
        let is_small = pattern.flat.vars.iter().all(|var| is_small(&var.domain));
        is_small.then_some(pattern)
    }

    pub fn arity(&self) -> usize {
        self.minds_holes.len()
    }

    pub fn columns(&self) -> impl Iterator<Item = FlatVar> + use<> {
        (0..self.arity()).map(FlatVar::new)
    }

    /// What the engines build its relation from.
    pub fn subproblem(&self, budget: &Budget) -> Result<Subproblem, Stop> {
        let constraints: Vec<&Constraint> = self.flat.constraints.iter().collect();
        let mut bindings = Vec::new();
        let mut columns = Vec::new();
        for var in self.columns() {
            let universe = &self.flat.vars[var].domain;
            bindings.push(Binding {
                value: Expr::Var(var),
                universe: universe.clone(),
            });
            columns.push(ColumnSpec {
                label: Column::new(format!("x{}", var.index() + 1), Default::default()),
                universe: universe.clone(),
            });
        }
        Ok(Subproblem {
            problem: lower(&self.flat, &constraints, &bindings, &mut budget.meter())?,
            columns,
            origin: Default::default(),
            usage: Usage {
                calls: 1,
                has_root_call: true,
                ..Usage::default()
            },
            body: Default::default(),
        })
    }

    fn post(&mut self, constraint: Constraint, asks_for_domain: bool) {
        self.flat.constraints.push(constraint);
        self.asks_for_domain.push(asks_for_domain);
    }
}

pub(super) fn is_small(domain: &Ranges) -> bool {
    let (lo, hi) = domain.bounds();
    !domain.is_empty() && -MAX_MAGNITUDE <= lo && hi <= MAX_MAGNITUDE
}

impl Renamer<'_> {
    fn variable(&mut self, var: FlatVar) -> FlatVar {
        let declared = &self.graph.document.flat.vars[var];
        let vars = &mut self.pattern.flat.vars;
        *self
            .names
            .entry(var)
            .or_insert_with(|| vars.push(declared.clone()))
    }

    fn expression(&mut self, expression: &Expr) -> Expr {
        match expression {
            Expr::Var(var) => Expr::Var(self.variable(*var)),
            Expr::Array(items) if items.iter().any(|item| item.as_var().is_some()) => {
                Expr::Array(items.iter().map(|item| self.expression(item)).collect())
            }
            constant => constant.clone(),
        }
    }

    fn constraint(&mut self, id: ConstraintId) {
        let meaning = self.graph.meaning(id);
        let original = &self.graph.constraint(id).args;
        let mut args = Vec::with_capacity(original.len());
        for (position, argument) in original.iter().enumerate() {
            args.push(match self.is_constant(id, meaning.kind, position) {
                true => argument.clone(),
                false => self.expression(argument),
            });
        }
        let defines = match self.graph.roles[id] {
            Role::Defines(var) => Some(self.variable(var)),
            Role::Root | Role::Opaque => None,
        };
        let name = meaning.name.into();
        let asks_for_domain = self.graph.text(id).asks_for_domain;
        self.pattern.post(
            Constraint {
                name,
                args,
                defines,
                place: None,
            },
            asks_for_domain,
        );
    }

    /// Whether an argument is known to have no variable, without going through a long array.
    fn is_constant(&self, id: ConstraintId, kind: Kind, position: usize) -> bool {
        let args = &self.graph.constraint(id).args;
        let scalars = args.iter().filter_map(Expr::as_var).count();
        kind == Kind::Element && position == 1 && self.graph.occurrences(id).len() == scalars
    }

    /// Adds the last column, and the equation that makes it the sum of `addends`.
    fn subtotal(&mut self, addends: &[Addend]) -> Option<()> {
        let mut least = 0_i64;
        let mut most = 0_i64;
        for addend in addends {
            let (lo, hi) = self.graph.document.flat.vars[addend.var].domain.bounds();
            let ends = [
                addend.factor.checked_mul(lo)?,
                addend.factor.checked_mul(hi)?,
            ];
            least = least.checked_add(ends[0].min(ends[1]))?;
            most = most.checked_add(ends[0].max(ends[1]))?;
        }
        let total = self.pattern.flat.vars.push(Variable {
            sort: Sort::Int,
            domain: Ranges::range(least, most),
        });
        self.pattern.minds_holes.push(false);
        let factors = addends.iter().map(|addend| Expr::Int(addend.factor));
        let items = addends
            .iter()
            .map(|addend| Expr::Var(self.variable(addend.var)));
        let args = vec![
            Expr::Array(factors.chain([Expr::Int(-1)]).collect()),
            Expr::Array(items.chain([Expr::Var(total)]).collect()),
            Expr::Int(0),
        ];
        self.pattern.post(root("int_lin_eq", args), false);
        Some(())
    }

    /// Adds what the model's `all_different` constraints say of pairs of columns.
    fn differences(&mut self, columns: &[FlatVar], distinct: &Distinct) {
        for (second, &later) in columns.iter().enumerate() {
            for (first, &earlier) in columns[..second].iter().enumerate() {
                if distinct.keeps_apart(earlier, later) {
                    let args = [first, second].map(|column| Expr::Var(FlatVar::new(column)));
                    self.pattern.post(root("int_ne", args.into()), false);
                }
            }
        }
    }
}

fn root(name: &str, args: Vec<Expr>) -> Constraint {
    Constraint {
        name: name.into(),
        args,
        defines: None,
        place: None,
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.minds_holes == other.minds_holes
            && self.asks_for_domain == other.asks_for_domain
            && self.flat.vars == other.flat.vars
            && self.flat.constraints == other.flat.constraints
    }
}

impl Eq for Pattern {}

impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for var in &self.flat.vars {
            var.domain.hash(state);
        }
        for constraint in &self.flat.constraints {
            constraint.name.hash(state);
            for argument in &constraint.args {
                hash_argument(argument, state);
            }
        }
    }
}

fn hash_argument(argument: &Expr, state: &mut impl Hasher) {
    let items = argument.items();
    for item in items.iter().step_by(1 + items.len() / HASHED_ITEMS) {
        match item {
            Expr::Int(value) => value.hash(state),
            Expr::Var(var) => var.hash(state),
            Expr::Set(values) => values.hash(state),
            _ => {}
        }
    }
}
