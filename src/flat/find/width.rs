//! Guesses how wide the diagram of a row would be, so that no work goes into a hopeless one.
//!
//! Between two levels, a diagram remembers something of each cone that has leaves on both sides:
//! the values of its earlier leaves, or for a sum just its total so far. The guess is in bits.

use rustc_hash::FxHashMap;

use crate::flat::cones::{ConeId, Cones};
use crate::flat::thresholds::{MAX_LEFT_OUT, MAX_ROW_BITS, SHORT_SPAN};
use crate::minizinc::flatzinc::meaning::Kind;
use crate::minizinc::flatzinc::{Expr, FlatVar};

pub(super) struct Width<'a> {
    cones: &'a Cones<'a>,
    order: &'a [FlatVar],
    levels: FxHashMap<FlatVar, usize>,
}

/// What one cone costs.
struct Load {
    cone: ConeId,
    first: usize,
    last: usize,
    /// The bits of its running result, if it has one.
    running: Option<f64>,
}

impl<'a> Width<'a> {
    pub fn new(cones: &'a Cones<'a>, order: &'a [FlatVar]) -> Self {
        let levels = order.iter().copied().zip(0..).collect();
        Self {
            cones,
            order,
            levels,
        }
    }

    /// As many of `members` as fit in a diagram. The long ones go, the most costly first.
    /// If more than a few would have to, these variables are no row, and none is returned.
    pub fn narrow_enough(&self, members: Vec<ConeId>) -> Vec<ConeId> {
        let mut loads: Vec<Load> = members.into_iter().map(|cone| self.load(cone)).collect();
        loads.sort_by(|a, b| self.excess(a).total_cmp(&self.excess(b)));
        let short = loads.partition_point(|load| self.excess(load) == 0.0);
        let fewest = short.max(loads.len().saturating_sub(MAX_LEFT_OUT));
        let mut counts = (fewest..=loads.len()).rev();
        let count = counts
            .find(|&count| self.bits(&loads[..count]) <= MAX_ROW_BITS)
            .unwrap_or(0);
        let mut kept: Vec<ConeId> = loads[..count].iter().map(|load| load.cone).collect();
        kept.sort_unstable();
        kept
    }

    pub fn is_short(&self, cone: ConeId) -> bool {
        self.excess(&self.load(cone)) == 0.0
    }

    /// Whether all of `members` fit in one diagram.
    pub fn fits(&self, members: &[ConeId]) -> bool {
        let loads = members.iter().map(|&cone| self.load(cone));
        self.bits(&Vec::from_iter(loads)) <= MAX_ROW_BITS
    }

    /// The higher this is, the sooner a cone is left out.
    fn excess(&self, load: &Load) -> f64 {
        match load.running {
            _ if load.last - load.first < SHORT_SPAN => 0.0,
            Some(bits) => 1.0 + bits,
            None => 64.0 + (load.last - load.first) as f64,
        }
    }

    fn load(&self, cone: ConeId) -> Load {
        let levels: Vec<usize> = self
            .cones
            .leaves(cone)
            .map(|var| self.levels[&var])
            .collect();
        Load {
            cone,
            first: levels.iter().copied().min().unwrap_or(0),
            last: levels.iter().copied().max().unwrap_or(0),
            running: self.running_bits(cone),
        }
    }

    fn running_bits(&self, cone: ConeId) -> Option<f64> {
        let graph = self.cones.graph;
        let top = self.cones.all[cone].top;
        let meaning = graph.meaning(top);
        let states = match meaning.kind {
            _ if self.cones.inputs(cone).len() <= 3 => return None,
            Kind::Linear(_) => self.running_totals(meaning.args),
            Kind::Clause | Kind::All | Kind::Any | Kind::Odd => 2.0,
            Kind::Extreme(_) => graph.inputs(top).map(|var| graph.size(var)).max()? as f64,
            Kind::Regular => match meaning.args[1] {
                Expr::Int(states) => states as f64,
                _ => return None,
            },
            Kind::AllDifferent => {
                return graph
                    .inputs(top)
                    .map(|var| graph.size(var))
                    .max()
                    .map(|values| values as f64);
            }
            _ => return None,
        };
        Some(states.max(1.0).log2())
    }

    /// About how many totals a sum can have halfway, among those that can still succeed.
    fn running_totals(&self, args: &[Expr]) -> f64 {
        let mut spread = 0.0;
        let mut largest = 0.0_f64;
        for pair in args[0].items().iter().zip(args[1].items()) {
            if let (Expr::Int(factor), Expr::Var(var)) = pair {
                let (lo, hi) = self.cones.graph.document.flat.vars[*var].domain.bounds();
                let own = factor.abs() as f64 * hi.abs_diff(lo) as f64;
                spread += own;
                largest = largest.max(own);
            }
        }
        1.0 + (spread - largest) / 3.0
    }

    /// The most bits between two levels.
    fn bits(&self, loads: &[Load]) -> f64 {
        let mut needed_until: Vec<usize> = (0..self.order.len()).collect();
        let mut changes = vec![0.0; self.order.len()];
        for load in loads {
            match load.running {
                Some(bits) => {
                    // Short windows over the same variables remember much the same, so each counts in part.
                    let share = if load.last - load.first < SHORT_SPAN {
                        0.5
                    } else {
                        1.0
                    };
                    changes[load.first] += share * bits;
                    changes[load.last] -= share * bits;
                    for part in self.cones.graph.inputs(self.cones.all[load.cone].top) {
                        self.remember_together(self.cones.leaves_of(&part), &mut needed_until);
                    }
                }
                None => {
                    let leaves: Vec<FlatVar> = self.cones.leaves(load.cone).collect();
                    self.remember_together(&leaves, &mut needed_until);
                }
            }
        }
        for (level, &until) in needed_until.iter().enumerate() {
            let bits = (self.cones.graph.size(self.order[level]) as f64).log2();
            changes[level] += bits;
            changes[until] -= bits;
        }
        let mut total = 0.0;
        let mut most = 0.0_f64;
        for change in changes {
            total += change;
            most = most.max(total);
        }
        most
    }

    /// Notes that each of `leaves` is needed until the last of them has a value.
    fn remember_together(&self, leaves: &[FlatVar], needed_until: &mut [usize]) {
        let last = leaves.iter().map(|var| self.levels[var]).max().unwrap_or(0);
        for var in leaves {
            let until = &mut needed_until[self.levels[var]];
            *until = last.max(*until);
        }
    }
}
