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
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};

/// The prefixes that the search keeps on each level.
const BEAM: usize = 200;
/// How much chance counts in the choice of a prefix, beside its [`Traffic`].
const NOISE: f64 = 3.0;
/// The steps of the walk for each tuple of the sample.
const STEPS_PER_TUPLE: usize = 100;
/// The most columns that a step changes.
const MOST_CHANGES: usize = 3;
/// One in so many tuples of the sample is a member.
const MEMBER_SHARE: usize = 3;

type Tuple = Vec<i64>;

/// For each level and node of a part, the logarithm of the number of its tuples that pass there.
type Traffic = Vec<Vec<f64>>;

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
    let traffic = Vec::from_iter(parts.iter().map(|part| traffic(part)));
    let mut beam = vec![Prefix {
        tuple: vec![0; parts[0].arity()],
        nodes: vec![NodeIndex::ROOT; parts.len()],
    }];
    for (depth, &column) in parts[0].order().iter().enumerate() {
        let mut steps = Vec::new();
        for prefix in &beam {
            for branch in common_branches(parts, depth, &prefix.nodes) {
                let below = traffic.iter().zip(&branch.to);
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

/// A prefix that is typical of each part keeps to a course that all can finish. One with the most
/// completions would put off whatever a sum demands until it is too late.
fn traffic(part: &Mdd) -> Traffic {
    let levels = part.levels();
    let blank = levels
        .iter()
        .map(|level| vec![f64::NEG_INFINITY; level.width()]);
    let mut above = Vec::from_iter(blank.chain([vec![f64::NEG_INFINITY]]));
    let mut below = above.clone();
    above[0][0] = 0.0;
    below[levels.len()][0] = 0.0;
    for (depth, level) in levels.iter().enumerate() {
        for (from, to, values) in links(level) {
            above[depth + 1][to] = log_sum(above[depth + 1][to], above[depth][from] + values);
        }
    }
    for (depth, level) in levels.iter().enumerate().rev() {
        for (from, to, values) in links(level) {
            below[depth][from] = log_sum(below[depth][from], below[depth + 1][to] + values);
        }
    }
    for (prefixes, suffixes) in above.iter_mut().flatten().zip(below.iter().flatten()) {
        *prefixes += suffixes;
    }
    above
}

/// The two nodes of each branch, and the logarithm of the number of its values.
fn links(level: &Level) -> impl Iterator<Item = (usize, usize, f64)> {
    level.nodes().enumerate().flat_map(|(from, branches)| {
        let each = branches.iter();
        each.map(move |it| (from, it.to.index(), (it.size() as f64).ln()))
    })
}

/// The logarithm of the sum of two numbers, from theirs. One of those is finite.
fn log_sum(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}
