//! Diagrams as terms, which is how tables, automata and finished relations enter a problem.

use super::terms::{Term, Terms, case};
use super::{Problem, Var};
use crate::diagram::mdd::{Branch, Mdd};

impl Terms {
    /// The truth of "`args` is a row of `rows`", where `rows` lists rows of that length one after
    /// another.
    pub fn table(&mut self, args: &[Term], rows: &[i64]) -> Term {
        self.by_rows(args, rows, args.len())
    }

    /// The last cell of the row that starts with `args`, or 0 if none does. No two rows start alike.
    pub fn lookup(&mut self, args: &[Term], rows: &[i64]) -> Term {
        self.by_rows(args, rows, args.len() + 1)
    }

    fn by_rows(&mut self, args: &[Term], rows: &[i64], length: usize) -> Term {
        debug_assert!(rows.len().is_multiple_of(length));
        let mut order: Vec<usize> = (0..args.len()).collect();
        order.sort_by_key(|&column| self.first(args[column]));
        let mut rows: Vec<&[i64]> = rows.chunks_exact(length).collect();
        rows.sort_unstable_by(|a, b| cells(a, &order).cmp(cells(b, &order)));
        self.trie(args, &order, &rows)
    }

    /// For the one of `rows` that the columns in `order` match: its cell after `args`, or true if it
    /// has none. The rows are sorted by those columns.
    fn trie(&mut self, args: &[Term], order: &[usize], rows: &[&[i64]]) -> Term {
        let Some((&column, later)) = order.split_first() else {
            let result = rows.first().and_then(|row| row.get(args.len()));
            return result.map_or(Term::TRUE, |&result| self.constant(result));
        };
        let mut cases = Vec::new();
        for alike in rows.chunk_by(|a, b| a[column] == b[column]) {
            let rest = self.trie(args, later, alike);
            cases.push(case(alike[0][column], rest));
        }
        self.switch(args[column], &cases)
    }

    /// The truth value of each node of a level that decides `arg`, given those of the level below.
    pub fn layer<'a>(
        &mut self,
        arg: Term,
        nodes: impl Iterator<Item = &'a [Branch]>,
        below: &[Term],
    ) -> Vec<Term> {
        let mut truths = Vec::new();
        let mut cases = Vec::new();
        for branches in nodes {
            cases.clear();
            for &Branch { lo, hi, to } in branches {
                let to = below[to.index()];
                cases.push(Branch { lo, hi, to });
            }
            truths.push(self.switch(arg, &cases));
        }
        truths
    }
}

fn cells(row: &[i64], order: &[usize]) -> impl Iterator<Item = i64> {
    order.iter().map(|&column| row[column])
}

impl Problem {
    /// The problem whose relation is that of `mdd`, with the columns numbered as in `order`.
    pub fn from_mdd(mdd: &Mdd, order: &[usize]) -> Self {
        let mut problem = Self::default();
        let mut columns = vec![Var::NONE; order.len()];
        let supports = mdd.supports();
        for &column in order {
            columns[column] = problem.declare(supports[column].clone());
        }
        let holds = problem.diagram(mdd, &columns);
        problem.require(holds);
        problem.columns = columns;
        problem
    }

    /// The truth of "`vars` is a tuple of `mdd`".
    pub fn diagram(&mut self, mdd: &Mdd, vars: &[Var]) -> Term {
        let mut below = vec![Term::of_bool(!mdd.is_empty())];
        for (level, &column) in mdd.levels().iter().zip(mdd.order()).rev() {
            let arg = self.var(vars[column]);
            below = self.terms.layer(arg, level.nodes(), &below);
        }
        below.first().copied().unwrap_or(Term::FALSE)
    }
}
