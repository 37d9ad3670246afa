//! Finds a column that is a sum over the other columns, and takes the sum apart into steps.

use rustc_hash::FxHashMap;

use super::terms::{Addend, Listing, Term, View};
use super::{Problem, Var};
use crate::base::ranges::Ranges;

/// A cost with no more values than this is no burden as a column.
const FEW_COSTS: u64 = 100;
/// The other columns' values are listed, so each may lie within this many at most.
const WIDEST_COLUMN: u64 = 1000;
const FEWEST_OTHER_COLUMNS: usize = 3;

/// A column that only one equation has, in which its factor is 1 or -1.
pub(crate) struct Cost {
    pub column: usize,
    /// The values that the column may have.
    pub allowed: Ranges,
    /// The cost is the sum of these, which have no locals, and of `constant`.
    addends: Vec<Addend>,
    constant: i64,
    /// The constraints that do not have the column.
    rules: Vec<Term>,
}

/// Computes a cost from the other columns.
pub(crate) struct Formula {
    listing: Listing,
    column_of: FxHashMap<Var, usize>,
}

impl Cost {
    pub fn find(problem: &Problem) -> Option<Self> {
        let column = widest_column(problem)?;
        let var = problem.columns[column];
        let mut others = problem.columns.iter().filter(|&&other| other != var);
        let may_pay = problem.domains[var].size() > FEW_COSTS
            && problem.columns.len() > FEWEST_OTHER_COLUMNS
            && others.all(|&other| is_listable(&problem.domains[other]));
        may_pay.then(|| Self::of_column(problem, column))?
    }

    fn of_column(problem: &Problem, column: usize) -> Option<Self> {
        let terms = &problem.terms;
        let var = problem.columns[column];
        let mut cost = Self {
            column,
            allowed: problem.domains[var].clone(),
            addends: Vec::new(),
            constant: 0,
            rules: Vec::new(),
        };
        let mut has_equation = false;
        for &constraint in &problem.constraints {
            if let Some(test) = terms.as_domain(constraint).filter(|it| it.var == var) {
                cost.allowed = cost.allowed.intersect(test.values.ranges());
            } else if !has_equation && cost.solve(problem, constraint, var).is_some() {
                has_equation = true;
            } else {
                cost.rules.push(constraint);
            }
        }
        let is_column = problem.column_flags();
        let summed: Vec<Term> = cost.addends.iter().map(|addend| addend.term).collect();
        let mut inputs = terms.support(&summed).into_iter();
        let is_function = inputs.all(|input| is_column[input] && input != var);
        (has_equation && is_function && !terms.support(&cost.rules).contains(&var)).then_some(cost)
    }

    /// Takes its sum from `constraint`, if that is an equation with `var` for an addend.
    fn solve(&mut self, problem: &Problem, constraint: Term, var: Var) -> Option<()> {
        let View::In(sum, values) = problem.terms.view(constraint) else {
            return None;
        };
        let total = (values.size() == 1).then(|| values.bounds().0)?;
        let mut addends = Vec::new();
        let constant = spread(problem, Addend::new(1, sum), &mut addends)?;
        let own = addends
            .iter()
            .position(|it| problem.terms.as_var(it.term) == Some(var))?;
        let sign = Some(addends.swap_remove(own).factor).filter(|it| it.abs() == 1)?;
        self.constant = total.checked_sub(constant)?.checked_mul(sign)?;
        for addend in &mut addends {
            addend.factor = addend.factor.checked_mul(-sign)?;
        }
        self.addends = addends;
        Some(())
    }

    /// The problem whose columns are those of `order`, each followed by the sum of the addends that
    /// it is the last to decide. `order` has all columns but the cost.
    pub fn steps(&self, problem: &Problem, order: &[usize]) -> Problem {
        let mut depth_of = problem.per_var(0);
        for (depth, &column) in order.iter().enumerate() {
            depth_of[problem.columns[column]] = depth;
        }
        let mut due = vec![Vec::new(); order.len()];
        for &addend in &self.addends {
            let inputs = problem.terms.support(&[addend.term]).into_iter();
            due[inputs.map(|var| depth_of[var]).max().unwrap_or(0)].push(addend);
        }
        let mut steps = Problem {
            columns: Vec::new(),
            constraints: self.rules.clone(),
            maybe_distinct: Vec::new(),
            ..problem.clone()
        };
        for (depth, &column) in order.iter().enumerate() {
            let constant = if depth == 0 { self.constant } else { 0 };
            let sum = steps.terms.linear(&due[depth], constant);
            let (lo, hi) = steps.terms.bounds(sum);
            let weight = steps.declare(Ranges::range(lo, hi));
            let term = steps.var(weight);
            let is_sum = steps.terms.equal(term, sum);
            steps.require(is_sum);
            steps.columns.extend([problem.columns[column], weight]);
        }
        let used = [&steps.columns[..], &steps.locals()].concat();
        steps.renumbered(&used)
    }

    pub fn formula(&self, problem: &Problem) -> Formula {
        let mut terms = problem.terms.clone();
        let sum = terms.linear(&self.addends, self.constant);
        Formula {
            listing: terms.listing(&[sum]),
            column_of: problem.columns.iter().copied().zip(0..).collect(),
        }
    }
}

impl Formula {
    /// The cost of `tuple`, whether or not it keeps the rules.
    pub fn cost_of(&self, tuple: &[i64]) -> i64 {
        let mut values = self.listing.per_term((0, 0));
        for (position, entry) in self.listing.entries.iter_enumerated() {
            values[position] = match &entry.view {
                View::Var(var) => (tuple[self.column_of[var]], tuple[self.column_of[var]]),
                view => view.bounds(|child| values[child]),
            };
        }
        values[self.listing.roots[0]].0
    }
}

/// The only column that is looked at for being a cost.
pub(crate) fn widest_column(problem: &Problem) -> Option<usize> {
    let columns = 0..problem.columns.len();
    columns.max_by_key(|&column| problem.domains[problem.columns[column]].size())
}

fn is_listable(domain: &Ranges) -> bool {
    let (lo, hi) = domain.bounds();
    hi.abs_diff(lo) < WIDEST_COLUMN
}

/// Adds the parts of `whole` that are no sums to `addends`, and returns its constant.
fn spread(problem: &Problem, whole: Addend, addends: &mut Vec<Addend>) -> Option<i64> {
    let View::Linear(parts, constant) = problem.terms.view(whole.term) else {
        addends.push(whole);
        return Some(0);
    };
    let mut constant = constant.checked_mul(whole.factor)?;
    for part in parts {
        let scaled = Addend::new(part.factor.checked_mul(whole.factor)?, part.term);
        constant = constant.checked_add(spread(problem, scaled, addends)?)?;
    }
    Some(constant)
}
