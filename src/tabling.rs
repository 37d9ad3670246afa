//! Builds the relations of a model's predicates: the probe, then for each predicate its submodels and their diagrams.

mod cache;
mod pool;

use std::sync::Arc;
use std::time::Duration;

use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::base::threads::parallel;
use crate::front::Front;
use crate::front::call_group::CallGroup;
use crate::front::predicate::Predicate;
use crate::front::probe::Bodies;
use crate::front::submodel::Layout;
use crate::mdd::Mdd;
use crate::options::{Engine, Options};
pub(crate) use pool::Pool;

/// A finished diagram.
#[derive(Clone)]
pub(crate) struct Built {
    pub mdd: Arc<Mdd>,
    pub engine: Engine,
    pub is_cached: bool,
    pub time: Duration,
}

/// What became of one group. A predicate whose calls are unknown has one outcome, with a group of no calls.
pub(crate) struct Outcome {
    pub group: CallGroup,
    pub layout: Layout,
    pub built: Result<Built, Stop>,
}

/// What became of each predicate, in their order.
pub(crate) struct Tabling {
    pub outcomes: Vec<Vec<Outcome>>,
    pub warnings: Vec<String>,
}

/// Says why a relation that was built is not wanted after all.
pub(crate) type Veto<'a> = dyn Fn(&CallGroup, &Layout, &Mdd) -> Option<Stop> + Sync + 'a;

/// `options` gives the limits of each predicate; the probe has those of `front`.
pub(crate) fn run(
    front: &Front<'_>,
    predicates: &[Predicate],
    options: &Options,
    bodies: Bodies,
    veto: &Veto<'_>,
) -> Result<Tabling> {
    let unprobed = |stop| {
        vec![Outcome {
            group: CallGroup::default(),
            layout: Layout::default(),
            built: Err(stop),
        }]
    };
    let outcomes = predicates
        .iter()
        .map(|predicate| predicate.obstacle.clone().map_or_else(Vec::new, unprobed))
        .collect();
    let mut tabling = Tabling {
        outcomes,
        warnings: Vec::new(),
    };
    let pool = Pool::new(options)?;
    let mut active: Vec<usize> = (0..predicates.len())
        .filter(|&index| predicates[index].obstacle.is_none())
        .collect();
    let mut pending = active.clone();
    if active.is_empty() {
        front.check()?;
    }
    while !pending.is_empty() {
        let probed = front.probe(
            &active
                .iter()
                .map(|&index| &predicates[index])
                .collect::<Vec<_>>(),
            bodies,
        )?;
        if probed.is_inconsistent {
            let place = front.source.files[0].path.display();
            tabling.warnings.push(format!(
                "{place}: MiniZinc finds the model unsatisfiable by flattening it, so no call is left to table"
            ));
        }
        let jobs = active
            .iter()
            .copied()
            .zip(probed.groups)
            .filter(|job| pending.contains(&job.0));
        let build = |(index, groups): (usize, Result<Vec<CallGroup>, Stop>)| match groups {
            Ok(groups) => (
                index,
                of_predicate(front, &predicates[index], &groups, &pool, veto),
            ),
            Err(stop) => (index, Ok(unprobed(stop))),
        };
        for (index, outcomes) in parallel(jobs, build) {
            tabling.outcomes[index] = outcomes?;
        }
        // The calls in a body that stays were hidden from the probe, so those predicates get another turn.
        let is_kept = |index: &usize| {
            tabling.outcomes[*index]
                .iter()
                .any(|outcome| outcome.built.is_err())
        };
        let kept: Vec<usize>;
        (kept, active) = active.into_iter().partition(is_kept);
        let called: Vec<_> = kept
            .iter()
            .flat_map(|&index| front.source.called_from(predicates[index].item))
            .collect();
        pending = active
            .iter()
            .copied()
            .filter(|&index| bodies == Bodies::Replaced && called.contains(&predicates[index].item))
            .collect();
    }
    tabling.warnings.extend(pool.into_warnings());
    Ok(tabling)
}

fn of_predicate(
    front: &Front<'_>,
    predicate: &Predicate,
    groups: &[CallGroup],
    pool: &Pool<'_>,
    veto: &Veto<'_>,
) -> Result<Vec<Outcome>> {
    let (budget, name) = (pool.options.budget(), front.source.name(predicate.item));
    front.options.progress.enter(format!("flattening {name}"));
    let is_short_of_memory = |submodels: &Result<Vec<(CallGroup, Result<_, Stop>)>>| {
        submodels
            .iter()
            .flatten()
            .any(|s| matches!(s.1, Err(Stop::Memory(_))))
    };
    let submodels = pool.patiently(
        || front.submodels(predicate, groups, &budget),
        is_short_of_memory,
    )?;
    front.options.progress.enter(format!("building {name}"));
    Ok(parallel(submodels, |(group, submodel)| {
        let (layout, built) = match submodel {
            Ok(submodel) => (submodel.layout, pool.build(&submodel.problem, &budget)),
            Err(stop) => (Layout::default(), Err(stop)),
        };
        let built =
            built.and_then(|built| veto(&group, &layout, &built.mdd).map_or(Ok(built), Err));
        Outcome {
            group,
            layout,
            built,
        }
    }))
}
