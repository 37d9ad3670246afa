//! Proposes column orders from the constraint graph.
//!
//! Variables joined to most others go first. The rest follow in each of a few sweeps of the graph,
//! and an order is proposed if it looks clearly narrower than argument order. If even the best of
//! them is wide, a local search looks for a narrower one. A formula that is wide even then gets
//! a search on its hypergraph.

mod anneal;
mod beam;
mod boundary;
mod graph;
mod multilevel;
mod nets;
mod spine;
mod sweep;

use rustc_hash::FxHashSet;
use tracing::{debug, trace};

use super::place::{self, Side};
use super::width::{BIT, Estimator};
use super::{Orders, Proposal};
use crate::build::engine::ColumnOrder;
use crate::build::problem::terms::{Listing, View};
use crate::build::problem::{Problem, Var};
use boundary::Network;
use nets::Nets;

/// A term with more variables than this says nothing about which of them belong together. Both
/// sizes are tried: the small one sees the pairs inside a short sum, the large one sees windows and
/// neighbourhoods.
const GROUP_SIZES: [usize; 2] = [3, 12];
/// The most orders to try beside argument order.
const MAX_PROPOSALS: usize = 2;

/// A searched order is proposed if the graph promises this many times fewer states in it. From the
/// second figure on, the sweeps are no longer tried.
const WORTHWHILE_GAIN: f64 = 2.0;
const DECISIVE_GAIN: f64 = 16.0;
/// A gain that is not decisive counts only if the graph accounts for this share of the bits that the
/// estimator sees. It is under 0.4 where long disjunctions tie the columns, as in a nonogram's line,
/// and over 0.55 on sparse formulas, trees, tours and adders.
const LEAST_SEEN_SHARE: f64 = 0.5;
/// A sweep is trusted if argument order remembers this many times as many bits.
const DECISIVE_NARROWING: i64 = 16;

/// A formula with fewer variables, or with fewer states than this, gets no search on its hypergraph.
const FEWEST_PINS: usize = 100;
const FEW_STATES: f64 = 300_000.0;

/// The constraint graph for one size of groups, with its hubs set apart.
struct Analysis {
    hubs: Vec<Var>,
    rest: graph::Graph,
}

impl Analysis {
    fn of(problem: &Problem, listing: &Listing, group_size: usize) -> Option<Self> {
        let whole = graph::of(problem, listing, group_size)?;
        let hubs = graph::hubs(&whole);
        let rest = graph::sorted_without(&whole, &hubs);
        Some(Self { hubs, rest })
    }

    /// The column order with the hubs first, and then `rest`.
    fn order(&self, problem: &Problem, rest: &[Var]) -> ColumnOrder {
        columns_of(problem, &[&self.hubs, rest].concat())
    }
}

struct Candidate {
    sweep: &'static str,
    order: ColumnOrder,
    width: i64,
}

/// What a local search goes on from.
pub(super) struct Survey<'a> {
    problem: &'a Problem,
    estimator: Estimator<'a>,
    analysis: Analysis,
}

/// Argument order is last, after any that look clearly better.
pub(super) fn promising(problem: &Problem) -> Proposal<'_> {
    let arguments: ColumnOrder = (0..problem.columns.len()).collect();
    if arguments.len() <= 2 {
        return Proposal::only(arguments);
    }
    let estimator = Estimator::new(problem);
    let mut analyses: Vec<Analysis> = GROUP_SIZES
        .into_iter()
        .filter_map(|size| Analysis::of(problem, estimator.listing(), size))
        .collect();
    let mut orders = swept(problem, &estimator, &analyses, &arguments);
    orders.list.push(arguments);
    let survey = analyses.pop().map(|analysis| Survey {
        problem,
        estimator,
        analysis,
    });
    Proposal { orders, survey }
}

/// The best of the sweeps that look clearly narrower than `arguments`, the narrowest first.
fn swept(
    problem: &Problem,
    estimator: &Estimator,
    analyses: &[Analysis],
    arguments: &[usize],
) -> Orders {
    let mut candidates: Vec<Candidate> = Vec::new();
    for analysis in analyses {
        for sweep in sweep::ALL {
            let order = analysis.order(problem, &(sweep.run)(&analysis.rest));
            if order != arguments && candidates.iter().all(|known| known.order != order) {
                candidates.push(Candidate {
                    sweep: sweep.name,
                    width: width(problem, estimator, &order),
                    order,
                });
            }
        }
    }
    if candidates.is_empty() {
        return Orders::new(Vec::new());
    }
    let to_beat = width(problem, estimator, arguments);
    let clearly_less = (to_beat - 2 * BIT).min(to_beat * 3 / 4);
    candidates.retain(|candidate| candidate.width <= clearly_less);
    candidates.sort_by_key(|candidate| candidate.width);
    candidates.truncate(MAX_PROPOSALS);
    for Candidate { sweep, width, .. } in &candidates {
        debug!(
            "the {sweep} order looks better: it remembers about {} bits, and argument order {}",
            width / BIT,
            to_beat / BIT
        );
    }
    let widths = Vec::from_iter(candidates.iter().map(|candidate| candidate.width));
    Orders {
        is_first_trusted: matches!(widths[..], [only] if only * DECISIVE_NARROWING <= to_beat),
        list: Vec::from_iter(candidates.into_iter().map(|candidate| candidate.order)),
    }
}

impl Survey<'_> {
    /// `orders` behind one from a local search, if that finds a clearly narrower one.
    pub fn improve(&self, orders: &Orders) -> Option<Orders> {
        let sifted = self.by_graph(orders);
        self.by_nets(sifted.as_ref().unwrap_or(orders)).or(sifted)
    }

    fn by_nets(&self, orders: &Orders) -> Option<Orders> {
        let problem = self.problem;
        // A shape's frontier is no net.
        let mut entries = self.estimator.listing().entries.iter();
        if problem.columns.len() < FEWEST_PINS
            || entries.any(|it| matches!(it.view, View::Graph(..)))
        {
            return None;
        }
        let nets = Nets::of(problem)?;
        let known = place::sequence(problem, orders.favourite(), Side::Before);
        let mut pins = Vec::from_iter(known.into_iter().map(Var::index));
        let is_placed = FxHashSet::from_iter(pins.iter().copied());
        pins.extend((0..problem.domains.len()).filter(|pin| !is_placed.contains(pin)));
        let to_beat = nets.states(&pins);
        if to_beat < FEW_STATES {
            return None;
        }
        let found = multilevel::search(&nets);
        let states = nets.states(&found);
        debug!("a search on the hypergraph promises {states:.1e} states, against {to_beat:.1e}");
        let order = columns_of(problem, &Vec::from_iter(found.into_iter().map(Var::new)));
        (states * DECISIVE_GAIN <= to_beat).then(|| Orders {
            list: vec![order, orders.favourite().clone()],
            is_first_trusted: true,
        })
    }

    fn by_graph(&self, orders: &Orders) -> Option<Orders> {
        let Self {
            problem,
            estimator,
            analysis,
        } = self;
        let network = Network::of(&analysis.rest, &problem.domains)?;
        let known = Side::BOTH
            .map(|side| network.arrangement(&place::sequence(problem, orders.favourite(), side)));
        let to_beat = network.states(&known[0]).min(network.states(&known[1]));
        let found = anneal::search(&network, known.to_vec(), to_beat)?;
        let gain = to_beat / network.states(&found);
        let order = analysis.order(problem, &network.variables(&found));
        // The graph does not see long sums or long disjunctions, which the estimator does.
        let estimator_agrees = || {
            let known = width(problem, estimator, orders.favourite());
            let seen_share = to_beat.log2() * BIT as f64 / known as f64;
            trace!(seen_share, "the graph sees a share of the width");
            (gain >= DECISIVE_GAIN || seen_share >= LEAST_SEEN_SHARE)
                && width(problem, estimator, &order) <= known
        };
        if gain < WORTHWHILE_GAIN || orders.list.contains(&order) || !estimator_agrees() {
            debug!("a local search found no clearly better order");
            return None;
        }
        debug!("a local search found an order with about {gain:.1e} times fewer states");
        let (arguments, sweeps) = orders.list.split_last()?;
        let most_sweeps = if gain >= DECISIVE_GAIN {
            0
        } else {
            MAX_PROPOSALS - 1
        };
        let mut list = vec![order];
        list.extend(sweeps.iter().take(most_sweeps).chain([arguments]).cloned());
        Some(Orders {
            list,
            is_first_trusted: true,
        })
    }
}

/// The order in which `sequence` has the columns' variables. It has them all.
fn columns_of(problem: &Problem, sequence: &[Var]) -> ColumnOrder {
    let mut column_of = problem.per_var(None);
    for (column, &var) in problem.columns.iter().enumerate() {
        column_of[var] = Some(column);
    }
    let order: ColumnOrder = sequence.iter().filter_map(|&var| column_of[var]).collect();
    debug_assert_eq!(order.len(), problem.columns.len());
    order
}

/// The estimate for `order`, with the locals on their better side.
fn width(problem: &Problem, estimator: &Estimator, order: &[usize]) -> i64 {
    let [before, after] =
        Side::BOTH.map(|side| estimator.width(&place::sequence(problem, order, side)));
    before.min(after)
}
