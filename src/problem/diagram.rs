//! Diagrams as terms, which is how tables, automata and finished relations enter a problem.

use super::terms::{Term, Terms};
use super::{Problem, Var};
use crate::mdd::{Branch, Mdd};

impl Terms {
    /// The truth value of "`args` is a row of `rows`", where `rows` lists rows of that length one after another.
    pub fn table(&mut self, args: &[Term], rows: &[i64]) -> Term {
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&column| self.first(args[column]));
        let mut rows: Vec<&[i64]> = rows.chunks_exact(args.len()).collect();
        rows.sort_unstable_by(|a, b| order.iter().map(|&c| a[c]).cmp(order.iter().map(|&c| b[c])));
        self.trie(args, &order, &rows)
    }

    fn trie(&mut self, args: &[Term], order: &[usize], rows: &[&[i64]]) -> Term {
        let Some((&column, later)) = order.split_first() else {
            return Term::TRUE;
        };
        let mut case = |rows: &[&[i64]]| Branch {
            lo: rows[0][column],
            hi: rows[0][column],
            to: self.trie(args, later, rows),
        };
        let cases: Vec<_> = rows
            .chunk_by(|a, b| a[column] == b[column])
            .map(&mut case)
            .collect();
        self.switch(args[column], &cases)
    }

    /// The truth value of a level of nodes that decide `arg`, given the truth values of the level below.
    pub fn layer<'a>(
        &mut self,
        arg: Term,
        nodes: impl Iterator<Item = &'a [Branch]>,
        below: &[Term],
    ) -> Vec<Term> {
        let case = |branch: &Branch| Branch {
            lo: branch.lo,
            hi: branch.hi,
            to: below[branch.to as usize],
        };
        nodes
            .map(|branches| self.switch(arg, &branches.iter().map(case).collect::<Vec<_>>()))
            .collect()
    }
}

impl Problem {
    /// The problem whose relation is that of `mdd`, with the columns numbered as in `order`.
    pub fn from_mdd(mdd: &Mdd, order: &[usize]) -> Self {
        let mut problem = Self {
            columns: vec![0; order.len()],
            ..Self::default()
        };
        let supports = mdd.supports();
        for &column in order {
            problem.columns[column] = problem.declare(supports[column].clone());
        }
        let holds = problem.diagram(mdd, &problem.columns.clone());
        problem.require(holds);
        problem
    }

    /// The truth value of "`vars` is a tuple of `mdd`".
    pub fn diagram(&mut self, mdd: &Mdd, vars: &[Var]) -> Term {
        let mut below = vec![if mdd.is_empty() {
            Term::FALSE
        } else {
            Term::TRUE
        }];
        for (level, &column) in mdd.levels().iter().zip(mdd.order()).rev() {
            let arg = self.var(vars[column]);
            below = self.terms.layer(arg, level.nodes(), &below);
        }
        below.first().copied().unwrap_or(Term::FALSE)
    }
}
