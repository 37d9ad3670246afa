//! The optimiser's own copy of a FlatZinc model, which it may extend and rewrite.
//!
//! Invariant: each solution of the FlatZinc extends to one of the copy with the same objective. The
//! FlatZinc's variables keep their numbers.

mod distinct;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::form::Form;
use super::sum::Sum;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::expand::{Cycles, Expansion};
use crate::minizinc::flatzinc::standard::translated;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort, Variable};
use distinct::Distinct;

index_vec::define_index_type! {
    /// A constraint's index in its [`Model`].
    pub(super) struct ItemId = u32;
}

/// A constraint with what it means.
#[derive(Clone)]
pub(super) struct Item {
    pub name: Box<str>,
    pub args: Vec<Expr>,
    pub form: Form,
    /// Its variables, with repeats.
    pub vars: Vec<FlatVar>,
    /// The variable that it is said to define.
    pub hint: Option<FlatVar>,
    /// Whether other constraints keep that variable within its domain.
    pub is_domain_implied: bool,
    /// The index of the FlatZinc constraint that it comes from, if there is one.
    pub source: Option<usize>,
}

/// What is minimised: `sign * var`.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub var: FlatVar,
    pub sign: i64,
}

#[derive(Clone)]
pub(super) struct Model {
    pub vars: IndexVec<FlatVar, Variable>,
    pub items: IndexVec<ItemId, Item>,
    pub goal: Option<Goal>,
    /// The number of the FlatZinc's own variables.
    pub own_vars: usize,
    /// For each Boolean that stands for one value of a split variable: that variable and that value.
    pub parts: FxHashMap<FlatVar, (FlatVar, i64)>,
}

impl Goal {
    pub fn cost(self) -> Sum {
        Sum {
            terms: vec![(self.var, self.sign)],
            constant: 0,
        }
    }
}

impl Item {
    /// It as FlatZinc has it, with the variable that it defines.
    pub fn constraint(&self, defines: Option<FlatVar>) -> Constraint {
        Constraint {
            name: self.name.clone(),
            args: self.args.clone(),
            defines,
            place: None,
        }
    }
}

/// Spelled out, these compare each pair of tasks, which suits neither a diagram nor a link.
fn is_scheduling(constraint: &Constraint) -> bool {
    let standard = translated(constraint);
    let name = &standard.as_ref().unwrap_or(constraint).name;
    let kinds = ["cumulative", "disjunctive", "diffn"];
    kinds.iter().any(|kind| name.contains(kind))
}

impl Model {
    pub fn of(flat: &Flat, meter: &mut Meter) -> Result<Self, Stop> {
        let mut expansion = Expansion::new(&flat.vars, Cycles::Whole);
        let mut sources = Vec::new();
        let mut unknown = Vec::new();
        for (source, constraint) in flat.constraints.iter().enumerate() {
            meter.tick(constraint.args.iter().map(|it| it.items().len()).sum())?;
            if is_scheduling(constraint) {
                unknown.push((constraint, Some(source)));
                continue;
            }
            let added = expansion.add(constraint);
            added.map_err(|_| Stop::unsupported("a global cannot be spelled out"))?;
            sources.resize(expansion.len(), Some(source));
        }
        let sign = if flat.is_maximised { -1 } else { 1 };
        let mut model = Self {
            vars: IndexVec::clone(&expansion.vars),
            items: IndexVec::with_capacity(sources.len()),
            goal: flat.objective.map(|var| Goal { var, sign }),
            own_vars: flat.vars.len(),
            parts: FxHashMap::default(),
        };
        let mut distinct = Distinct::default();
        for (constraint, source) in expansion.constraints().zip(sources).chain(unknown) {
            meter.tick(1)?;
            if !distinct.spell_out(&mut model, constraint, source) {
                let id = model.post(&constraint.name, constraint.args.clone(), source);
                model.items[id].hint = constraint.defines;
            }
        }
        Ok(model)
    }

    pub fn post(&mut self, name: &str, args: Vec<Expr>, source: Option<usize>) -> ItemId {
        let constraint = Constraint {
            name: name.into(),
            args,
            defines: None,
            place: None,
        };
        self.items.push(Item {
            form: Form::of(&constraint, &self.vars),
            vars: constraint.vars().collect(),
            name: constraint.name,
            args: constraint.args,
            hint: None,
            is_domain_implied: false,
            source,
        })
    }

    /// Posts `int_lin_eq` or `int_lin_le`.
    pub fn post_sum(
        &mut self,
        name: &str,
        terms: impl IntoIterator<Item = (Expr, i64)>,
        total: i64,
        source: Option<usize>,
    ) -> ItemId {
        let (items, factors): (Vec<Expr>, Vec<i64>) = terms.into_iter().unzip();
        let args = vec![
            Expr::Array(factors.into_iter().map(Expr::Int).collect()),
            Expr::Array(items.into()),
            Expr::Int(total),
        ];
        self.post(name, args, source)
    }

    pub fn new_boolean(&mut self) -> FlatVar {
        self.vars.push(Variable {
            sort: Sort::Bool,
            domain: Ranges::range(0, 1),
        })
    }

    pub fn domain(&self, var: FlatVar) -> &Ranges {
        &self.vars[var].domain
    }

    pub fn size(&self, var: FlatVar) -> u64 {
        self.domain(var).size()
    }

    pub fn is_discrete(&self, var: FlatVar) -> bool {
        matches!(self.vars[var].sort, Sort::Int | Sort::Bool)
    }
}
