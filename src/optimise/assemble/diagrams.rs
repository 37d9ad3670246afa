//! Builds the blocks' diagrams, each of them once.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tracing::debug;

use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::build::pool::Pool;
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Mdd};
use crate::flat::rules::Rules;
use crate::optimise::paths::Paths;

/// The most choices in one block.
const MAX_CHOICES: u64 = 500_000;

/// A block's diagram, with the column and the values of each level.
pub(super) struct Diagram {
    pub paths: Arc<Paths>,
    pub levels: Vec<(usize, Ranges)>,
    /// What it took to build.
    pub work: u64,
}

pub(in crate::optimise) struct Diagrams<'a> {
    pool: &'a Pool<'a>,
    budget: &'a Budget,
    known: FxHashMap<Rules, Result<Arc<Diagram>, Stop>>,
}

impl<'a> Diagrams<'a> {
    pub fn new(pool: &'a Pool<'a>, budget: &'a Budget) -> Self {
        Self {
            pool,
            budget,
            known: FxHashMap::default(),
        }
    }

    /// The diagram of some rules, unless it takes more than `work`.
    pub(super) fn of(&mut self, rules: Rules, work: u64) -> Result<Arc<Diagram>, Stop> {
        let diagram = self.known.entry(rules).or_insert_with_key(|rules| {
            let before = self.budget.work_done();
            let relation = rules.relation(self.pool, work, self.budget)?;
            let work = self.budget.work_done() - before;
            debug!(work, nodes = relation.nodes(), "built a block");
            Ok(Arc::new(Diagram::of(&relation, work)?))
        });
        diagram.clone()
    }
}

impl Diagram {
    fn of(mdd: &Mdd, work: u64) -> Result<Self, Stop> {
        if mdd.is_empty() {
            return Err(Stop::unsupported("a block's rules cannot all hold"));
        }
        let values = Vec::from_iter(mdd.levels().iter().map(|level| level.support()));
        if values.iter().map(Ranges::size).sum::<u64>() > MAX_CHOICES {
            return Err(Stop::TooManyNodes);
        }
        Ok(Self {
            paths: Paths::of(mdd, &values).ok_or(Stop::TooManyNodes)?.into(),
            levels: mdd.order().iter().copied().zip(values).collect(),
            work,
        })
    }

    pub fn of_one_variable(domain: &Ranges) -> Result<Self, Stop> {
        let mut builder = Builder::default();
        let to = Node::TERMINAL;
        let root = builder.node(
            domain
                .ranges()
                .iter()
                .map(|&(lo, hi)| Branch { lo, hi, to }),
        );
        Self::of(&builder.finish(root, vec![0]), 0)
    }
}
