//! The constraint problem that the engines work on: variables, some of them columns, and terms that must hold.
//!
//! Its relation is the set of column values for which some values of the other variables, the locals, make every
//! constraint hold.

pub(crate) mod diagram;
pub(crate) mod interval;
mod narrow;
pub(crate) mod terms;

use rustc_hash::FxHashMap;

use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use terms::{Fold, Term, Terms, View};

/// A variable's index in its problem.
pub(crate) type Var = usize;

#[derive(Clone, Default)]
pub(crate) struct Problem {
    pub terms: Terms,
    /// Each variable's domain. None is empty: such a problem has a false constraint instead.
    pub domains: Vec<Ranges>,
    /// The variable of each column. They are distinct.
    pub columns: Vec<Var>,
    /// Truth-valued terms, none of them a conjunction.
    pub constraints: Vec<Term>,
}

/// Says what a term of the old problem becomes, or `None` to rebuild it from its children.
pub(crate) type Rule<'a> =
    dyn FnMut(&mut Problem, Term, &FxHashMap<Term, Term>) -> Option<Term> + 'a;

impl Problem {
    /// Adds a variable.
    pub fn declare(&mut self, mut domain: Ranges) -> Var {
        if domain.is_empty() {
            self.require(Term::FALSE);
            domain = Ranges::single(0);
        }
        self.domains.push(domain);
        self.domains.len() - 1
    }

    /// The term for a variable.
    pub fn var(&mut self, var: Var) -> Term {
        self.terms.var(var, &self.domains[var])
    }

    pub fn require(&mut self, truth: Term) {
        if truth != Term::TRUE {
            self.constraints
                .extend(self.terms.elements(Fold::And, truth));
        }
    }

    /// Whether each variable is a column.
    pub fn visible(&self) -> Vec<bool> {
        let mut visible = vec![false; self.domains.len()];
        self.columns.iter().for_each(|&var| visible[var] = true);
        visible
    }

    /// Copies the constraints into `target`, children first, through `rule`. Variables keep their numbers by default.
    pub fn rewrite(&self, mut target: Self, rule: &mut Rule<'_>) -> Self {
        let mut images = FxHashMap::default();
        for term in self.terms.reachable(&self.constraints) {
            let image =
                rule(&mut target, term, &images).unwrap_or_else(|| match self.terms.view(term) {
                    View::Var(var) => target.var(var),
                    view => target.terms.build(view.map(|child| images[&child])),
                });
            images.insert(term, image);
        }
        self.constraints
            .iter()
            .for_each(|constraint| target.require(images[constraint]));
        target.terms.overflowed |= self.terms.overflowed;
        target.constraints = target
            .terms
            .merge_tests(std::mem::take(&mut target.constraints));
        target
    }

    /// The same variables and columns without constraints.
    pub fn blank(&self) -> Self {
        Self {
            domains: self.domains.clone(),
            columns: self.columns.clone(),
            ..Self::default()
        }
    }

    /// The same problem with `sequence[i]` as variable `i`. The sequence may leave out locals that nothing mentions.
    pub fn renumbered(&self, sequence: &[Var]) -> Self {
        let mut numbers = vec![usize::MAX; self.domains.len()];
        sequence
            .iter()
            .enumerate()
            .for_each(|(number, &var)| numbers[var] = number);
        let target = Self {
            domains: sequence
                .iter()
                .map(|&var| self.domains[var].clone())
                .collect(),
            columns: self.columns.iter().map(|&var| numbers[var]).collect(),
            ..Self::default()
        };
        self.rewrite(target, &mut |target, term, _| {
            self.terms.as_var(term).map(|var| target.var(numbers[var]))
        })
    }

    /// The variables that the constraints mention and that are not columns, in ascending order.
    pub fn locals(&self) -> Vec<Var> {
        let visible = self.visible();
        self.terms
            .support(&self.constraints)
            .into_iter()
            .filter(|&var| !visible[var])
            .collect()
    }

    /// The columns in the order of their variables, which is the order of a diagram's levels.
    pub fn column_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.columns.len()).collect();
        order.sort_by_key(|&column| self.columns[column]);
        order
    }

    /// Fails unless every value in the problem is known to fit the engines' arithmetic.
    pub fn check_arithmetic(&self) -> Result<(), Stop> {
        let unbounded =
            |&term: &Term| matches!(self.terms.bounds(term), (lo, hi) if lo <= -INF || hi >= INF);
        if self.terms.overflowed
            || self
                .terms
                .reachable(&self.constraints)
                .iter()
                .any(unbounded)
        {
            return Err(overflow());
        }
        Ok(())
    }
}

pub(crate) fn overflow() -> Stop {
    Stop::unsupported(
        "a value in it can pass 2^62, so the arithmetic could overflow; give its variables narrower domains",
    )
}
