//! Draws the sample of a relation that is in parts.
//!
//! A member of one part is seldom one of the others, and shows nothing. So a beam search finds
//! tuples that all parts have. A random walk goes on from them, and where it leaves the relation it
//! finds the tuples that just one part refuses. Only those can show that this part is too strict.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Allowance;
use crate::annotated::verify::values::{draw, finite};
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::{Branch, Mdd, NodeIndex};

/// The prefixes that the search keeps on each level.
const BEAM: usize = 200;
/// How much chance counts in the choice of a prefix, beside the logarithm of its completions.
const NOISE: f64 = 3.0;
/// The steps of the walk for each tuple of the sample.
const STEPS_PER_TUPLE: usize = 100;
/// The most columns that a step changes.
const MOST_CHANGES: usize = 3;
/// One in so many tuples of the sample is a member.
const MEMBER_SHARE: usize = 3;

type Tuple = Vec<i64>;

/// For each level and node of a part, the logarithm of the number of its paths to the terminal.
type Prospects = Vec<Vec<f64>>;

/// The parts have one order, and none is empty. `universes` has the values of each column.
pub(super) fn sample(
    parts: &[&Mdd],
    universes: &[&Ranges],
    allowance: Allowance,
    random: &mut impl Rng,
) -> Vec<Tuple> {
    let size = allowance.stretched.min(2 * allowance.usual);
    let supports = parts[0].supports();
    let universes = universes.iter().zip(&supports);
    let universes = Vec::from_iter(universes.map(|(all, used)| finite(all, used)));
    let mut members = common_members(parts, random);
    if members.is_empty() {
        let each = size.div_ceil(parts.len());
        return parts
            .iter()
            .flat_map(|part| part.samples(0).take(each))
            .collect();
    }
    let mut refused: Vec<Vec<Tuple>> = vec![Vec::new(); parts.len()];
    for step in 0..size * STEPS_PER_TUPLE {
        let walker = step % members.len();
        let tuple = changed(&members[walker], &universes, random);
        let mut objectors = (0..parts.len()).filter(|&part| !parts[part].contains(&tuple));
        match (objectors.next(), objectors.next()) {
            (None, _) => members[walker] = tuple,
            (Some(part), None) => refused[part].push(tuple),
            _ => {}
        }
    }
    members.shuffle(random);
    members.truncate(size / MEMBER_SHARE);
    let each = (size - members.len()).div_ceil(parts.len());
    let mut tuples = BTreeSet::from_iter(members);
    for of_part in &refused {
        tuples.extend(of_part.choose_multiple(random, each).cloned());
    }
    tuples.into_iter().collect()
}

/// `tuple` with a few random values, or with two of its values exchanged.
fn changed(tuple: &[i64], universes: &[Ranges], random: &mut impl Rng) -> Tuple {
    let mut tuple = tuple.to_vec();
    let [a, b] = [(); 2].map(|()| random.random_range(0..tuple.len()));
    if random.random() && universes[a].contains(tuple[b]) && universes[b].contains(tuple[a]) {
        tuple.swap(a, b);
        return tuple;
    }
    let changes = random.random_range(1..=MOST_CHANGES);
    for column in (a..tuple.len()).take(changes) {
        tuple[column] = draw(&universes[column], random);
    }
    tuple
}

/// A path from the root, and the node at which it has arrived in each part.
struct Prefix {
    tuple: Tuple,
    nodes: Vec<NodeIndex>,
}

/// Some tuples that every part has. It may find none although there are some.
fn common_members(parts: &[&Mdd], random: &mut impl Rng) -> Vec<Tuple> {
    let prospects = Vec::from_iter(parts.iter().map(|part| prospects(part)));
    let mut beam = vec![Prefix {
        tuple: vec![0; parts[0].arity()],
        nodes: vec![NodeIndex::ROOT; parts.len()],
    }];
    for (depth, &column) in parts[0].order().iter().enumerate() {
        let mut steps = Vec::new();
        for prefix in &beam {
            for branch in common_branches(parts, depth, &prefix.nodes) {
                let below = prospects.iter().zip(&branch.to);
                let score: f64 = below
                    .map(|(part, node)| part[depth + 1][node.index()])
                    .sum();
                steps.push((score + NOISE * random.random::<f64>(), prefix, branch));
            }
        }
        steps.sort_by(|a, b| b.0.total_cmp(&a.0));
        // Prefixes that have met share their fate, so the first of each goes before any second.
        let mut arrivals = BTreeMap::<Vec<NodeIndex>, usize>::new();
        let mut ranked = Vec::new();
        for (_, prefix, branch) in steps {
            let rank = arrivals.entry(branch.to.clone()).or_default();
            *rank += 1;
            ranked.push((*rank, prefix, branch));
        }
        ranked.sort_by_key(|step| step.0);
        let extended = ranked.into_iter().take(BEAM).map(|(_, prefix, branch)| {
            let mut tuple = prefix.tuple.clone();
            tuple[column] = random.random_range(branch.lo..=branch.hi);
            let nodes = branch.to;
            Prefix { tuple, nodes }
        });
        beam = extended.collect();
    }
    beam.into_iter().map(|prefix| prefix.tuple).collect()
}

/// The ranges of values that all of `nodes` have, each with the nodes that it leads to.
fn common_branches(
    parts: &[&Mdd],
    depth: usize,
    nodes: &[NodeIndex],
) -> Vec<Branch<Vec<NodeIndex>>> {
    let mut common = vec![Branch {
        lo: -INF,
        hi: INF,
        to: Vec::new(),
    }];
    for (part, &node) in parts.iter().zip(nodes) {
        let branches = part.levels()[depth].node(node);
        let mut narrower = Vec::new();
        for known in &common {
            let first = branches.partition_point(|it| it.hi < known.lo);
            let overlapping = branches[first..].iter().take_while(|it| it.lo <= known.hi);
            narrower.extend(overlapping.map(|branch| Branch {
                lo: known.lo.max(branch.lo),
                hi: known.hi.min(branch.hi),
                to: [&known.to[..], &[branch.to]].concat(),
            }));
        }
        common = narrower;
    }
    common
}

fn prospects(part: &Mdd) -> Prospects {
    let mut levels = vec![vec![0.0]];
    for level in part.levels().iter().rev() {
        let below: &[f64] = &levels[levels.len() - 1];
        let of_node = |branches: &[Branch]| {
            let logs = branches
                .iter()
                .map(|it| below[it.to.index()] + (it.size() as f64).ln());
            let most = logs.clone().fold(f64::MIN, f64::max);
            most + logs.map(|log| (log - most).exp()).sum::<f64>().ln()
        };
        let own = level.nodes().map(of_node).collect();
        levels.push(own);
    }
    levels.reverse();
    levels
}
