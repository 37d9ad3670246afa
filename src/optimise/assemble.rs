//! Makes the [`Program`] of a partition: builds each block's diagram, and puts the objective and the
//! links on its choices.

mod cutout;
mod diagrams;
mod ledger;
mod loosen;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{MAX_VALUES, Network};
use super::partition::{Partition, atoms_of};
use super::program::{Extra, Kind, Plan, Program};
use super::rule::{RuleId, Rules};
use super::sum::Interval;
use crate::base::budget::Stop;
use crate::minizinc::flatzinc::FlatVar;
use diagrams::Diagram;
pub(super) use diagrams::Diagrams;
use ledger::Ledger;

/// The most work for one block's diagram, in steps of about 40 ns and 10 bytes. A partition gets the
/// share of it that its quality is, so a far-fetched one wastes little.
const BLOCK_WORK: u64 = 50_000_000;
/// Where there are many blocks, each gets no more than its share of this.
const ALL_WORK: u64 = 900_000_000;
/// The long sums of a block that is too large become links in so many steps.
const LOOSENING_STEPS: usize = 3;
/// After a block that takes less than this part of its work, the next is loosened a step less.
const EASY: u64 = 20;

/// A program, with what its choices and extras are in the model.
pub(super) struct Assembly {
    pub program: Program,
    /// The rules of blocks that have become links.
    pub loosened: Vec<RuleId>,
    /// For each block, the atom and the value of each choice.
    choices: Vec<Vec<(FlatVar, i64)>>,
    extras: Vec<FlatVar>,
}

/// Why a partition has no program.
pub(super) struct Failure {
    /// The index of the block that is in the way, if one is.
    pub block: Option<usize>,
    pub stop: Stop,
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self { block: None, stop }
    }
}

/// Builds the blocks of one partition, one after another.
struct Builder<'a, 'b> {
    network: &'a Network,
    rules: &'a Rules,
    diagrams: &'a mut Diagrams<'b>,
    /// The atoms that the objective or a link has.
    priced: FxHashSet<FlatVar>,
    work: u64,
    /// How far the last block was loosened. Blocks are mostly alike, so the next starts there.
    step: usize,
    loosened: Vec<RuleId>,
}

impl Builder<'_, '_> {
    /// A block's diagram, with the atoms that its columns stand for.
    fn build(&mut self, block: &[RuleId]) -> Result<(Arc<Diagram>, Vec<FlatVar>), Stop> {
        let sums = loosen::long_sums(self.network, self.rules, block);
        loop {
            let going = &sums[..(sums.len() * self.step).div_ceil(LOOSENING_STEPS)];
            let staying = Vec::from_iter(block.iter().copied().filter(|id| !going.contains(id)));
            self.priced.extend(atoms_of(self.rules, going));
            let cutout = cutout::cut_out(self.network, self.rules, &staying, &self.priced);
            match self.diagrams.of(cutout.rules, self.work) {
                Ok(diagram) => {
                    self.loosened.extend(going);
                    if diagram.work < self.work / EASY {
                        self.step = self.step.saturating_sub(1);
                    }
                    return Ok((diagram, cutout.columns));
                }
                Err(Stop::WorkSpent | Stop::TooManyNodes) if going.len() < sums.len() => {
                    self.step += 1;
                }
                Err(stop) => return Err(stop),
            }
        }
    }
}

impl Assembly {
    pub fn new(
        network: &Network,
        rules: &Rules,
        partition: &Partition,
        diagrams: &mut Diagrams<'_>,
    ) -> Result<Self, Failure> {
        let mut ledger = Ledger::new(network)?;
        for &id in &partition.between {
            ledger.add_links(network, &rules[id].rows)?;
        }
        let work = (BLOCK_WORK as f64 * partition.quality) as u64;
        let mut builder = Builder {
            network,
            rules,
            diagrams,
            priced: ledger.uses.keys().copied().collect(),
            work: work.min(ALL_WORK / partition.blocks.len() as u64),
            step: 0,
            loosened: Vec::new(),
        };
        let mut built = Vec::new();
        for (index, block) in partition.blocks.iter().enumerate() {
            let block = builder.build(block).map_err(|stop| Failure {
                block: Some(index),
                stop,
            });
            built.push(block?);
        }
        for &id in &builder.loosened {
            ledger.add_links(network, &rules[id].rows)?;
        }
        Ok(Self::of(network, ledger, &built, builder.loosened)?)
    }

    /// Each atom that the ledger has besides those of the blocks becomes an extra, or a minor block if
    /// an LP's variable cannot stand for it.
    fn of(
        network: &Network,
        mut ledger: Ledger,
        built: &[(Arc<Diagram>, Vec<FlatVar>)],
        loosened: Vec<RuleId>,
    ) -> Result<Self, Stop> {
        let mut blocks = Vec::new();
        for (diagram, columns) in built {
            blocks.push(ledger.block(network, diagram, columns, false)?);
        }
        let mut extras = Vec::new();
        while let Some((&atom, uses)) = ledger.uses.first_key_value() {
            let domain = network.model.domain(atom);
            let has_views = uses.iter().any(|it| it.0 != atom);
            let has_holes = domain.ranges().len() > 1 && domain.size() <= MAX_VALUES;
            if has_views || has_holes {
                let diagram = Diagram::of_one_variable(domain)?;
                blocks.push(ledger.block(network, &diagram, &[atom], true)?);
            } else {
                let within = Interval::of(domain);
                let effect = ledger.effect(network, atom, 1)?;
                extras.push((atom, Extra { within, effect }));
                ledger.uses.remove(&atom);
            }
        }
        let (kinds, choices): (Vec<Kind>, _) = blocks.into_iter().unzip();
        let (kinds, blocks) = distinct(kinds);
        let (atoms, extras) = extras.into_iter().unzip();
        let cost = network.model.goal.map(|goal| goal.cost());
        let mut program = Program {
            kinds,
            blocks,
            extras,
            links: ledger.links,
            constant: ledger.constant,
            costs: cost.unwrap_or_default().bounds(&network.model.vars),
        };
        program.find_limits();
        Ok(Self {
            program,
            loosened,
            choices,
            extras: atoms,
        })
    }

    /// The values that a plan gives to the atoms of the major blocks, and to all other atoms.
    pub fn values(&self, plan: &Plan) -> [Vec<(FlatVar, i64)>; 2] {
        let mut major = Vec::new();
        let mut others = Vec::from_iter(self.extras.iter().copied().zip(plan.extras.clone()));
        for (block, column) in plan.columns.iter().enumerate() {
            let is_minor = self.program.kinds[self.program.blocks[block]].is_minor;
            let values = column
                .tuple
                .iter()
                .map(|&it| self.choices[block][it as usize]);
            if is_minor { &mut others } else { &mut major }.extend(values);
        }
        [major, others]
    }
}

/// Each kind once, and the place among those of each that was given.
fn distinct(all: Vec<Kind>) -> (Vec<Kind>, Vec<usize>) {
    let mut places = FxHashMap::default();
    let mut blocks = Vec::new();
    for kind in all {
        let next = places.len();
        blocks.push(*places.entry(kind).or_insert(next));
    }
    let mut kinds = Vec::from_iter(places);
    kinds.sort_by_key(|pair| pair.1);
    (kinds.into_iter().map(|pair| pair.0).collect(), blocks)
}
