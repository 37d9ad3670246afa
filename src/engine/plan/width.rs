//! Estimates how much a diagram has to remember between levels, from the shape of the terms alone.
//!
//! A term's value is known after its last variable, and is remembered until whatever uses it is known too. A long sum
//! or fold remembers only its running result. The estimate is the most bits remembered at any one level.

use crate::problem::terms::View;
use crate::problem::{Problem, Var};

/// Estimates are in units of this fraction of a bit.
pub(super) const BIT: i64 = 64;

pub(super) struct Estimator {
    variables: usize,
    /// The terms, children first, each with the size of its value.
    terms: Vec<(View<usize>, i64)>,
}

impl Estimator {
    pub fn new(problem: &Problem) -> Self {
        let sized = |(term, view): (_, View<usize>)| {
            let (lo, hi) = problem.terms.bounds(term);
            let values = if let View::Var(var) = view {
                problem.domains[var].size()
            } else {
                hi.abs_diff(lo) + 1
            };
            (
                view,
                i64::from(u128::from(values.min(1 << 31)).pow(4).ilog2()) * BIT / 4,
            )
        };
        let terms = problem
            .terms
            .listing(&problem.constraints)
            .0
            .into_iter()
            .map(sized)
            .collect();
        Self {
            variables: problem.domains.len(),
            terms,
        }
    }

    /// The estimate when the variables come in `sequence`.
    pub fn of(&self, sequence: &[Var]) -> i64 {
        let mut level = vec![0; self.variables];
        sequence
            .iter()
            .enumerate()
            .for_each(|(position, &var)| level[var] = position);
        let (mut first, mut last, mut needed_until) =
            (Vec::new(), Vec::new(), vec![0; self.terms.len()]);
        let mut change = vec![0; sequence.len() + 1];
        let mut remember = |from: usize, until: usize, bits: i64| {
            if from < until {
                change[from] += bits;
                change[until] -= bits;
            }
        };
        for (view, bits) in &self.terms {
            let (children, own) = (
                view.children(),
                if let View::Var(var) = view {
                    Some(level[*var])
                } else {
                    None
                },
            );
            first.push(
                children
                    .iter()
                    .map(|&child| first[child])
                    .chain(own)
                    .min()
                    .unwrap_or(usize::MAX),
            );
            let end = children
                .iter()
                .map(|&child| last[child])
                .chain(own)
                .max()
                .unwrap_or(0);
            last.push(end);
            let mut need =
                |child: usize, until: usize| needed_until[child] = needed_until[child].max(until);
            match view {
                View::Linear(..) | View::Fold(..) if children.len() > 3 => {
                    remember(
                        children
                            .iter()
                            .map(|&child| last[child])
                            .min()
                            .unwrap_or(end),
                        end,
                        *bits,
                    );
                }
                View::Switch(selector, cases) => {
                    for case in cases.iter().filter(|case| first[case.to] != usize::MAX) {
                        need(*selector, first[case.to]);
                        need(case.to, last[*selector]);
                    }
                }
                _ => children.iter().for_each(|&child| need(child, end)),
            }
        }
        self.terms
            .iter()
            .zip(last)
            .zip(needed_until)
            .for_each(|((term, from), until)| remember(from, until, term.1));
        let totals = change.iter().scan(0, |total, step| {
            *total += step;
            Some(*total)
        });
        totals.max().unwrap_or(0)
    }
}
