//! The size that a relation would have in each form.

use num_bigint::BigUint;

use super::Form;
use crate::annotated::emit::symbols::{Pieces, is_wide};
use crate::base::ranges::Ranges;
use crate::base::report::brief;
use crate::diagram::mdd::Mdd;
use crate::minizinc::estimate::{Burden, Tables, spans};

/// The most numbers in a table, in an automaton's matrix, or in a diagram's listed labels.
const MAX_CELLS: u64 = 50_000_000;
/// A native table of up to this many cells is the best form, however small the diagram is.
const SMALL_TABLE: u64 = 1000;
/// Beyond that, a table is chosen while it has no more than this many cells for each arc.
const TABLE_CELLS_PER_ARC: u64 = 8;
/// A table's own propagator is up to twice as fast as an automaton's within these two limits.
const FAST_TABLE: u64 = 10_000;
const FAST_TABLE_CELLS_PER_ARC: u64 = 40;
/// A solver that learns has a literal for each value between the bounds of a table's columns. A few
/// more than the table has are no burden.
const FEW_LITERALS: u64 = 20_000;
/// An automaton is chosen if its matrix has no more cells than this.
const SMALL_MATRIX: u64 = 50_000;
/// Beyond that, it is chosen while it has no more than this many cells for each arc.
const MATRIX_CELLS_PER_ARC: u64 = 16;

pub(super) struct Sizes {
    tuples: BigUint,
    /// The numbers in the table.
    pub cells: BigUint,
    /// The edges, each once for every value or symbol of its label.
    pub arcs: u64,
    /// An upper bound on the cells of the automaton's matrix.
    matrix: u64,
    supports: Vec<Ranges>,
}

impl Sizes {
    pub fn of(mdd: &Mdd) -> Self {
        let mut arcs = 0;
        let mut symbols = 0;
        for level in mdd.levels() {
            let pieces = Pieces::of(level);
            let has_symbols = is_wide(level);
            for branch in level.branches() {
                arcs += if has_symbols {
                    pieces.within(branch).len() as u64
                } else {
                    branch.size()
                };
            }
            symbols = symbols.max(pieces.len() as u64);
        }
        let tuples = mdd.count();
        Self {
            cells: &tuples * mdd.arity(),
            tuples,
            arcs,
            supports: mdd.supports(),
            matrix: symbols * (mdd.nodes() as u64 + 1),
        }
    }

    pub fn has_small_table(&self, tables: Tables) -> bool {
        let has_few_literals = spans(&self.supports) <= FEW_LITERALS.max(self.arcs);
        self.cells <= SMALL_TABLE.max(TABLE_CELLS_PER_ARC * self.arcs).into()
            && (has_few_literals || !matches!(tables, Tables::Clauses))
    }

    /// Whether the table propagates faster than an automaton, and its `calls` share out the time
    /// to read it so that each bears no more than that of a small one.
    pub fn has_shared_fast_table(&self, tables: Tables, calls: usize) -> bool {
        let fast_cells = FAST_TABLE.min(FAST_TABLE_CELLS_PER_ARC * self.arcs);
        let shared_cells = SMALL_TABLE.saturating_mul(calls as u64);
        matches!(tables, Tables::Compact) && self.cells <= fast_cells.min(shared_cells).into()
    }

    /// What each call costs the solver in `form`, which is not too large to write.
    pub fn burden(&self, form: Form, tables: Tables) -> Burden {
        let rows = u64::try_from(&self.tuples).unwrap_or(u64::MAX);
        match form {
            Form::Table => Burden::of_table(rows, &self.supports, tables),
            Form::Element => Burden::of_element(rows),
            _ => Burden::of_diagram(self.arcs),
        }
    }

    pub fn has_small_matrix(&self) -> bool {
        self.matrix <= SMALL_MATRIX.max(MATRIX_CELLS_PER_ARC * self.arcs)
    }

    /// Why the relation is too large to write in `form`, if it is.
    pub fn excess(&self, form: Form) -> Option<String> {
        let limit = format!("and at most {MAX_CELLS} can be written");
        match form {
            Form::Table if self.cells > MAX_CELLS.into() => Some(format!(
                "its table would have {} rows and {} cells, {limit}; use --emit=mdd or \
                 --emit=regular instead",
                self.tuples,
                brief(&self.cells)
            )),
            Form::Regular(_) if self.matrix > MAX_CELLS => Some(format!(
                "its automaton would have up to {} transitions, {limit}; use --emit=mdd instead",
                self.matrix
            )),
            Form::Mdd(_) if self.arcs > MAX_CELLS => Some(format!(
                "its diagram would have {} arcs, {limit}; table a smaller predicate",
                self.arcs
            )),
            _ => None,
        }
    }
}
