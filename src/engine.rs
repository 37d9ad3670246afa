//! From a problem to its diagram. In one column order, every engine gives the identical [`Mdd`].

mod bdd;
mod plan;
mod prepare;
mod race;
mod reorder;
pub(crate) mod sat;
mod topdown;
mod unfold;

use tracing::debug;

use crate::base::budget::{Budget, Stop};
use crate::mdd::Mdd;
use crate::options::{Engine, Options, Order};
use crate::problem::Problem;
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
    let problem = prepare(problem, budget)?;
    let orders = plan::orders(&problem, &options.order)?;
    debug!(
        columns = problem.columns.len(),
        variables = problem.domains.len(),
        constraints = problem.constraints.len(),
        orders = orders.len(),
        engine = ?options.engine,
        "building a relation"
    );
    let solver = options.sat_solver;
    let mut engine = options.engine;
    let mdd = match engine {
        Engine::Auto => {
            let winner = race::run(&problem, &orders, race::HEAD_START, solver, budget)?;
            engine = winner.engine;
            winner.mdd
        }
        Engine::Topdown => Portfolio::new(&problem, &orders, budget)?.finish()?,
        Engine::Bdd => bdd::build(&problem, &orders[0], budget)?,
        Engine::Sat => sat::build(&problem, &orders[0], solver, budget)?,
    };
    debug!(?engine, nodes = mdd.nodes(), "built a diagram");
    Ok((reorder::smallest(mdd, orders, budget)?, engine))
}

/// Builds the relation of `problem` with the top-down engine, on this thread. Needs a deep stack.
///
/// It stops with [`Stop::WorkSpent`] once `work` steps are counted, on any machine alike. Whether
/// it finishes or not, it adds the steps that it took to [`Budget::work_done`].
#[allow(dead_code, reason = "the flat route will call it")]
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
    let portfolio = Portfolio::new(&problem, &orders, budget)?;
    let mdd = portfolio.with_short_turns().finish()?;
    reorder::smallest(mdd, orders, budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::ranges::Ranges;

    /// The permutations of `size` values.
    fn permutations(size: usize) -> Problem {
        let mut problem = Problem::default();
        let mut earlier = Vec::new();
        for _ in 0..size {
            let var = problem.declare(Ranges::range(1, size as i64));
            problem.columns.push(var);
            let value = problem.var(var);
            for &other in &earlier {
                let differ = problem.terms.differ(other, value);
                problem.require(differ);
            }
            earlier.push(value);
        }
        problem
    }

    #[test]
    fn a_build_takes_the_work_that_it_reports() {
        let budget = Options::default().budget();
        let mdd = build_within(permutations(5), &Order::Arguments, u64::MAX, &budget).unwrap();
        assert_eq!(mdd.count(), 120_u32.into());
        let work = budget.work_done();
        assert!(build_within(permutations(5), &Order::Arguments, work, &budget).is_ok());
        let short = build_within(permutations(5), &Order::Arguments, work - 1, &budget);
        assert_eq!(short.err(), Some(Stop::WorkSpent));
    }

    #[test]
    fn a_build_stops_soon_after_its_work_is_spent() {
        let budget = Options::default().budget();
        let result = build_within(permutations(30), &Order::Arguments, 50_000, &budget);
        assert_eq!(result.err(), Some(Stop::WorkSpent));
        assert!((50_000..55_000).contains(&budget.work_done()));
    }
}
