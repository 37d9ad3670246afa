//! What was taken as blocks and as links, as plain data for the summary and the report.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::assemble::Assembly;
use super::candidate::Candidate;
use super::partition::atoms_of;
use super::rule::RuleId;

/// Constraints are given by their indices in the FlatZinc, in ascending order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub blocks: usize,
    /// That of its partition.
    pub quality: f64,
    /// The most variables in a block.
    pub variables: usize,
    /// How many blocks differ. This and the next are 0 unless the diagrams were built.
    pub kinds: usize,
    /// Of all diagrams together.
    pub arcs: usize,
    pub links: usize,
    pub in_blocks: Vec<usize>,
    pub in_links: Vec<usize>,
    /// Those that are links, as a diagram with them would be too large.
    pub loosened: Vec<usize>,
    /// Those that are in no block, and that no links say in full.
    pub left_out: Vec<usize>,
    /// Why the optimiser does not run, if it does not.
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Obstacle {
    /// What is wrong with them, as the end of a sentence.
    pub cause: String,
    pub constraints: Vec<usize>,
}

impl Shape {
    /// All that is known before a diagram is built.
    pub(super) fn of(candidate: &Candidate) -> Self {
        let rules = &candidate.analysis.rules;
        let partition = &candidate.partition;
        let sizes = partition.blocks.iter().map(|it| atoms_of(rules, it).len());
        let between = partition.between.iter().copied();
        let (linear, left_out): (Vec<_>, Vec<_>) = between.partition(|&id| rules[id].is_linear);
        Self {
            blocks: partition.blocks.len(),
            quality: partition.quality,
            variables: sizes.max().unwrap_or(0),
            links: partition
                .between
                .iter()
                .map(|&id| rules[id].rows.len())
                .sum(),
            in_blocks: sources(candidate, &partition.blocks.concat()),
            in_links: sources(candidate, &linear),
            left_out: sources(candidate, &left_out),
            ..Self::default()
        }
    }

    pub(super) fn built(candidate: &Candidate, assembly: &Assembly) -> Self {
        let mut shape = Self::of(candidate);
        let loosened = sources(candidate, &assembly.loosened);
        shape
            .in_blocks
            .retain(|it| loosened.binary_search(it).is_err());
        let kinds = assembly.program.kinds.iter();
        let major = Vec::from_iter(kinds.filter(|kind| !kind.is_minor));
        Self {
            kinds: major.len(),
            variables: major.iter().map(|it| it.paths.depth()).max().unwrap_or(0),
            arcs: major.iter().map(|kind| kind.paths.arcs()).sum(),
            links: assembly.program.links.len(),
            loosened,
            ..shape
        }
    }

    pub(super) fn hindered(self, cause: String, constraints: Vec<usize>) -> Self {
        Self {
            obstacle: Some(Obstacle { cause, constraints }),
            ..self
        }
    }
}

/// The FlatZinc constraints that some rules come from.
pub(super) fn sources(candidate: &Candidate, some: &[RuleId]) -> Vec<usize> {
    let analysis = &candidate.analysis;
    let items = some.iter().map(|&id| analysis.rules[id].item);
    let sources = items.filter_map(|id| analysis.network.model.items[id].source);
    Vec::from_iter(BTreeSet::from_iter(sources))
}
