//! From a problem to its diagram. In one column order, every engine gives the identical [`Mdd`].

mod bdd;
mod plan;
mod race;
pub(crate) mod sat;
mod topdown;
mod unfold;

use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::mdd::Mdd;
use crate::mdd::builder::{Builder, Node};
use crate::options::{Engine, Options, Order};
use crate::problem::terms::Term;
use crate::problem::{Problem, Var};
use topdown::Portfolio;
use unfold::Unfolding;

/// Builds the relation of `problem`, and says which engine did. Needs a deep stack.
pub(crate) fn build(
    problem: Problem,
    options: &Options,
    budget: &Budget,
) -> Result<(Mdd, Engine), Stop> {
    let problem = prepare(problem, budget)?;
    let orders = orders(&problem, &options.order)?;
    let (mdd, engine) = match options.engine {
        Engine::Auto => race::build(
            &problem,
            &orders,
            race::HEAD_START,
            options.sat_solver,
            budget,
        )?,
        Engine::Topdown => (
            Portfolio::new(&problem, &orders, budget)?.finish()?,
            Engine::Topdown,
        ),
        Engine::Bdd => (bdd::build(&problem, &orders[0], budget)?, Engine::Bdd),
        Engine::Sat => (
            sat::build(&problem, &orders[0], options.sat_solver, budget)?,
            Engine::Sat,
        ),
    };
    Ok((smallest(mdd, orders, budget)?, engine))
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
    let orders = orders(&problem, order)?;
    let mdd = Portfolio::new(&problem, &orders, budget)?.finish()?;
    smallest(mdd, orders, budget)
}

/// The same relation with narrow, finite domains and safe arithmetic.
pub(crate) fn prepare(problem: Problem, budget: &Budget) -> Result<Problem, Stop> {
    let mut problem = problem.narrowed(&mut budget.meter())?;
    let (columns, locals) = (problem.columns.iter().copied(), problem.locals());
    let (finite, infinite): (Vec<Var>, Vec<Var>) = columns
        .chain(locals)
        .partition(|&v| problem.domains[v].is_finite());
    if !infinite.is_empty() {
        // Bounds reasoning does no case analysis, so the relation of the unbounded variables alone is built. With
        // them last, all that is left of the constraints by then speaks of nothing else.
        let mut question = problem.renumbered(&[&finite[..], &infinite].concat());
        question.columns = (finite.len()..question.domains.len()).collect();
        let supports = Unfolding::of(&mut question)
            .run(&mut question.terms, &mut budget.meter())?
            .supports();
        let mut target = problem.blank();
        for (var, support) in infinite.into_iter().zip(supports) {
            target.require(if support.is_empty() {
                Term::FALSE
            } else {
                Term::TRUE
            });
            target.domains[var] = if support.is_empty() {
                Ranges::single(0)
            } else {
                support
            };
        }
        problem = problem
            .rewrite(target, &mut |_, _, _| None)
            .narrowed(&mut budget.meter())?;
    }
    problem.check_arithmetic().map(|()| problem)
}

/// The column orders worth trying, the most promising first.
fn orders(problem: &Problem, order: &Order) -> Result<Vec<Vec<usize>>, Stop> {
    let arity = problem.columns.len();
    match order {
        Order::Auto => Ok(plan::column_orders(problem)),
        Order::Arguments => Ok(vec![(0..arity).collect()]),
        Order::Columns(first) => match first.iter().find(|&&column| column >= arity) {
            Some(column) => Err(Stop::unsupported(format!(
                "--order names column {}, but the relation has {arity}; `mddc inspect` lists its columns",
                column + 1
            ))),
            None => {
                let mut seen = vec![false; arity];
                let is_new = |&column: &usize| !std::mem::replace(&mut seen[column], true);
                Ok(vec![
                    first
                        .iter()
                        .copied()
                        .chain(0..arity)
                        .filter(is_new)
                        .collect(),
                ])
            }
        },
    }
}

/// The relation in whichever of `orders` takes the fewest nodes. Argument order, the least of all, wins a tie.
fn smallest(mut best: Mdd, mut orders: Vec<Vec<usize>>, budget: &Budget) -> Result<Mdd, Stop> {
    orders.sort();
    if best.is_empty() {
        return Ok(Builder::default().finish(Node::EMPTY, orders.swap_remove(0)));
    }
    orders.retain(|order| order != best.order());
    for order in orders {
        let mut problem = Problem::from_mdd(&best, &order);
        let mut meter = budget.meter();
        meter.allow((4_000_000 + 400 * best.edges() as u64).min(40_000_000));
        match Unfolding::of(&mut problem)
            .at_most(best.nodes())
            .run(&mut problem.terms, &mut meter)
        {
            Ok(other) if (other.nodes(), other.order()) < (best.nodes(), best.order()) => {
                best = other
            }
            Ok(_) | Err(Stop::WorkSpent | Stop::TooManyNodes) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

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
