//! Tells the variables that a solution chooses from those that follow from them.
//!
//! Sums and views melt away here. What is left are *atoms*: the chosen variables, and the results of
//! nonlinear functions of several of them. Every other variable is a weighted sum of atoms and of
//! views, so a constraint on it can be priced on a diagram's arcs.

mod definitions;
mod expand;
mod polarity;
mod split;
mod views;

use index_vec::{IndexVec, index_vec};

use super::form::Form;
use super::model::{ItemId, Model};
use super::sum::Sum;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::FlatVar;
pub(super) use polarity::Harm;

/// The most values of a variable that has views, or that a small block holds alone.
pub(super) const MAX_VALUES: u64 = 2048;

#[derive(Clone)]
pub(super) enum Nature {
    /// No constraint defines it.
    Chosen,
    /// It is this sum of other variables.
    Linear(Sum),
    /// It depends on one chosen variable alone, and has these values for the values of that one.
    View { of: FlatVar, table: Box<[i64]> },
    /// It is any other function of other variables.
    Result,
}

pub(super) struct Network {
    pub model: Model,
    pub natures: IndexVec<FlatVar, Nature>,
    pub definitions: IndexVec<FlatVar, Option<ItemId>>,
    /// The variable that each constraint defines.
    pub defined: IndexVec<ItemId, Option<FlatVar>>,
    /// Whether each constraint is about one chosen variable, whose domain and views now say it all.
    pub is_unary: IndexVec<ItemId, bool>,
    /// Whether the domain of a sum rules out values that the sum could have.
    pub is_confined: IndexVec<FlatVar, bool>,
    pub harms: IndexVec<FlatVar, Harm>,
    /// All variables, each after those that its definition has.
    order: Vec<FlatVar>,
    /// Each variable's place in `order`.
    ranks: IndexVec<FlatVar, usize>,
    /// The last declared of the chosen variables that each one depends on.
    pub anchors: IndexVec<FlatVar, FlatVar>,
}

impl Network {
    pub fn new(model: Model, meter: &mut Meter) -> Result<Self, Stop> {
        let vars = model.vars.len();
        let mut network = Self {
            natures: index_vec![Nature::Chosen; vars],
            definitions: index_vec![None; vars],
            defined: index_vec![None; model.items.len()],
            is_unary: index_vec![false; model.items.len()],
            is_confined: index_vec![false; vars],
            harms: index_vec![Harm::default(); vars],
            order: Vec::new(),
            ranks: index_vec![0; vars],
            anchors: model.vars.indices().collect(),
            model,
        };
        network.choose_definitions();
        meter.tick(network.model.items.len())?;
        network.find_sums();
        network.settle_half_reifications();
        network.cut_at_totals();
        network.find_views(meter)?;
        Ok(network)
    }

    /// The variables that the definition of `var` has besides it.
    pub fn inputs(&self, var: FlatVar) -> impl Iterator<Item = FlatVar> {
        let definition = self.definitions[var].into_iter();
        let all = definition.flat_map(|id| &self.model.items[id].vars);
        all.copied().filter(move |&input| input != var)
    }

    /// The atom that an atom or a view stands on.
    pub fn atom_of(&self, var: FlatVar) -> FlatVar {
        match self.natures[var] {
            Nature::View { of, .. } => of,
            _ => var,
        }
    }

    /// A number that is greater than those of the variable's inputs.
    pub fn rank(&self, var: FlatVar) -> usize {
        self.ranks[var]
    }

    /// Makes `var` a chosen variable, and its definition a constraint like any other.
    fn undefine(&mut self, var: FlatVar) {
        if let Some(id) = self.definitions[var].take() {
            self.defined[id] = None;
        }
        self.natures[var] = Nature::Chosen;
        self.is_confined[var] = false;
    }

    /// Sorts the defined variables into sums and results, and narrows each sum's domain.
    fn find_sums(&mut self) {
        for var in self.order.clone() {
            let Some(id) = self.definitions[var] else {
                continue;
            };
            let anchor = self.inputs(var).map(|input| self.anchors[input]).max();
            self.anchors[var] = anchor.unwrap_or(var);
            let item = &self.model.items[id];
            let Some(sum) = item.form.equation().and_then(|it| it.solved_for(var)) else {
                self.natures[var] = Nature::Result;
                continue;
            };
            let possible = sum.bounds(&self.model.vars).values();
            let allowed = self.model.domain(var).intersect(possible.ranges());
            self.is_confined[var] = allowed != possible && !item.is_domain_implied;
            self.model.vars[var].domain = allowed;
            self.natures[var] = Nature::Linear(sum);
        }
    }

    /// A penalty such as `max(0, demand - sum(...))` is no sum. If the total is taken as chosen, its
    /// equation can be a link, and the penalty is a view of it.
    fn cut_at_totals(&mut self) {
        const LONG: usize = 3;
        let mut lengths: IndexVec<FlatVar, usize> = index_vec![1; self.natures.len()];
        for var in self.order.clone() {
            if let Nature::Linear(sum) = &self.natures[var] {
                let each = sum.vars().map(|input| lengths[input]);
                lengths[var] = each.sum::<usize>().min(LONG);
                continue;
            }
            let inputs = Vec::from_iter(self.inputs(var));
            if let [total, ..] = inputs[..]
                && inputs.iter().all(|&input| input == total)
                && lengths[total] == LONG
                && self.model.size(total) <= MAX_VALUES
            {
                self.undefine(total);
                lengths[total] = 1;
            }
        }
    }

    /// The sums that a test can have where it holds, and where it does not.
    pub fn outcomes(&self, sum: &Sum, allowed: &Ranges) -> [Ranges; 2] {
        let possible = sum.bounds(&self.model.vars).values();
        [allowed, &allowed.complement()].map(|values| possible.intersect(values.ranges()))
    }

    pub fn form(&self, id: ItemId) -> &Form {
        &self.model.items[id].form
    }
}
