//! Rewrites the sums in which subtotals take the place of some addends.

use rustc_hash::FxHashSet;

use super::{Change, list};
use crate::flat::cluster::Subtotal;
use crate::flat::graph::{ConstraintId, Graph};
use crate::flat::plan::Plan;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// The variable of a subtotal. It starts at 0, as some solvers mishandle negative table entries.
pub(super) struct Total {
    pub name: String,
    /// What has to be added to it to give the subtotal.
    pub offset: i64,
}

pub(super) fn rewritten(
    graph: &Graph<'_>,
    plan: &Plan,
    mut replaced: Vec<(&Subtotal, Total)>,
) -> Vec<Change> {
    replaced.sort_by_key(|(subtotal, _)| subtotal.sum);
    replaced
        .chunk_by(|a, b| a.0.sum == b.0.sum)
        .map(|parts| sum(graph, plan, parts[0].0.sum, parts))
        .collect()
}

fn sum(graph: &Graph<'_>, plan: &Plan, id: ConstraintId, parts: &[(&Subtotal, Total)]) -> Change {
    let constraint = graph.constraint(id);
    let gone: FxHashSet<FlatVar> = parts
        .iter()
        .flat_map(|(subtotal, _)| &subtotal.addends)
        .map(|addend| addend.var)
        .collect();
    let mut factors = Vec::new();
    let mut items = Vec::new();
    for (factor, item) in constraint.args[0]
        .items()
        .iter()
        .zip(constraint.args[1].items())
    {
        if item.as_var().is_none_or(|var| !gone.contains(&var)) {
            factors.push(spelled(graph, factor));
            items.push(spelled(graph, item));
        }
    }
    for (_, total) in parts {
        factors.push("1".to_owned());
        items.push(total.name.clone());
    }

    let bound = plan.bound_of_sum(graph, id);
    let mut args = vec![list(factors), list(items), bound.to_string()];
    args.extend(constraint.args.get(3).map(|control| match control {
        Expr::Int(truth) => (*truth == 1).to_string(),
        control => spelled(graph, control),
    }));
    let text = graph.text(id);
    Change {
        bytes: text.item.start as usize..text.annotations as usize,
        text: format!("constraint {}({})", constraint.name, args.join(",")),
    }
}

fn spelled(graph: &Graph<'_>, integer: &Expr) -> String {
    match integer {
        Expr::Int(value) => value.to_string(),
        Expr::Var(var) => graph.document.name(*var).to_owned(),
        _ => unreachable!("a sum with subtotals has only integers"),
    }
}
