//! Drops the arcs that lie on no cheap path.

use super::{Arc, BANNED, MAX_COST, Nodes, Paths, Scratch};

impl Paths {
    /// The diagram of the arcs that lie on a path of at most `slack` more than the cheapest. It has
    /// every such path. `None` if no path is left.
    pub fn trimmed(&self, costs: &[i64], slack: i64, scratch: &mut Scratch) -> Option<Self> {
        let most = self.sweep_up(costs, scratch)? + slack.min(2 * MAX_COST);
        let reaching = self.sweep_down(scratch);
        let mut levels = Vec::new();
        let mut numbers = vec![0];
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let mut nodes = Nodes::default();
            for (node, &so_far) in reaching[depth].iter().enumerate() {
                let is_cheap = |&arc: &Arc| so_far + scratch.via(depth, arc) <= most;
                nodes.push(level.arcs_of(node).filter(is_cheap).map(|arc| Arc {
                    to: numbers[arc.to as usize],
                    ..arc
                }));
            }
            let packed = nodes.pack(level.spans.clone(), &mut numbers);
            levels.push(packed.expect("it is no wider than it was"));
        }
        levels.reverse();
        Some(Self {
            levels,
            choice_starts: self.choice_starts.clone(),
        })
    }

    /// For each level, the cheapest way from the root to each node.
    fn sweep_down(&self, scratch: &Scratch) -> Vec<Vec<i64>> {
        let mut reaching = vec![vec![0]];
        for (depth, level) in self.levels.iter().enumerate() {
            let mut below = vec![BANNED; scratch.onward[depth + 1].len()];
            for (node, &so_far) in reaching[depth].iter().enumerate() {
                for arc in level.arcs_of(node) {
                    let cost = so_far + scratch.span_costs[depth][arc.span as usize];
                    let known = &mut below[arc.to as usize];
                    *known = cost.min(*known);
                }
            }
            reaching.push(below);
        }
        reaching
    }
}
