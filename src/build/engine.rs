//! From a problem to its diagram. In one column order, every engine gives the identical [`Mdd`].

mod bdd;
mod plan;
mod prepare;
mod race;
mod reorder;
pub(crate) mod sat;
mod search;
mod shape;
#[cfg(test)]
mod tests;
mod topdown;
mod unfold;

use tracing::debug;

use crate::base::budget::{Budget, Stop};
use crate::base::options::{Engine, Options, Order};
use crate::base::threads::{join, spawn};
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;
use plan::{Orders, Proposal};
use prepare::prepare;
use topdown::Portfolio;

/// The column that each level of a diagram decides, from the root down.
type ColumnOrder = Vec<usize>;

/// Builds the relation of `problem`, and says which engine did. Needs a deep stack.
pub(crate) fn build(
    problem: Problem,
    options: &Options,
    budget: &Budget,
) -> Result<(Mdd, Engine), Stop> {
    let problem = plan::with_carries(prepare(problem, budget)?);
    budget.check(0)?;
    let proposal = Proposal::new(&problem, &options.order)?;
    budget.check(0)?;
    if proposal.is_final() {
        return build_in(&problem, proposal.orders, options, budget);
    }
    // A local search seldom finds a better order, so the build does not wait for it.
    let meanwhile = budget.cancellable();
    let (built, improved) = std::thread::scope(|scope| {
        let search = spawn(scope, || {
            proposal.improved().inspect(|_| meanwhile.cancel())
        });
        let built = build_in(&problem, proposal.orders.clone(), options, &meanwhile);
        (built, join(search))
    });
    match improved {
        Some(orders) => build_in(&problem, orders, options, budget),
        None => built,
    }
}

fn build_in(
    problem: &Problem,
    orders: Orders,
    options: &Options,
    budget: &Budget,
) -> Result<(Mdd, Engine), Stop> {
    debug!(
        columns = problem.columns.len(),
        variables = problem.domains.len(),
        constraints = problem.constraints.len(),
        orders = orders.list.len(),
        engine = ?options.engine,
        "building a relation"
    );
    let may_reorder = options.order == Order::Auto;
    if matches!(options.engine, Engine::Auto | Engine::Topdown)
        && let Some(mdd) = shape::build(
            problem,
            &orders.list,
            may_reorder,
            shape::FEW_STATES,
            budget,
        )?
    {
        return Ok((mdd, Engine::Topdown));
    }
    let solver = options.sat_solver;
    let mut engine = options.engine;
    let mdd = match engine {
        Engine::Auto => {
            let winner = race::run(problem, &orders.list, race::HEAD_START, solver, budget)?;
            engine = winner.engine;
            winner.mdd
        }
        Engine::Topdown => topdown::build(problem, &orders.list, None, budget)?,
        Engine::Bdd => bdd::build(problem, orders.favourite(), budget)?,
        Engine::Sat => sat::build(problem, orders.favourite(), solver, budget)?,
    };
    debug!(?engine, nodes = mdd.nodes(), "built a diagram");
    Ok((reorder::smallest(mdd, orders, budget)?, engine))
}

/// The order of the columns that a build would try first. Needs a deep stack.
pub(crate) fn favourite_order(
    problem: Problem,
    order: &Order,
    budget: &Budget,
) -> Result<ColumnOrder, Stop> {
    let orders = plan::orders(&prepare(problem, budget)?, order)?;
    Ok(orders.favourite().to_vec())
}

/// Builds the relation of `problem` with the top-down engine, on this thread. Needs a deep stack.
///
/// It stops with [`Stop::WorkSpent`] once `work` steps are counted, on any machine alike. Whether
/// it finishes or not, it adds the steps that it took to [`Budget::work_done`].
pub(crate) fn build_within(
    problem: Problem,
    order: &Order,
    work: u64,
    budget: &Budget,
) -> Result<Mdd, Stop> {
    let limited = budget.with_work_limit(work);
    let result = build_top_down(problem, order, &limited);
    budget.add_work(limited.work_done());
    result
}

fn build_top_down(problem: Problem, order: &Order, budget: &Budget) -> Result<Mdd, Stop> {
    let problem = prepare(problem, budget)?;
    let orders = plan::orders(&problem, order)?;
    let portfolio = Portfolio::new(&problem, &orders.list, budget)?;
    let mdd = portfolio.with_short_turns().finish()?;
    reorder::smallest(mdd, orders, budget)
}
