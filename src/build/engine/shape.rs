//! A quicker top-down build for a problem with one demand on a graph's shape, such as a path.
//!
//! The other constraints are built first, as a diagram of their own. A state is then a node of that
//! and a frontier, which is a few numbers and no terms. The [`sweep`] goes level by level, so it
//! holds the states of only two levels at a time.

mod order;
mod sweep;
mod waiting;

use tracing::debug;

use super::topdown::Portfolio;
use super::{ColumnOrder, plan};
use crate::base::budget::{Budget, Stop};
use crate::build::problem::Problem;
use crate::build::problem::graph::{Link, Shape};
use crate::build::problem::terms::{OpenGraph, Term, View};
use crate::diagram::mdd::Mdd;

/// The most work for the other constraints. If they take more, the shape may be what keeps them small.
const WORK_FOR_REST: u64 = 10_000_000;
/// The sweep tries each value of a column by itself.
const MAX_VALUES: u64 = 256;
/// With more vertices on the frontier, few prefixes merge, and looking ahead does better.
const MAX_FRONTIER: i32 = 16;
/// The same for a directed cycle, in which a vertex waits for its entering and its leaving link apart.
const MAX_DIRECTED_FRONTIER: i32 = 22;
/// A vertex on the frontier is taken to multiply the states by this.
const STATES_PER_VERTEX: f64 = 2.0;
/// Any way of building is quick with fewer states.
pub(super) const FEW_STATES: f64 = 20_000.0;

/// A problem, parted into the demand on the shape and the rest.
struct Parted<'a> {
    problem: &'a Problem,
    /// The constraint on the shape.
    graph: Term,
    shape: Shape,
    links: Vec<Link<Columns>>,
    rest: Problem,
}

/// The columns that a link depends on.
type Columns = Vec<usize>;

/// The diagram, in one of `orders` or, if `may_reorder`, in one made for the graph. There is none if
/// the problem does not suit this way of building, or looks as if it had under `fewest_states`.
pub(super) fn build(
    problem: &Problem,
    orders: &[ColumnOrder],
    may_reorder: bool,
    fewest_states: f64,
    budget: &Budget,
) -> Result<Option<Mdd>, Stop> {
    let Some(parted) = Parted::of(problem) else {
        return Ok(None);
    };
    let own = may_reorder.then(|| order::breadth_first(&parted.links, problem.columns.len()));
    let mut best: Option<(f64, Mdd)> = None;
    for order in orders.iter().chain(own.flatten().as_ref()) {
        if let Some((states, rest)) = parted.rest_in(order, budget)?
            && best.as_ref().is_none_or(|(fewest, _)| states < *fewest)
        {
            best = Some((states, rest));
        }
    }
    match best {
        Some((states, rest)) if states >= fewest_states => {
            debug!(states, "sweeping the frontier of a graph");
            parted.sweep(&rest, budget)
        }
        _ => Ok(None),
    }
}

/// The graph of a constraint that demands its shape, and does not forbid it.
fn demanded(problem: &Problem, constraint: Term) -> Option<OpenGraph> {
    match problem.terms.view(constraint) {
        View::In(graph, passing) if passing.contains(1) => problem.terms.open_graph(graph),
        _ => problem.terms.open_graph(constraint),
    }
}

impl<'a> Parted<'a> {
    fn of(problem: &'a Problem) -> Option<Self> {
        let terms = &problem.terms;
        let mut constraints = problem.constraints.iter().copied();
        let graph = constraints.find(|&it| demanded(problem, it).is_some())?;
        let View::Graph(shape, links) = terms.view(problem.subject(graph)) else {
            return None;
        };
        let mut column_of = problem.per_var(None);
        for (column, &var) in problem.columns.iter().enumerate() {
            column_of[var] = (problem.domains[var].size() <= MAX_VALUES).then_some(column);
            column_of[var]?;
        }
        let with_columns = |link: &Link| {
            let columns = terms
                .support(&[link.truth])
                .into_iter()
                .map(|var| column_of[var]);
            Some(link.with(columns.collect::<Option<Columns>>()?))
        };
        let others = problem
            .constraints
            .iter()
            .copied()
            .filter(|&it| it != graph);
        Some(Self {
            problem,
            graph,
            shape,
            links: links.iter().map(with_columns).collect::<Option<_>>()?,
            rest: problem.with_only(others.collect()),
        })
    }

    /// About how many states a sweep in `order` has, and the diagram of the other constraints.
    fn rest_in(&self, order: &ColumnOrder, budget: &Budget) -> Result<Option<(f64, Mdd)>, Stop> {
        let frontiers = order::frontiers(&self.links, order);
        let most = match self.shape {
            Shape::Cycle => MAX_DIRECTED_FRONTIER,
            _ => MAX_FRONTIER,
        };
        if frontiers.iter().any(|&vertices| vertices > most) {
            return Ok(None);
        }
        let limited = budget
            .with_work_limit(WORK_FOR_REST)
            .with_max_nodes(None)
            .with_own_widths();
        let portfolio = Portfolio::new(&self.rest, std::slice::from_ref(order), &limited);
        let rest = match portfolio.and_then(Portfolio::finish) {
            Err(Stop::WorkSpent) => return Ok(None),
            built => built?,
        };
        let levels = frontiers.into_iter().zip(rest.widths());
        let states =
            levels.map(|(vertices, width)| STATES_PER_VERTEX.powi(vertices) * width as f64);
        Ok(Some((states.sum(), rest)))
    }

    fn sweep(&self, rest: &Mdd, budget: &Budget) -> Result<Option<Mdd>, Stop> {
        let layout = plan::columns_first(&self.problem.with_only(vec![self.graph]), rest.order());
        let graph = match layout.constraints[..] {
            [only] => demanded(&layout, only),
            _ => None,
        };
        graph
            .map(|graph| sweep::run(layout.terms, graph, rest, budget))
            .transpose()
    }
}
