//! What constraints and tables cost a solver, and what a table may cost for what it deduces. Both
//! routes judge by it.
//!
//! An *effort* is about what something costs at a node of the search, in runs of a simple
//! propagator. The figures come from the runs in `docs/auto.md` and `docs/performance.md`.

use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::meaning::{Kind, Meaning, Operation};

// These four prices say how much slower a node of the search may get for what a relation deduces.
// Higher ones table more. All four were set on the MiniZinc Challenge, like the flat route's other
// thresholds in `flat/thresholds`.

/// A table that removes more values may take this many times the effort that it saves.
pub(crate) const DEARER: f64 = 3.5;
/// On top of that, it may take this many times the effort of its constraints, multiplied by the
/// share of the values that only it removes.
pub(crate) const PRICE_OF_PRUNING: f64 = 30.0;
/// What [`PRICE_OF_PRUNING`] is for a solver that learns clauses.
pub(crate) const PRICE_WITH_LEARNING: f64 = 12.0;
/// For each dead end that it avoids in a dive, a diagram may take this many times the effort of its
/// constraints.
pub(crate) const PRICE_OF_DEAD_END: f64 = 20.0;

/// How a solver takes a table.
#[derive(Clone, Copy)]
pub(crate) enum Tables {
    /// As clauses, since it learns them.
    Clauses,
    /// With a propagator of its own.
    Compact,
    /// As `element` constraints.
    Decomposed,
}

impl Tables {
    pub fn of(learns: bool, is_native: bool) -> Self {
        match (learns, is_native) {
            (true, _) => Self::Clauses,
            (false, true) => Self::Compact,
            (false, false) => Self::Decomposed,
        }
    }
}

/// What one call of a relation costs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Burden {
    /// The numbers that the solver has to read and to set up.
    pub cells: u64,
    pub effort: f64,
}

impl Burden {
    /// The burden of a table whose columns have the values `supports`.
    pub fn of_table(rows: u64, supports: &[Ranges], tables: Tables) -> Self {
        let arity = supports.len() as u64;
        let cells = rows * arity;
        let values: u64 = supports.iter().map(Ranges::size).sum();
        // A compact table has a bit for each row and each value.
        let words = rows.div_ceil(64) * values;
        let effort = match tables {
            Tables::Clauses => return Self::of_clauses(cells, supports),
            Tables::Compact => 3.0 + values as f64 / 8.0 + words as f64 / 200.0,
            Tables::Decomposed => 2.0 * arity as f64 + cells as f64 / 16.0,
        };
        let cells = cells + words / 4;
        Self { cells, effort }
    }

    /// Each value between a column's bounds gets a literal, and each cell a clause.
    fn of_clauses(cells: u64, supports: &[Ranges]) -> Self {
        let spans = spans(supports);
        Self {
            cells: cells.saturating_add(spans),
            effort: effort_of_clauses(cells, supports.len()) + spans as f64 / 200.0,
        }
    }

    pub fn of_element(items: u64) -> Self {
        Self {
            cells: items,
            effort: 2.0 + items as f64 / 16.0,
        }
    }

    /// The burden of a diagram, in any of its forms.
    pub fn of_diagram(arcs: u64) -> Self {
        Self {
            cells: 3 * arcs,
            effort: arcs as f64 / 5.0,
        }
    }
}

/// The number of values between the bounds of all columns.
pub(crate) fn spans(supports: &[Ranges]) -> u64 {
    let bounds = supports.iter().map(Ranges::bounds);
    bounds.fold(0, |sum, (lo, hi)| sum.saturating_add(hi.abs_diff(lo) + 1))
}

/// The effort of a constraint that has `variables`, unless it is asked to propagate by domain.
pub(crate) fn effort(meaning: &Meaning<'_>, variables: usize) -> f64 {
    let count = variables as f64;
    match meaning.kind {
        Kind::Comparison(_) if meaning.name == "bool2int" => 0.5,
        Kind::Clause | Kind::All | Kind::Any => 0.5 + count / 8.0,
        Kind::Function(Operation::Div | Operation::Mod) => 5.0,
        Kind::Function(_) => 2.0,
        Kind::Element => 2.0 + meaning.args[1].items().len() as f64 / 16.0 + count / 4.0,
        Kind::Table => 3.0 + meaning.args[1].items().len() as f64 / 200.0,
        Kind::Regular => count * (1.0 + meaning.args[3].items().len() as f64 / 100.0),
        _ => 0.75 + count / 8.0,
    }
}

/// Like [`effort`], but a solver that `learns` has a model's own table as clauses too.
pub(crate) fn effort_on(learns: bool, meaning: &Meaning<'_>, count: usize) -> f64 {
    match meaning.kind {
        Kind::Table if learns => {
            let cells = meaning.args[1].items().len() as u64;
            effort_of_clauses(cells, meaning.args[0].items().len())
        }
        _ => effort(meaning, count),
    }
}

/// A table of two columns takes half as many clauses.
fn effort_of_clauses(cells: u64, arity: usize) -> f64 {
    let clauses = if arity == 2 { cells / 2 } else { cells };
    1.0 + clauses as f64 / 20.0
}

/// Whether a constraint is arithmetic that is not linear. `sizes` are those of its inputs' domains.
pub(crate) fn is_nonlinear(kind: Kind, mut sizes: impl Iterator<Item = u64>) -> bool {
    match kind {
        Kind::Function(Operation::Div | Operation::Mod | Operation::Abs) => true,
        Kind::Function(Operation::Times) => sizes.all(|size| size > 2),
        _ => false,
    }
}
