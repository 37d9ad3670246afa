//! Finds a member of a relation whose path goes through a given node.

use index_vec::{IndexVec, index_vec};
use rand::Rng;
use rand::seq::IndexedRandom;
use smallvec::SmallVec;

use crate::diagram::mdd::{Branch, Depth, Level, Mdd, NodeIndex};

/// A node, and a value that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub depth: Depth,
    pub node: NodeIndex,
    pub value: i64,
}

/// A branch, seen from the node that it leads to.
#[derive(Clone, Copy)]
struct Entrance {
    from: u32,
    /// Its position among the branches of that node.
    branch: u32,
}

/// One would not do, as a node that was wrongly merged is right for some of its prefixes.
const MOST_ENTRANCES: usize = 6;

type Entrances = SmallVec<[Entrance; MOST_ENTRANCES]>;

/// Walks a diagram that is not empty.
pub(super) struct Walker<'a> {
    mdd: &'a Mdd,
    /// For each level, some branches into each node of the next, drawn at random.
    entrances: IndexVec<Depth, IndexVec<NodeIndex, Entrances>>,
}

impl<'a> Walker<'a> {
    pub fn new(mdd: &'a Mdd, random: &mut impl Rng) -> Self {
        let mut entrances = IndexVec::new();
        for pair in mdd.levels().windows(2) {
            entrances.push(draw_entrances(&pair[0], pair[1].width(), random));
        }
        Self { mdd, entrances }
    }

    pub fn level(&self, depth: Depth) -> &'a Level {
        &self.mdd.levels()[depth.index()]
    }

    pub fn column(&self, depth: Depth) -> usize {
        self.mdd.order()[depth.index()]
    }

    /// A member that takes `step`. Below it, `prefer` may name the value for a column and a node.
    pub fn member<R: Rng>(
        &self,
        step: Step,
        random: &mut R,
        prefer: impl Fn(usize, &[Branch]) -> Option<i64>,
    ) -> Vec<i64> {
        let mut tuple = vec![0; self.mdd.arity()];
        let mut node = step.node;
        for depth in (0..step.depth.index()).rev().map(Depth::new) {
            let entrances = &self.entrances[depth][node];
            let entrance = entrances.choose(random).expect("each node is reached");
            node = NodeIndex::from_raw(entrance.from);
            let branch = self.level(depth).node(node)[entrance.branch as usize];
            tuple[self.column(depth)] = value_in(branch.lo, branch.hi, random);
        }
        node = step.node;
        for depth in (step.depth.index()..self.mdd.arity()).map(Depth::new) {
            let column = self.column(depth);
            let branches = self.level(depth).node(node);
            let given = (depth == step.depth).then_some(step.value);
            let value = given.or_else(|| prefer(column, branches));
            tuple[column] = value.unwrap_or_else(|| any_value(branches, random));
            node = Branch::follow(branches, tuple[column]).expect("the value is a branch's");
        }
        debug_assert!(self.mdd.contains(&tuple));
        tuple
    }

    /// The first node at `depth` whose branches pass `test`, from a random one on and among `most`.
    pub fn find_node(
        &self,
        depth: Depth,
        most: usize,
        random: &mut impl Rng,
        test: impl Fn(&[Branch]) -> bool,
    ) -> Option<NodeIndex> {
        let level = self.level(depth);
        let start = random.random_range(0..level.width());
        let nodes = (start..level.width()).chain(0..start).take(most);
        nodes
            .map(NodeIndex::new)
            .find(|&node| test(level.node(node)))
    }

    /// Some step from `node`.
    pub fn any_step(&self, depth: Depth, node: NodeIndex, random: &mut impl Rng) -> Step {
        let value = any_value(self.level(depth).node(node), random);
        Step { depth, node, value }
    }

    /// Some step from a node at `depth`, each of which is as likely as another.
    pub fn step_at(&self, depth: Depth, random: &mut impl Rng) -> Step {
        let node = NodeIndex::new(random.random_range(0..self.level(depth).width()));
        self.any_step(depth, node, random)
    }
}

/// Reservoir sampling, with a reservoir for each of the `width` nodes below `level`.
fn draw_entrances(
    level: &Level,
    width: usize,
    random: &mut impl Rng,
) -> IndexVec<NodeIndex, Entrances> {
    let mut entrances = index_vec![Entrances::new(); width];
    let mut seen: IndexVec<NodeIndex, usize> = index_vec![0; width];
    for (from, branches) in (0..).zip(level.nodes()) {
        for (branch, &Branch { to, .. }) in (0..).zip(branches) {
            let entrance = Entrance { from, branch };
            seen[to] += 1;
            if seen[to] <= MOST_ENTRANCES {
                entrances[to].push(entrance);
            } else if let Some(place) = entrances[to].get_mut(random.random_range(0..seen[to])) {
                *place = entrance;
            }
        }
    }
    entrances
}

fn any_value(branches: &[Branch], random: &mut impl Rng) -> i64 {
    let branch = branches.choose(random).expect("a node has a branch");
    value_in(branch.lo, branch.hi, random)
}

/// Mostly one of the ends, which is where a wrong range shows.
fn value_in(lo: i64, hi: i64, random: &mut impl Rng) -> i64 {
    match random.random_range(0..3) {
        0 => lo,
        1 => hi,
        _ => random.random_range(lo..=hi),
    }
}
