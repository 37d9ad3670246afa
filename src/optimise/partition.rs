//! Sorts the rules into blocks and links.
//!
//! Any sorting gives a true bound. [`guesses`] proposes several, and each gets a quality here.

mod guesses;

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use super::network::{Nature, Network};
use super::rule::{Rule, RuleId, Rules};
use crate::minizinc::flatzinc::FlatVar;
pub(super) use guesses::{by_structure, by_value, dimensions, splittable};

/// What one block that has nearly all variables is worth, beside many small ones. It is tried last,
/// since its diagram seldom fits.
const WORTH_OF_ONE_BLOCK: f64 = 0.05;
/// What is left of the quality once a rule is in no block and no link, as solutions then need luck.
const WORTH_WITH_LEFT_OUT: f64 = 0.4;
/// How steeply it falls further with the share of such rules.
const LEFT_OUT_POWER: i32 = 8;

pub(super) struct Partition {
    /// The rules of each block, in ascending order. No two blocks share an atom.
    pub blocks: Vec<Vec<RuleId>>,
    /// All other rules.
    pub between: Vec<RuleId>,
    /// From 0 to 1: about the share of the model that lies in small blocks worth a diagram.
    pub quality: f64,
    /// What that would be if all other rules were links.
    pub promise: f64,
}

impl Partition {
    /// The blocks are what falls apart if only the rules that are `inside` tie atoms together.
    pub fn new(network: &Network, rules: &Rules, inside: &IndexVec<RuleId, bool>) -> Self {
        let mut sets = UnionFind::<usize>::new(network.natures.len());
        let is_inside = |&(id, rule): &(RuleId, &Rule)| inside[id] && !rule.atoms.is_empty();
        for (_, rule) in rules.iter_enumerated().filter(is_inside) {
            join(&mut sets, &rule.atoms);
        }
        let mut components = BTreeMap::<usize, Vec<RuleId>>::new();
        for (id, rule) in rules.iter_enumerated().filter(is_inside) {
            let root = sets.find_mut(rule.atoms[0].index());
            components.entry(root).or_default().push(id);
        }
        let mut blocks = Vec::from_iter(components.into_values());
        blocks.retain(|block| !matches!(block[..], [only] if is_plain_count(&rules[only])));
        // What only follows from several blocks is no block itself.
        let is_chosen = |&atom: &FlatVar| matches!(network.natures[atom], Nature::Chosen);
        blocks.retain(|block| {
            block
                .iter()
                .any(|&id| rules[id].atoms.iter().any(is_chosen))
        });
        blocks.sort_unstable();

        let mut is_between: IndexVec<RuleId, bool> = index_vec![true; rules.len()];
        for &id in blocks.iter().flatten() {
            is_between[id] = false;
        }
        let between = Vec::from_iter(rules.indices().filter(|&id| is_between[id]));
        let promise = promise(rules, &blocks);
        Self {
            quality: promise * discount(rules, &between),
            promise,
            blocks,
            between,
        }
    }
}

fn join(sets: &mut UnionFind<usize>, atoms: &[FlatVar]) {
    for pair in atoms.windows(2) {
        sets.union(pair[0].index(), pair[1].index());
    }
}

/// The LP holds such a rule as tightly as a diagram would.
fn is_plain_count(rule: &Rule) -> bool {
    let [row] = &rule.rows[..] else {
        return false;
    };
    let has_unit_factors = row.sum.terms.iter().all(|term| term.1.abs() == 1);
    rule.is_linear && has_unit_factors
}

/// The atoms of some rules, in ascending order.
pub(super) fn atoms_of(rules: &Rules, some: &[RuleId]) -> Vec<FlatVar> {
    let mut atoms = Vec::from_iter(some.iter().flat_map(|&id| &rules[id].atoms).copied());
    atoms.sort_unstable();
    atoms.dedup();
    atoms
}

/// The part that some rules have in all uses of atoms.
fn share(rules: &Rules, some: impl Iterator<Item = RuleId>) -> f64 {
    let all: usize = rules.iter().map(|rule| rule.atoms.len()).sum();
    some.map(|id| rules[id].atoms.len()).sum::<usize>() as f64 / all.max(1) as f64
}

fn promise(rules: &Rules, blocks: &[Vec<RuleId>]) -> f64 {
    let sizes = Vec::from_iter(blocks.iter().map(|it| atoms_of(rules, it).len() as f64));
    let all_atoms: f64 = sizes.iter().sum();
    let mut inside = 0.0;
    let mut worth = 0.0;
    for (block, size) in blocks.iter().zip(sizes) {
        let uses: usize = block.iter().map(|&id| rules[id].atoms.len()).sum();
        inside += uses as f64;
        worth += uses as f64 * (1.0 - size / all_atoms).max(WORTH_OF_ONE_BLOCK);
    }
    share(rules, blocks.iter().flatten().copied()) * worth / f64::max(inside, 1.0)
}

fn discount(rules: &Rules, between: &[RuleId]) -> f64 {
    let left_out = || between.iter().copied().filter(|&id| !rules[id].is_linear);
    match left_out().next() {
        None => 1.0,
        Some(_) => WORTH_WITH_LEFT_OUT * (1.0 - share(rules, left_out())).powi(LEFT_OUT_POWER),
    }
}
