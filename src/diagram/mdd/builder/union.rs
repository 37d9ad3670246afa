//! The union of nodes, by the subset construction.

use super::{Builder, Node};
use crate::base::budget::{Meter, Stop};
use crate::diagram::mdd::sweep::Sweep;

impl Builder {
    /// The union of nodes of one level. It recurses once for each level below.
    pub fn union(&mut self, mut nodes: Vec<Node>, meter: &mut Meter) -> Result<Node, Stop> {
        nodes.retain(|&node| node != Node::EMPTY);
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.len() < 2 {
            return Ok(nodes.pop().unwrap_or(Node::EMPTY));
        }

        let key = self.operands.intern(&nodes) as usize;
        self.unions.resize(self.operands.len(), None);
        if let Some(known) = self.unions[key] {
            return Ok(known);
        }

        let overlapping = nodes.iter().flat_map(|&node| self.branches(node));
        let mut sweep = Sweep::new(overlapping.copied().collect());
        let mut branches = Vec::new();
        while let Some(piece) = sweep.next_piece() {
            meter.tick_with(4 + piece.to.len(), || self.load())?;
            let children = piece.to.iter().map(|branch| branch.to).collect();
            branches.push(piece.leading_to(self.union(children, meter)?));
        }
        let union = self.node(branches);
        self.unions[key] = Some(union);
        Ok(union)
    }
}
