//! A relation as a function from its input columns to its outputs: a function's result, a float
//! argument, or a cost.

use std::fmt::Write;

use super::list::{declare, list};
use crate::base::ranges::Ranges;

/// The columns that a relation gives their values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Outputs {
    /// They ascend.
    pub columns: Vec<usize>,
    /// Whether its diagram has a further output after all columns, which says if it is defined.
    pub has_truth: bool,
    /// Whether it has outputs for all inputs, so that it may be called in any context.
    pub is_total: bool,
}

impl Outputs {
    /// Writes `NAME_domains` and the function `NAME`, which returns the outputs in their order.
    /// `universes` has the values of each column of the diagram.
    pub(super) fn write(
        &self,
        name: &str,
        universes: &[Ranges],
        is_used_by_output: bool,
        text: &mut String,
    ) {
        let truth = self.has_truth.then(|| universes.len() - 1);
        let outputs: Vec<usize> = self.columns.iter().copied().chain(truth).collect();
        let inputs: Vec<usize> = (0..universes.len())
            .filter(|column| outputs.binary_search(column).is_err())
            .collect();
        for (suffix, columns) in [("domains", &inputs), ("values", &outputs)] {
            let sets = columns.iter().map(|&column| &universes[column]);
            declare(text, "set of int", &format!("{name}_{suffix}"), sets);
        }
        if is_used_by_output {
            // The guard sends fixed values to the body, so this only has to be there.
            _ = writeln!(
                text,
                "function array[int] of int: {name}(array[int] of int: x) = [];"
            );
        }
        let mut constraint = format!("{name}_holds(columns)");
        let mut promise = " :: promise_total";
        if !self.is_total {
            constraint = format!("{name}_possible(columns) /\\ {constraint}");
            promise = "";
        }
        _ = writeln!(
            text,
            "function array[int] of var int: {name}(array[int] of var int: x){promise} =\n  \
             let {{\n    \
             array[int] of var int: y = \
             [let {{ var values: v }} in v | values in {name}_values];\n    \
             array[int] of var int: columns = {};\n    \
             constraint {constraint};\n  \
             }} in y;",
            in_column_order(&[inputs, outputs].concat())
        );
    }
}

/// The elements of `x ++ y`, which are the `columns`, in the order of those.
fn in_column_order(columns: &[usize]) -> String {
    if columns.is_sorted() {
        return "x ++ y".into();
    }
    let mut positions: Vec<usize> = (1..=columns.len()).collect();
    positions.sort_by_key(|position| columns[position - 1]);
    format!("[(x ++ y)[i] | i in {}]", list(positions))
}
