//! Replaces variables by one Boolean for each value, so that blocks can share them.
//!
//! Where `on[j]` is the machine of a job, the rules of machine `m` see only whether `on[j] = m`.
//! After the split that is a variable of its own, and a link says that each job has one machine.

use rustc_hash::FxHashMap;

use super::{Nature, Network};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Expr, FlatVar};
use crate::optimise::form::{Form, Switch};
use crate::optimise::model::{Item, Model};

/// The Booleans of each split variable, with their values.
type Parts = FxHashMap<FlatVar, Vec<(i64, FlatVar)>>;

impl Network {
    /// The model with each of the chosen variables `vars` split.
    pub fn split(&self, vars: &[FlatVar]) -> Model {
        let mut model = self.model.clone();
        let mut parts = Parts::default();
        for &var in vars {
            let values = self.model.domain(var).values();
            let own = Vec::from_iter(values.map(|value| (value, model.new_boolean())));
            let meanings = own.iter().map(|&(value, part)| (part, (var, value)));
            model.parts.extend(meanings);
            parts.insert(var, own);
        }
        for (id, item) in std::mem::take(&mut model.items).into_iter_enumerated() {
            let is_split = |&var: &FlatVar| parts.contains_key(&self.atom_of(var));
            let is_replaced = self.is_unary[id] && item.vars.iter().any(is_split);
            if !is_replaced && !keep_apart(&mut model, &item, &parts) {
                model.items.push(item);
            }
        }
        for var in vars {
            let own = &parts[var];
            let each = own.iter().map(|&(_, part)| (Expr::Var(part), 1));
            model.post_sum("int_lin_eq", each, 1, None);
            let values = Vec::from_iter(own.iter().map(|part| part.0));
            define(&mut model, *var, &values, own);
        }
        for (view, nature) in self.natures.iter_enumerated() {
            if let Nature::View { of, table } = nature
                && let Some(own) = parts.get(of)
            {
                define(&mut model, view, table, own);
            }
        }
        model
    }
}

/// Defines `var` as its usual value, corrected by the Booleans for which it has another.
fn define(model: &mut Model, var: FlatVar, table: &[i64], parts: &[(i64, FlatVar)]) {
    let mut sorted = table.to_vec();
    sorted.sort_unstable();
    let runs = sorted.chunk_by(|a, b| a == b).rev();
    let usual = runs.max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    let unusual = table.iter().zip(parts).filter(|pair| *pair.0 != usual);
    let terms = unusual.map(|(value, part)| (Expr::Var(part.1), usual - value));
    let id = model.post_sum(
        "int_lin_eq",
        terms.chain([(Expr::Var(var), 1)]),
        usual,
        None,
    );
    model.items[id].hint = Some(var);
    model.items[id].is_domain_implied = true;
}

/// If `item` says that two split variables differ, posts that for each value instead.
fn keep_apart(model: &mut Model, item: &Item, parts: &Parts) -> bool {
    let Form::Test(test) = &item.form else {
        return false;
    };
    let [(first, factor), (second, opposite)] = test.sum.terms[..] else {
        return false;
    };
    let is_difference = test.switch == Switch::Holds
        && factor == -opposite
        && test.allowed.complement() == Ranges::single(test.sum.constant);
    let (true, Some(first), Some(second)) = (is_difference, parts.get(&first), parts.get(&second))
    else {
        return false;
    };
    for &(value, one) in first {
        if let Some(&(_, other)) = second.iter().find(|part| part.0 == value) {
            let both = [one, other].map(|part| (Expr::Var(part), 1));
            model.post_sum("int_lin_le", both, 1, item.source);
        }
    }
    true
}
