//! Branch and price: splits the values of one variable of one block, and generates columns on both
//! sides. It raises the bound, and ends in a proof where the gap is small.
//!
//! Invariant: every solution within the cutoff lies under an open node, or costs at least `floor`.
//! A node is dropped only on a bound from [`Prices`](super::prices::Prices).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::time::Duration;

use super::Search;
use super::decision::{Decision, decisions};
use super::generate::{Aim, End};
use super::master::Master;
use crate::base::budget::Stop;
use crate::base::ranges::INF;

/// With more open nodes than this, the tree is given up, as it would only fill the memory.
const MAX_OPEN: usize = 200_000;

struct Node {
    parent: Option<Arc<Node>>,
    decision: Option<Decision>,
}

/// A node to visit, with its parent's prices.
struct Open {
    node: Arc<Node>,
    duals: Arc<[f64]>,
    bound: i64,
}

pub(super) struct Tree<'a> {
    /// Each block is a part of its own here, as equal blocks cannot be told apart otherwise.
    master: Master<'a>,
    /// The bound of each waiting node, and its place in `waiting`. The latest wins a tie.
    queue: BinaryHeap<(Reverse<i64>, usize)>,
    waiting: Vec<Option<Open>>,
    /// The child that is visited next, while its parent's basis is warm.
    next: Option<Open>,
    /// The least bound of the nodes that could neither be split nor dropped.
    floor: i64,
}

impl<'a> Tree<'a> {
    pub fn new(master: Master<'a>, duals: &[f64], bound: i64) -> Self {
        let root = Node {
            parent: None,
            decision: None,
        };
        Self {
            master,
            queue: BinaryHeap::new(),
            waiting: Vec::new(),
            next: Some(Open {
                node: root.into(),
                duals: duals.into(),
                bound,
            }),
            floor: INF,
        }
    }

    /// No solution within the cutoff costs less.
    pub fn bound(&self) -> i64 {
        let waiting = self.queue.peek().map(|(Reverse(bound), _)| *bound);
        let next = self.next.as_ref().map(|open| open.bound);
        waiting.into_iter().chain(next).fold(self.floor, i64::min)
    }

    pub fn is_active(&self) -> bool {
        let has_work = self.next.is_some() || !self.queue.is_empty();
        has_work && self.queue.len() < MAX_OPEN
    }

    fn pop(&mut self) -> Option<Open> {
        let next = self.next.take();
        next.or_else(|| self.waiting[self.queue.pop()?.1].take())
    }

    fn push(&mut self, open: Open) {
        self.queue.push((Reverse(open.bound), self.waiting.len()));
        self.waiting.push(Some(open));
    }

    /// Sets the master to the decisions from the root down to `node`.
    fn enter(&mut self, node: &Node) {
        let master = &mut self.master;
        let mut extras = Vec::from_iter(master.program.extras.iter().map(|extra| extra.within));
        master.parts.iter_mut().for_each(|part| part.banned.clear());
        let ancestors = std::iter::successors(Some(node), |node| node.parent.as_deref());
        for decision in ancestors.filter_map(|node| node.decision.clone()) {
            match decision {
                Decision::Ban { part, choices } => {
                    let part = &mut master.parts[part];
                    part.banned.resize(part.paths.choices(), false);
                    part.banned[choices].fill(true);
                }
                Decision::Bound { extra, within } => {
                    extras[extra].lo = extras[extra].lo.max(within.lo);
                    extras[extra].hi = extras[extra].hi.min(within.hi);
                }
            }
        }
        master.apply_bans();
        for (extra, within) in extras.into_iter().enumerate() {
            master.set_extra(extra, within);
        }
    }
}

impl Search<'_> {
    /// Visits one node.
    pub(super) fn branch(&mut self, tree: &mut Tree<'_>) -> Result<(), Stop> {
        let Some(open) = tree.pop().filter(|open| open.bound <= self.cutoff) else {
            return Ok(());
        };
        tree.enter(&open.node);
        let master = &mut tree.master;
        master
            .parts
            .iter_mut()
            .for_each(|it| it.paths = Arc::clone(&self.paths[it.kind]));
        master.set_penalty(self.penalty);
        let aim = Aim {
            cutoff: self.cutoff,
            insists: true,
            precision: 0.0,
            time: Duration::MAX,
        };
        let (end, proof) = self.generator.generate(master, &open.duals, aim)?;
        let bound = proof.bound().max(open.bound);
        let decisions = (end == End::Solved).then(|| decisions(master)).flatten();
        let Some([likelier, other]) = decisions else {
            if let Some(plan) = master.rounded().filter(|_| end == End::Solved) {
                self.consider(plan);
            }
            tree.floor = tree.floor.min(bound);
            return Ok(());
        };
        let duals: Arc<[f64]> = proof.duals.into();
        let child = |decision: Decision| Open {
            node: Arc::new(Node {
                parent: Some(Arc::clone(&open.node)),
                decision: Some(decision),
            }),
            duals: Arc::clone(&duals),
            bound,
        };
        tree.push(child(other));
        tree.next = Some(child(likelier));
        Ok(())
    }
}
