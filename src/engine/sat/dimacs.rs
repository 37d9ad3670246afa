//! A problem's CNF in the DIMACS format, for other solvers and model counters.

use std::fmt::Write;

use serde_json::json;

use super::blast::Encoding;
use crate::base::budget::{Budget, Stop};
use crate::problem::Problem;
use crate::relation::Column;

/// The CNF, with its projection set and the bits of each column.
pub(crate) fn write(problem: Problem, columns: &[Column], budget: &Budget) -> Result<String, Stop> {
    let problem = crate::engine::prepare(problem, budget)?;
    let encoding = Encoding::new(
        &problem,
        &problem.constraints,
        problem.columns.iter().copied(),
        &mut budget.meter(),
    )?;
    let list = |lits: &[i32]| {
        lits.iter()
            .fold(String::new(), |text, lit| text + &format!("{lit} "))
            + "0"
    };
    let words: Vec<_> = problem
        .columns
        .iter()
        .map(|&var| encoding.word(var))
        .collect();
    let projection = list(
        &words
            .iter()
            .flat_map(|word| word.bits.iter().copied())
            .collect::<Vec<_>>(),
    );
    let mut text = format!(
        "p cnf {} {}\n",
        encoding.circuit.variables,
        encoding.circuit.clauses.len()
    );
    _ = writeln!(text, "c t pmc\nc p show {projection}\nc ind {projection}");
    _ = writeln!(
        text,
        "c A column's value is its offset plus its bits as a binary number, the lowest bit first."
    );
    for (word, column) in words.iter().zip(columns) {
        _ = writeln!(
            text,
            "c column {} offset {} bits {}",
            json!(column.name),
            word.offset,
            list(&word.bits)
        );
        column
            .labels
            .iter()
            .for_each(|(value, label)| _ = writeln!(text, "c value {value} {}", json!(label)));
    }
    encoding
        .circuit
        .clauses
        .iter()
        .for_each(|clause| _ = writeln!(text, "{}", list(clause)));
    Ok(text)
}
