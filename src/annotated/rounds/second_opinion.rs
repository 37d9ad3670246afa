//! Holds a submodel against a second flattening of the same body, where the extractor has made one.

use tracing::info;

use crate::annotated::extract::submodel::{Doubt, Submodel};
use crate::base::budget::{Budget, Stop};
use crate::base::options::{Options, Order};
use crate::build::engine::build;
use crate::build::pool::Key;

/// The submodel, if each other opinion has the same relation. Needs a deep stack.
pub(super) fn confirmed(mut submodel: Submodel, budget: &Budget) -> Result<Submodel, Stop> {
    for opinion in std::mem::take(&mut submodel.opinions) {
        if !agree(&submodel, opinion.submodel, budget)? {
            return Err(Stop::unsupported(reason(opinion.doubt)));
        }
    }
    Ok(submodel)
}

fn reason(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::Membership => {
            "MiniZinc miscompiles an `in` or `subset` whose operand can be undefined, so the \
             solutions may be wrong with or without mddc; say when it is defined, as in \
             `d != 0 /\\ n div d in s`"
        }
        Doubt::Context => {
            "it depends on domains that it narrows itself, and so means something else in a \
             reified call; give its locals fixed domains"
        }
    }
}

fn agree(first: &Submodel, second: Submodel, budget: &Budget) -> Result<bool, Stop> {
    let problem = &first.subproblem.problem;
    let other = second.subproblem.problem;
    if Key::of(problem, &Order::Auto) == Key::of(&other, &Order::Auto) {
        return Ok(true);
    }
    let name = &first.subproblem.origin.name;
    info!("`{name}`: its two flattenings differ; comparing their diagrams");
    let (mdd, _) = build(problem.clone(), &Options::default(), budget)?;
    // An empty relation has no columns for the top-level variables.
    if first.layout.columns != second.layout.columns {
        return Ok(mdd.is_empty() && build(other, &Options::default(), budget)?.0.is_empty());
    }
    let same_order = Options {
        order: Order::Columns(mdd.order().to_vec()),
        ..Options::default()
    };
    let (other_mdd, _) = build(other, &same_order, budget)?;
    Ok(mdd == other_mdd)
}
