//! The constraint problem that the engines work on: variables, some of them columns, and terms that
//! must hold.
//!
//! Its relation is the set of column values for which some values of the other variables, the
//! locals, make every constraint hold.

pub(crate) mod cost;
pub(crate) mod diagram;
pub(crate) mod graph;
pub(crate) mod interval;
mod narrow;
mod places;
pub(crate) mod rewrite;
mod slack;
pub(crate) mod terms;
pub(crate) mod windows;

use index_vec::{IndexVec, index_vec};

use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use places::Places;
use terms::{Fold, Term, Terms};

index_vec::define_index_type! {
    /// A variable's index in its problem. The engines give variables their values in this order.
    pub(crate) struct Var = u32;
}

impl Var {
    /// Greater than every variable. It is the first variable of a constant.
    pub const NONE: Self = Self::from_raw_unchecked(u32::MAX);
}

/// Each variable's domain.
pub(crate) type Domains = IndexVec<Var, Ranges>;

#[derive(Clone, Default)]
pub(crate) struct Problem {
    pub terms: Terms,
    /// No domain is empty: such a problem has a false constraint instead.
    pub domains: Domains,
    /// The variable of each column. They are distinct.
    pub columns: Vec<Var>,
    /// Truth-valued terms, none of them a conjunction.
    pub constraints: Vec<Term>,
    /// Groups of terms that the constraints may keep apart pair by pair. They are only hints for
    /// quicker propagation, and play no part in the relation.
    pub maybe_distinct: Vec<Vec<Term>>,
    /// Where the constraints were written, if that is known. It only serves messages.
    pub places: Places,
}

impl Problem {
    /// Adds a variable.
    pub fn declare(&mut self, mut domain: Ranges) -> Var {
        if domain.is_empty() {
            self.require(Term::FALSE);
            domain = Ranges::single(0);
        }
        self.domains.push(domain)
    }

    /// The term for a variable.
    pub fn var(&mut self, var: Var) -> Term {
        self.terms.var(var, &self.domains[var])
    }

    /// Adds a variable, and returns its term.
    pub fn fresh(&mut self, domain: Ranges) -> Term {
        let var = self.declare(domain);
        self.var(var)
    }

    pub fn require(&mut self, truth: Term) {
        debug_assert!(self.terms.is_truth(truth));
        if truth != Term::TRUE {
            self.constraints
                .extend(self.terms.elements(Fold::And, truth));
        }
    }

    /// Sorts the constraints, and makes one of all those that test the same term.
    pub fn merge_tests(&mut self) {
        let all = self.terms.and(&self.constraints);
        self.constraints.clear();
        self.require(all);
    }

    /// A table with `value` for each variable.
    pub fn per_var<T: Clone>(&self, value: T) -> IndexVec<Var, T> {
        index_vec![value; self.domains.len()]
    }

    /// Whether each variable is a column.
    pub fn column_flags(&self) -> IndexVec<Var, bool> {
        let mut is_column = self.per_var(false);
        for &var in &self.columns {
            debug_assert!(!is_column[var], "two columns share a variable");
            is_column[var] = true;
        }
        is_column
    }

    /// The variables that the constraints mention and that are not columns, in ascending order.
    pub fn locals(&self) -> Vec<Var> {
        let is_column = self.column_flags();
        let mut vars = self.terms.support(&self.constraints);
        vars.retain(|&var| !is_column[var]);
        vars
    }

    /// The columns in the order of their variables, which is the order of a diagram's levels.
    pub fn column_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.columns.len()).collect();
        order.sort_by_key(|&column| self.columns[column]);
        order
    }

    /// Fails unless every value in the problem is known to fit the engines' arithmetic.
    pub fn check_arithmetic(&self) -> Result<(), Stop> {
        if self.terms.overflowed {
            return Err(overflow());
        }
        for term in self.terms.reachable(&self.constraints) {
            let (lo, hi) = self.terms.bounds(term);
            if lo <= -INF || hi >= INF {
                return Err(overflow());
            }
        }
        Ok(())
    }
}

pub(crate) fn overflow() -> Stop {
    Stop::unsupported(
        "a value in it can pass 2^62, so the arithmetic could overflow; \
         give its variables narrower domains",
    )
}
