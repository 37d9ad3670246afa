//! A diagram laid out for its cheapest path, which is the optimiser's hot loop.
//!
//! A *choice* is one value of one level. An arc is four bytes: the node that it leads to, and the
//! number of its range of choices. The nodes of a level are sorted by their number of arcs, so that
//! the processor predicts the inner loop.

mod trim;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;

/// The cost of a choice that is ruled out.
pub(crate) const BANNED: i64 = 1 << 61;
/// No sum of the other costs along a path may be further from zero than this.
pub(super) const MAX_COST: i64 = 1 << 58;
/// A path that costs this much has a banned choice.
const UNREACHABLE: i64 = 1 << 60;

/// A choice for each level. Choices are numbered through all levels, in the order of their values.
pub(crate) type Tuple = Box<[u32]>;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Paths {
    levels: Vec<Level>,
    /// Where each level's choices start, and then where the last one's end.
    choice_starts: Vec<u32>,
}

#[derive(PartialEq, Eq, Hash)]
struct Level {
    /// The ranges of choices that its arcs have.
    spans: Vec<Range<u32>>,
    /// How many low bits of an arc number its span.
    span_bits: u32,
    /// Where each node's arcs end.
    ends: Vec<u32>,
    arcs: Vec<u32>,
}

/// An arc before it is packed.
#[derive(Clone, Copy)]
struct Arc {
    span: u32,
    to: u32,
}

/// The room for one search, which is kept from one to the next.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    /// For each level, the cost of each span.
    span_costs: Vec<Vec<i64>>,
    /// For each level and then the terminal, the cheapest way on from each node.
    onward: Vec<Vec<i64>>,
}

impl Paths {
    /// `values` has the values of each level, which are those of its branches. `None` if a level is
    /// too wide to pack.
    pub fn of(mdd: &Mdd, values: &[Ranges]) -> Option<Self> {
        let mut choice_starts = vec![0];
        for own in values {
            choice_starts.push(choice_starts.last()? + u32::try_from(own.size()).ok()?);
        }
        let mut levels = Vec::new();
        let mut numbers = vec![0];
        for (depth, level) in mdd.levels().iter().enumerate().rev() {
            let listed = Vec::from_iter(values[depth].values());
            let choice =
                |value| choice_starts[depth] + listed.partition_point(|&it| it < value) as u32;
            let mut spans = Vec::new();
            let mut known = FxHashMap::default();
            let mut nodes = Nodes::default();
            for branches in level.nodes() {
                nodes.push(branches.iter().map(|branch| {
                    let span = *known.entry((branch.lo, branch.hi)).or_insert_with(|| {
                        spans.push(choice(branch.lo)..choice(branch.hi) + 1);
                        spans.len() as u32 - 1
                    });
                    let to = numbers[branch.to.index()];
                    Arc { span, to }
                }));
            }
            levels.push(nodes.pack(spans, &mut numbers)?);
        }
        levels.reverse();
        Some(Self {
            levels,
            choice_starts,
        })
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn arcs(&self) -> usize {
        self.levels.iter().map(|level| level.arcs.len()).sum()
    }

    /// The number of choices on all levels.
    pub fn choices(&self) -> usize {
        self.choice_starts[self.depth()] as usize
    }

    pub fn choices_at(&self, depth: usize) -> Range<usize> {
        self.choice_starts[depth] as usize..self.choice_starts[depth + 1] as usize
    }

    /// A cheapest tuple with its cost, where `costs` has one for each choice. `None` if every tuple
    /// has a banned choice.
    pub fn cheapest(&self, costs: &[i64], scratch: &mut Scratch) -> Option<(i64, Tuple)> {
        let least = self.sweep_up(costs, scratch)?;
        let mut node = 0;
        let mut tuple = Vec::with_capacity(self.depth());
        for (depth, level) in self.levels.iter().enumerate() {
            let arc = level
                .arcs_of(node)
                .min_by_key(|&arc| scratch.via(depth, arc))?;
            let span = level.spans[arc.span as usize].clone();
            tuple.push(span.min_by_key(|&choice| costs[choice as usize])?);
            node = arc.to as usize;
        }
        Some((least, tuple.into()))
    }

    /// Fills `scratch` from the terminal up, and returns the cost of a cheapest path.
    fn sweep_up(&self, costs: &[i64], scratch: &mut Scratch) -> Option<i64> {
        let depth = self.depth();
        if scratch.onward.len() <= depth {
            scratch.span_costs.resize_with(depth, Vec::new);
            scratch.onward.resize_with(depth + 1, Vec::new);
        }
        scratch.onward[depth].clear();
        scratch.onward[depth].push(0);
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let span_costs = &mut scratch.span_costs[depth];
            span_costs.clear();
            span_costs.extend(level.spans.iter().map(|span| {
                let own = &costs[span.start as usize..span.end as usize];
                own.iter().copied().fold(BANNED, i64::min)
            }));
            let (above, below) = scratch.onward.split_at_mut(depth + 1);
            level.relax(span_costs, &below[0], &mut above[depth]);
        }
        let least = scratch.onward[0].first().copied();
        least.filter(|&least| least < UNREACHABLE)
    }
}

impl Scratch {
    /// The cheapest way on that starts with `arc`.
    fn via(&self, depth: usize, arc: Arc) -> i64 {
        self.span_costs[depth][arc.span as usize] + self.onward[depth + 1][arc.to as usize]
    }
}

impl Level {
    fn relax(&self, span_costs: &[i64], below: &[i64], onward: &mut Vec<i64>) {
        let mut start = 0;
        onward.clear();
        onward.extend(self.ends.iter().map(|&end| {
            let mut least = BANNED;
            for &packed in &self.arcs[start..end as usize] {
                let arc = self.unpack(packed);
                least = least.min(span_costs[arc.span as usize] + below[arc.to as usize]);
            }
            start = end as usize;
            least
        }));
    }

    #[inline]
    fn unpack(&self, packed: u32) -> Arc {
        Arc {
            span: packed & ((1 << self.span_bits) - 1),
            to: packed >> self.span_bits,
        }
    }

    fn arcs_of(&self, node: usize) -> impl Iterator<Item = Arc> {
        let own = &self.arcs[range_of(&self.ends, node)];
        own.iter().map(|&packed| self.unpack(packed))
    }
}

fn range_of(ends: &[u32], node: usize) -> Range<usize> {
    let start = if node == 0 { 0 } else { ends[node - 1] };
    start as usize..ends[node] as usize
}

/// The nodes of a level that is being made.
#[derive(Default)]
struct Nodes {
    ends: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Nodes {
    fn push(&mut self, arcs: impl Iterator<Item = Arc>) {
        self.arcs.extend(arcs);
        self.ends.push(self.arcs.len() as u32);
    }

    /// Makes the level of the nodes that have arcs, and puts their new numbers into `numbers`.
    fn pack(&self, spans: Vec<Range<u32>>, numbers: &mut Vec<u32>) -> Option<Level> {
        let arcs_of = |node: usize| &self.arcs[range_of(&self.ends, node)];
        let mut order = Vec::from_iter((0..self.ends.len()).filter(|&it| !arcs_of(it).is_empty()));
        order.sort_by_key(|&node| arcs_of(node).len());
        let mut level = Level {
            span_bits: spans.len().next_power_of_two().ilog2(),
            spans,
            ends: Vec::with_capacity(order.len()),
            arcs: Vec::with_capacity(self.arcs.len()),
        };
        *numbers = vec![u32::MAX; self.ends.len()];
        for node in order {
            numbers[node] = level.ends.len() as u32;
            for arc in arcs_of(node) {
                let packed = u64::from(arc.to) << level.span_bits | u64::from(arc.span);
                level.arcs.push(packed.try_into().ok()?);
            }
            level.ends.push(level.arcs.len() as u32);
        }
        Some(level)
    }
}
