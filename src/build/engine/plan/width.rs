//! Estimates how much a diagram has to remember between levels, from the shape of the terms alone.
//!
//! A term's value is known after its last variable, and is remembered until whatever uses it is
//! known too. A long sum or fold remembers only its running result. The estimate is the most bits
//! remembered at any one level.

use index_vec::IndexVec;

use crate::build::problem::graph::{Link, stars};
use crate::build::problem::terms::{Listing, Position, View};
use crate::build::problem::{Problem, Var};

/// Estimates are in units of this fraction of a bit.
pub(super) const BIT: i64 = 64;
/// About what a frontier remembers of a vertex.
const VERTEX: i64 = BIT;
/// A sum or a fold with more elements than this keeps a running result.
const SHORT_LIST: usize = 3;

/// The bits that tell `values` values apart, to a quarter of a bit.
pub(super) fn bits(values: u64) -> i64 {
    let quarters = u128::from(values.min(1 << 31)).pow(4).ilog2();
    i64::from(quarters) * BIT / 4
}

pub(super) struct Estimator<'a> {
    problem: &'a Problem,
    listing: Listing,
    /// The size of each term's value.
    sizes: IndexVec<Position, i64>,
}

/// The levels that matter to one term.
#[derive(Clone, Copy)]
struct Life {
    /// The level of its first variable, if it has one.
    first: Option<usize>,
    /// The level after which its value is known.
    known: usize,
    needed_until: usize,
}

impl Life {
    fn need_until(&mut self, level: usize) {
        self.needed_until = self.needed_until.max(level);
    }
}

/// For each level, how many more bits are remembered after it than before it.
struct Profile(Vec<i64>);

impl Profile {
    fn remember(&mut self, from: usize, until: usize, bits: i64) {
        if from < until {
            self.0[from] += bits;
            self.0[until] -= bits;
        }
    }

    /// A vertex is remembered from when its first link is known until its last one is.
    fn remember_frontier(&mut self, links: &[Link<Position>], lives: &IndexVec<Position, Life>) {
        for star in stars(links) {
            let known = star.iter().map(|&truth| lives[truth].known);
            if let (Some(from), Some(until)) = (known.clone().min(), known.max()) {
                self.remember(from, until, VERTEX);
            }
        }
    }

    fn peak(&self) -> i64 {
        let mut total = 0;
        let mut peak = 0;
        for change in &self.0 {
            total += change;
            peak = peak.max(total);
        }
        peak
    }
}

impl<'a> Estimator<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let listing = problem.terms.listing(&problem.constraints);
        let mut sizes = IndexVec::new();
        for entry in &listing.entries {
            let (lo, hi) = problem.terms.bounds(entry.term);
            sizes.push(bits(match entry.view {
                View::Var(var) => problem.domains[var].size(),
                _ => hi.abs_diff(lo) + 1,
            }));
        }
        Self {
            problem,
            listing,
            sizes,
        }
    }

    /// The terms of the problem's constraints.
    pub fn listing(&self) -> &Listing {
        &self.listing
    }

    /// The estimate when the variables come in `sequence`.
    pub fn width(&self, sequence: &[Var]) -> i64 {
        let mut levels = self.problem.per_var(0);
        for (level, &var) in sequence.iter().enumerate() {
            levels[var] = level;
        }
        let mut lives: IndexVec<Position, Life> = IndexVec::new();
        let mut profile = Profile(vec![0; sequence.len() + 1]);
        for (entry, &size) in self.listing.entries.iter().zip(&self.sizes) {
            let children = entry.view.children();
            let mut life = Life {
                first: children
                    .iter()
                    .filter_map(|&child| lives[child].first)
                    .min(),
                known: children
                    .iter()
                    .map(|&child| lives[child].known)
                    .max()
                    .unwrap_or(0),
                needed_until: 0,
            };
            match entry.view {
                View::Var(var) => {
                    life.first = Some(levels[var]);
                    life.known = levels[var];
                }
                View::Linear(..) | View::Fold(..) if children.len() > SHORT_LIST => {
                    let start = children.iter().map(|&child| lives[child].known).min();
                    profile.remember(start.unwrap_or(life.known), life.known, size);
                }
                View::Switch(selector, ref cases) => {
                    for case in cases {
                        let Some(case_starts) = lives[case.to].first else {
                            continue;
                        };
                        let selector_known = lives[selector].known;
                        lives[selector].need_until(case_starts);
                        lives[case.to].need_until(selector_known);
                    }
                }
                View::Graph(_, ref links) => profile.remember_frontier(links, &lives),
                _ => {
                    for child in children {
                        lives[child].need_until(life.known);
                    }
                }
            }
            lives.push(life);
        }
        for (life, &size) in lives.iter().zip(&self.sizes) {
            profile.remember(life.known, life.needed_until, size);
        }
        profile.peak()
    }
}
