//! Ways to guess which rules lie within blocks.
//!
//! Most give some atoms a *colour*, such as their first index. Short rules then spread the colours,
//! and a rule that would mix two lies between blocks.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use super::{Partition, join};
use crate::minizinc::flatzinc::{Flat, FlatVar};
use crate::optimise::form::Form;
use crate::optimise::network::{MAX_VALUES, Nature, Network};
use crate::optimise::rule::{Rule, RuleId, Rules};

/// How many of the model's arrays give hints, the largest first.
const ARRAYS: usize = 3;
/// How often long rules are picked as the spines of blocks: once for rows, and once for columns.
const SPINE_ROUNDS: usize = 2;
/// How often the shortest rules that are left are merged into blocks.
const MERGE_ROUNDS: usize = 10;
/// A piece of so many atoms may well be a block.
const GROWN: usize = 8;
/// The most Booleans that a split may make.
const MAX_PARTS: u64 = 200_000;

type Colours = Vec<(FlatVar, i64)>;
type Inside = IndexVec<RuleId, bool>;

/// The variables of the largest output arrays, each with its indices.
fn arrays(flat: &Flat) -> Vec<Vec<(FlatVar, Vec<i64>)>> {
    let mut arrays = BTreeMap::<&str, Vec<_>>::new();
    for output in &flat.outputs {
        if let Some((name, subscript)) = output.name.rsplit_once('[')
            && let Some(var) = output.value.as_var()
        {
            let indices = subscript.trim_end_matches(']').split(',');
            let indices = indices.filter_map(|index| index.trim().parse().ok());
            arrays
                .entry(name)
                .or_default()
                .push((var, indices.collect()));
        }
    }
    let mut arrays = Vec::from_iter(arrays.into_values());
    arrays.sort_by_key(|array| Reverse(array.len()));
    arrays.truncate(ARRAYS);
    arrays
}

/// One partition for each dimension of the largest arrays.
pub(in crate::optimise) fn dimensions(
    flat: &Flat,
    network: &Network,
    rules: &Rules,
) -> Vec<Partition> {
    let mut partitions = Vec::new();
    for array in arrays(flat) {
        let count = array.iter().map(|it| it.1.len()).min().unwrap_or(0);
        for dimension in 0..count {
            let each = array.iter();
            let colours = each.map(|(var, indices)| (network.atom_of(*var), indices[dimension]));
            let inside = spread(network, rules, colours.collect());
            partitions.push(Partition::new(network, rules, &inside));
        }
    }
    partitions
}

/// Partitions that need no hint.
pub(in crate::optimise) fn by_structure(network: &Network, rules: &Rules) -> Vec<Partition> {
    let mut guesses = [by_spines(network, rules), by_merging(network, rules)].concat();
    guesses.push(by_growth(network, rules, rules.indices()));
    guesses.push(by_growth(network, rules, rules.indices().rev()));
    let each = guesses.iter();
    each.map(|it| Partition::new(network, rules, it)).collect()
}

/// Sets of variables that may each pick a block, as `on[j]` picks a machine: those of one array, or
/// all that are tested for single values.
pub(in crate::optimise) fn splittable(flat: &Flat, network: &Network) -> Vec<Vec<FlatVar>> {
    let mut is_tested = index_vec![false; network.natures.len()];
    for nature in &network.natures {
        if let Nature::View { of, table } = nature {
            let ones = table.iter().filter(|&&value| value != 0).count();
            is_tested[*of] |= table.len() > 2 && (ones == 1 || ones + 1 == table.len());
        }
    }
    let tested = is_tested.indices().filter(|&var: &FlatVar| is_tested[var]);
    let mut sets = vec![Vec::from_iter(tested)];
    for array in arrays(flat) {
        let vars = array.into_iter().map(|element| element.0);
        let mut vars = Vec::from_iter(vars.filter(|&var| is_tested[var]));
        vars.sort_unstable();
        vars.dedup();
        if !sets.contains(&vars) {
            sets.push(vars);
        }
    }
    let parts = |vars: &[FlatVar]| vars.iter().map(|&var| network.model.size(var)).sum::<u64>();
    sets.retain(|vars| (1..=MAX_PARTS).contains(&parts(vars)));
    sets
}

/// A block for each value of the split variables.
pub(in crate::optimise) fn by_value(network: &Network, rules: &Rules) -> Partition {
    let parts = network.model.parts.iter();
    let colours = parts.map(|(&part, &(_, value))| (part, value));
    Partition::new(network, rules, &spread(network, rules, colours.collect()))
}

/// Whether a diagram could hold a rule. A wide variable is better left to the LP, where it can be.
fn may_be_inside(network: &Network, rule: &Rule) -> bool {
    let is_wide = |&atom: &FlatVar| network.model.size(atom) > MAX_VALUES;
    let is_for_links = rule.is_linear && rule.atoms.iter().any(is_wide);
    !is_for_links && !matches!(network.form(rule.item), Form::Unknown)
}

fn spread(network: &Network, rules: &Rules, seeds: Colours) -> Inside {
    let mut sets = UnionFind::<usize>::new(network.natures.len());
    let mut colours = vec![None; network.natures.len()];
    for (atom, colour) in seeds {
        colours[atom.index()] = Some(colour);
    }
    // A result takes its colour from its inputs, before a rule can give it another.
    let mut order = Vec::from_iter(rules.indices());
    order.sort_by_key(|&id| {
        let result = network.defined[rules[id].item];
        let is_result = |&var: &FlatVar| matches!(network.natures[var], Nature::Result);
        match result.filter(is_result) {
            Some(result) => (0, network.rank(result)),
            None => (1, rules[id].atoms.len()),
        }
    });
    let mut inside = index_vec![false; rules.len()];
    for id in order {
        let atoms = &rules[id].atoms;
        let mut found = atoms
            .iter()
            .filter_map(|it| colours[sets.find_mut(it.index())]);
        let colour = found.next();
        let is_mixed = found.any(|other| Some(other) != colour);
        if !is_mixed && !atoms.is_empty() && may_be_inside(network, &rules[id]) {
            join(&mut sets, atoms);
            colours[sets.find_mut(atoms[0].index())] = colour;
            inside[id] = true;
        }
    }
    inside
}

/// Gives a colour to each of some long rules that share no atom. The next round takes them from the
/// rules that this leaves between the blocks.
fn by_spines(network: &Network, rules: &Rules) -> Vec<Inside> {
    let mut spines = Vec::from_iter(rules.indices());
    spines.retain(|&id| may_be_inside(network, &rules[id]));
    spines.sort_by_key(|&id| Reverse(rules[id].atoms.len()));
    let mut guesses = Vec::new();
    for _ in 0..SPINE_ROUNDS {
        let longest = spines.first().map_or(0, |&id| rules[id].atoms.len());
        let mut is_taken: IndexVec<FlatVar, bool> = index_vec![false; network.natures.len()];
        let mut seeds = Colours::new();
        for &id in &spines {
            let atoms = &rules[id].atoms;
            if 2 * atoms.len() > longest && atoms.iter().all(|&atom| !is_taken[atom]) {
                atoms.iter().for_each(|&atom| is_taken[atom] = true);
                seeds.extend(atoms.iter().map(|&atom| (atom, id.index() as i64)));
            }
        }
        let inside = spread(network, rules, seeds);
        spines.retain(|&id| !inside[id]);
        guesses.push(inside);
    }
    guesses
}

/// Starts with the rules that cannot be links, and then adds those that tie the fewest pieces
/// together, round by round.
fn by_merging(network: &Network, rules: &Rules) -> Vec<Inside> {
    let mut sets = UnionFind::<usize>::new(network.natures.len());
    let mut inside: Inside = index_vec![false; rules.len()];
    let (mut merging, mut waiting): (Vec<RuleId>, Vec<RuleId>) = rules
        .indices()
        .filter(|&id| may_be_inside(network, &rules[id]))
        .partition(|&id| !rules[id].is_linear);
    let mut guesses = Vec::new();
    for _ in 0..MERGE_ROUNDS {
        for id in merging {
            join(&mut sets, &rules[id].atoms);
            inside[id] = true;
        }
        let mut spans = Vec::new();
        for &id in waiting.iter().filter(|&&id| !inside[id]) {
            spans.push((id, roots(&mut sets, &rules[id].atoms).len()));
        }
        for &(id, span) in &spans {
            inside[id] = span <= 1;
        }
        guesses.push(inside.clone());
        spans.retain(|pair| pair.1 > 1);
        let Some(least) = spans.iter().map(|pair| pair.1).min() else {
            break;
        };
        waiting = spans.iter().map(|pair| pair.0).collect();
        spans.retain(|pair| pair.1 <= least + least / 3);
        merging = spans.iter().map(|pair| pair.0).collect();
    }
    guesses
}

/// Takes the rules in the model's order, but for those that would join two grown pieces. It suits links
/// that are as short as the rules within blocks.
fn by_growth(network: &Network, rules: &Rules, order: impl Iterator<Item = RuleId>) -> Inside {
    let mut sets = UnionFind::<usize>::new(network.natures.len());
    let mut sizes = vec![1; network.natures.len()];
    let mut inside: Inside = index_vec![false; rules.len()];
    for id in order.filter(|&id| may_be_inside(network, &rules[id])) {
        let roots = roots(&mut sets, &rules[id].atoms);
        let grown = roots.iter().filter(|&&root| sizes[root] >= GROWN).count();
        if let Some(&first) = roots.first().filter(|_| grown <= 1) {
            let size = roots.iter().map(|&root| sizes[root]).sum();
            join(&mut sets, &rules[id].atoms);
            sizes[sets.find_mut(first)] = size;
            inside[id] = true;
        }
    }
    inside
}

/// The sets that have one of `atoms`.
fn roots(sets: &mut UnionFind<usize>, atoms: &[FlatVar]) -> Vec<usize> {
    let mut roots = Vec::from_iter(atoms.iter().map(|atom| sets.find_mut(atom.index())));
    roots.sort_unstable();
    roots.dedup();
    roots
}
