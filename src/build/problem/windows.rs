//! Recognises a problem that only bounds sums over runs of its columns, as a station of car
//! sequencing does. Each such sum is the difference of two running totals.

use std::cmp::Reverse;
use std::ops::Range;

use super::Problem;
use super::interval::Interval;
use super::terms::{Addend, Term, Terms, View};

/// With fewer sums, a solver has little to lose between them.
const FEWEST_WINDOWS: usize = 3;
/// The most values between the least and the greatest of any column.
const MAX_SPAN: u64 = 256;
/// The totals stay far within any solver's numbers.
const MAX_STEP: i64 = 1000;

/// Invariant: within the columns' domains, a tuple holds exactly if each window does.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Windows {
    /// The least value of any column.
    pub first_value: i64,
    /// For each column, what each value from `first_value` on adds to the total.
    pub steps: Vec<Vec<i64>>,
    /// Runs of columns, each with the bounds on the sum of its steps.
    pub runs: Vec<(Range<usize>, Interval)>,
}

/// A constraint, as bounds on a sum with one addend for each of some columns.
struct Sum {
    columns: Range<usize>,
    addends: Vec<Addend>,
    bounds: Interval,
}

impl Windows {
    /// There are none unless one sum covers all columns, and the others cover runs of its addends.
    pub fn of(problem: &Problem) -> Option<Self> {
        let terms = &problem.terms;
        let tests = problem
            .constraints
            .iter()
            .filter(|&&it| terms.as_domain(it).is_none());
        let mut sums: Vec<Sum> = tests
            .map(|&it| Sum::of(problem, it))
            .collect::<Option<_>>()?;
        sums.sort_by_key(|sum| Reverse(sum.columns.len()));
        let whole = sums
            .first()
            .filter(|it| it.columns.len() == problem.columns.len())?;
        if sums.len() < FEWEST_WINDOWS {
            return None;
        }
        let runs = sums
            .iter()
            .map(|sum| Some((sum.columns.clone(), sum.bounds_within(whole)?)));
        let runs = runs.collect::<Option<_>>()?;

        let bounds = problem
            .columns
            .iter()
            .map(|&var| problem.domains[var].bounds());
        let (least, most) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        if most.abs_diff(least) >= MAX_SPAN {
            return None;
        }
        let mut terms = terms.clone();
        let mut steps = Vec::new();
        for (&var, addend) in problem.columns.iter().zip(&whole.addends) {
            let of_value = |value| match problem.domains[var].contains(value) {
                true => step(&mut terms, addend, value),
                false => Some(0),
            };
            steps.push((least..=most).map(of_value).collect::<Option<_>>()?);
        }
        Some(Self {
            first_value: least,
            steps,
            runs,
        })
    }
}

/// The value of an addend whose only variable has `value`.
fn step(terms: &mut Terms, addend: &Addend, value: i64) -> Option<i64> {
    let piece = terms.piece(terms.first(addend.term), (value, value));
    let term: Term = terms.assign(addend.term, piece);
    let step = terms.as_const(term)?.checked_mul(addend.factor)?;
    (step.abs() <= MAX_STEP).then_some(step)
}

impl Sum {
    fn of(problem: &Problem, constraint: Term) -> Option<Self> {
        let terms = &problem.terms;
        let View::In(sum, allowed) = terms.view(constraint) else {
            return None;
        };
        let View::Linear(addends, 0) = terms.view(sum) else {
            return None;
        };
        let [bounds] = *allowed.intersect(&[terms.bounds(sum)]).ranges() else {
            return None;
        };
        let mut placed = Vec::new();
        for addend in addends {
            let [var] = terms.support(&[addend.term])[..] else {
                return None;
            };
            placed.push((problem.columns.iter().position(|&it| it == var)?, addend));
        }
        placed.sort_by_key(|&(column, _)| column);
        let first = placed.first()?.0;
        let columns = first..first + placed.len();
        let is_run = placed.iter().map(|it| it.0).eq(columns.clone());
        is_run.then(|| Self {
            columns,
            addends: placed.into_iter().map(|it| it.1).collect(),
            bounds,
        })
    }

    /// Its bounds as those of the same run of `whole`, if it has these addends or their negations.
    fn bounds_within(&self, whole: &Self) -> Option<Interval> {
        let pairs = self
            .addends
            .iter()
            .zip(&whole.addends[self.columns.clone()]);
        let are_alike = |sign: i64| {
            let mut pairs = pairs.clone();
            pairs.all(|(own, other)| own.term == other.term && own.factor == sign * other.factor)
        };
        let (lo, hi) = self.bounds;
        are_alike(1)
            .then_some((lo, hi))
            .or(are_alike(-1).then_some((-hi, -lo)))
    }
}
