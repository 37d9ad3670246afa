//! Lists the ways to see a model as blocks and links, the most promising first.

use std::rc::Rc;

use tracing::debug;

use super::model::Model;
use super::network::Network;
use super::partition::{self, Partition};
use super::rule::{Rules, rules};
use crate::base::budget::{Budget, Meter, Stop};
use crate::minizinc::flatzinc::Flat;

/// The most work for looking at a model, in steps of about 30 ns, and how much more for each of its
/// constraints. Only a model whose sums nest deeply, or that looks up huge arrays, takes that much.
const BASE_WORK: u64 = 20_000_000;
const WORK_PER_CONSTRAINT: u64 = 200;

/// A model, with or without some variables split, and its rules.
pub(super) struct Analysis {
    pub network: Network,
    pub rules: Rules,
}

pub(super) struct Candidate {
    pub analysis: Rc<Analysis>,
    pub partition: Partition,
}

impl Analysis {
    fn new(model: Model, meter: &mut Meter) -> Result<Rc<Self>, Stop> {
        let network = Network::new(model, meter)?;
        let rules = rules(&network, meter)?;
        Ok(Rc::new(Self { network, rules }))
    }
}

pub(super) fn candidates(flat: &Flat, budget: &Budget) -> Result<Vec<Candidate>, Stop> {
    let meter = &mut budget.meter();
    meter.allow(BASE_WORK + WORK_PER_CONSTRAINT * flat.constraints.len() as u64);
    let whole = Analysis::new(Model::of(flat, meter)?, meter)?;
    let Analysis { network, rules } = &*whole;
    let mut partitions = partition::dimensions(flat, network, rules);
    budget.check(0)?;
    partitions.extend(partition::by_structure(network, rules));
    let mut candidates = Vec::<Candidate>::new();
    for partition in partitions {
        if candidates
            .iter()
            .all(|it| it.partition.blocks != partition.blocks)
        {
            let analysis = Rc::clone(&whole);
            candidates.push(Candidate {
                analysis,
                partition,
            });
        }
    }
    for vars in partition::splittable(flat, network) {
        budget.check(0)?;
        let analysis = Analysis::new(network.split(&vars), meter)?;
        candidates.push(Candidate {
            partition: partition::by_value(&analysis.network, &analysis.rules),
            analysis,
        });
    }
    candidates.retain(|it| !it.partition.blocks.is_empty());
    candidates.sort_by(|a, b| b.partition.quality.total_cmp(&a.partition.quality));
    for Candidate {
        analysis,
        partition,
    } in &candidates
    {
        let between = partition.between.iter();
        debug!(
            blocks = partition.blocks.len(),
            between = partition.between.len(),
            left_out = between.filter(|&&id| !analysis.rules[id].is_linear).count(),
            split = analysis.network.model.parts.len(),
            quality = partition.quality,
            "a way to see blocks"
        );
    }
    Ok(candidates)
}
