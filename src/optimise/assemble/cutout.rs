//! Cuts one block's rules out of the model, as a small model of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flat::rules;
use crate::minizinc::flatzinc::{Expr, Flat, FlatVar};
use crate::optimise::model::ItemId;
use crate::optimise::network::{MAX_VALUES, Nature, Network};
use crate::optimise::partition::atoms_of;
use crate::optimise::rule::{RuleId, Rules};

/// A block's constraints, with the variables of the model that its columns stand for.
pub(super) struct Cutout {
    pub columns: Vec<FlatVar>,
    pub rules: rules::Rules,
}

/// The columns are the atoms that the block chooses, and its results that are `priced`: those that
/// the objective or a link has.
pub(super) fn cut_out(
    network: &Network,
    rules: &Rules,
    block: &[RuleId],
    priced: &FxHashSet<FlatVar>,
) -> Cutout {
    let items = with_definitions(network, block.iter().map(|&id| rules[id].item));
    let is_chosen = |atom: FlatVar| {
        let definition = network.definitions[atom];
        definition.is_none_or(|id| items.binary_search(&id).is_err())
    };
    let mut columns = atoms_of(rules, block);
    columns.retain(|&atom| {
        priced.contains(&atom) || (is_chosen(atom) && network.model.size(atom) <= MAX_VALUES)
    });
    columns.sort_by_key(|&atom| (network.anchors[atom], network.rank(atom)));

    let mut renamer = Renamer {
        network,
        names: FxHashMap::default(),
        flat: Flat::default(),
    };
    for &column in &columns {
        renamer.var(column);
    }
    for id in items {
        renamer.item(id);
    }
    Cutout {
        rules: rules::Rules::new(renamer.flat, columns.len()),
        columns,
    }
}

/// Some constraints with the definitions of the sums and views under them, in ascending order.
fn with_definitions(network: &Network, tops: impl Iterator<Item = ItemId>) -> Vec<ItemId> {
    let mut waiting = Vec::from_iter(tops);
    let mut found = FxHashSet::from_iter(waiting.iter().copied());
    while let Some(id) = waiting.pop() {
        for &var in &network.model.items[id].vars {
            if matches!(
                network.natures[var],
                Nature::Linear(_) | Nature::View { .. }
            ) && let Some(definition) = network.definitions[var]
                && found.insert(definition)
            {
                waiting.push(definition);
            }
        }
    }
    let mut items = Vec::from_iter(found);
    items.sort_unstable();
    items
}

/// Numbers the variables by their first use, so that equal blocks become the same model.
struct Renamer<'a> {
    network: &'a Network,
    names: FxHashMap<FlatVar, FlatVar>,
    flat: Flat,
}

impl Renamer<'_> {
    fn var(&mut self, var: FlatVar) -> FlatVar {
        let declared = &self.network.model.vars[var];
        let name = self.names.entry(var);
        *name.or_insert_with(|| self.flat.vars.push(declared.clone()))
    }

    fn expression(&mut self, expression: &Expr) -> Expr {
        match expression {
            Expr::Var(var) => Expr::Var(self.var(*var)),
            Expr::Array(items) if items.iter().any(|item| item.as_var().is_some()) => {
                Expr::Array(items.iter().map(|item| self.expression(item)).collect())
            }
            constant => constant.clone(),
        }
    }

    fn item(&mut self, id: ItemId) {
        let mut constraint = self.network.model.items[id].constraint(None);
        for argument in &mut constraint.args {
            *argument = self.expression(argument);
        }
        constraint.defines = self.network.defined[id].map(|var| self.var(var));
        self.flat.constraints.push(constraint);
    }
}
