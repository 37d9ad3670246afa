//! Finds the cones whose scopes lie within a set of leaves.

use index_vec::{IndexVec, index_vec};

use crate::flat::cones::{ConeId, Cones};
use crate::minizinc::flatzinc::FlatVar;

/// Each cone is filed under one input: the one that the fewest cones have.
pub(super) struct Index<'a> {
    cones: &'a Cones<'a>,
    degrees: IndexVec<FlatVar, u32>,
    /// Sorted by the leaf that they are filed under.
    filed: Vec<(FlatVar, ConeId)>,
    /// The most cones that are looked at for each leaf.
    max_scanned: usize,
}

impl<'a> Index<'a> {
    pub fn new(cones: &'a Cones<'a>, max_scanned: usize) -> Self {
        let mut degrees = index_vec![0; cones.graph.usage.len()];
        for var in cones.all.indices().flat_map(|cone| cones.leaves(cone)) {
            degrees[var] += 1;
        }
        let mut filed = Vec::with_capacity(cones.all.len());
        for cone in cones.all.indices() {
            let rarest = cones.inputs(cone).iter().min_by_key(|&&var| degrees[var]);
            filed.extend(rarest.map(|&var| (var, cone)));
        }
        filed.sort_unstable();
        Self {
            cones,
            degrees,
            filed,
            max_scanned,
        }
    }

    /// How many cones have a leaf.
    pub fn degree(&self, var: FlatVar) -> u32 {
        self.degrees[var]
    }

    /// The cones with no input but `leaves`, whatever they define. Both are in ascending order.
    pub fn fed_by(&self, leaves: &[FlatVar]) -> Vec<ConeId> {
        debug_assert!(leaves.is_sorted());
        let mut found = Vec::new();
        for &leaf in leaves {
            let first = self.filed.partition_point(|entry| entry.0 < leaf);
            let filed = self.filed[first..]
                .iter()
                .take_while(|entry| entry.0 == leaf);
            for &(_, cone) in filed.take(self.max_scanned) {
                let inputs = self.cones.inputs(cone);
                if inputs.len() <= leaves.len() && is_subset(inputs, leaves) {
                    found.push(cone);
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// The cones with no leaf but `leaves`. Both are in ascending order.
    pub fn within(&self, leaves: &[FlatVar]) -> Vec<ConeId> {
        let mut found = self.fed_by(leaves);
        found.retain(|&cone| is_subset(self.cones.all[cone].result.as_slice(), leaves));
        found
    }
}

/// `whole` is in ascending order.
pub(super) fn is_subset(part: &[FlatVar], whole: &[FlatVar]) -> bool {
    part.iter().all(|var| whole.binary_search(var).is_ok())
}
