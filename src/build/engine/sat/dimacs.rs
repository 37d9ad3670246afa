//! A problem's CNF in the DIMACS format, for other solvers and model counters.

use std::collections::BTreeMap;
use std::fmt;

use serde_json::json;

use super::circuit::Lit;
use super::encoding::{Clauses, Encoding};
use super::word::Word;
use crate::base::budget::{Budget, Stop};
use crate::build::engine::prepare::prepare;
use crate::build::problem::Problem;

/// What the comments say of a column.
pub(crate) struct Legend<'a> {
    pub name: &'a str,
    /// The names of its values, if they have any.
    pub labels: &'a BTreeMap<i64, String>,
}

/// The CNF, with its projection set and the bits of each column.
pub(crate) fn write(
    problem: Problem,
    legends: &[Legend<'_>],
    budget: &Budget,
) -> Result<String, Stop> {
    debug_assert_eq!(legends.len(), problem.columns.len());
    let problem = prepare(problem, budget)?;
    let mut meter = budget.meter();
    let mut encoding = Encoding::new(&problem, &problem.constraints, &problem.columns, &mut meter)?;
    let document = Document {
        clauses: encoding.take_clauses(),
        words: problem
            .columns
            .iter()
            .map(|&var| encoding.word(var))
            .collect(),
        legends,
    };
    Ok(document.to_string())
}

struct Document<'a> {
    clauses: Clauses,
    /// The word of each column.
    words: Vec<&'a Word>,
    legends: &'a [Legend<'a>],
}

impl fmt::Display for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let projection: Vec<Lit> = self
            .words
            .iter()
            .flat_map(|word| word.bits.clone())
            .collect();
        writeln!(
            f,
            "p cnf {} {}",
            self.clauses.variables,
            self.clauses.list.len()
        )?;
        writeln!(f, "c t pmc")?;
        writeln!(f, "c p show {}", Terminated(&projection))?;
        writeln!(f, "c ind {}", Terminated(&projection))?;
        writeln!(
            f,
            "c A column's value is its offset plus its bits as a binary number, \
             the lowest bit first."
        )?;
        for (Word { offset, bits }, legend) in self.words.iter().zip(self.legends) {
            let name = json!(legend.name);
            writeln!(
                f,
                "c column {name} offset {offset} bits {}",
                Terminated(bits)
            )?;
            for (value, label) in legend.labels {
                writeln!(f, "c value {value} {}", json!(label))?;
            }
        }
        for clause in &self.clauses.list {
            writeln!(f, "{}", Terminated(clause))?;
        }
        Ok(())
    }
}

/// Literals with the 0 that ends a list.
struct Terminated<'a>(&'a [Lit]);

impl fmt::Display for Terminated<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for lit in self.0 {
            write!(f, "{} ", lit.to_dimacs())?;
        }
        f.write_str("0")
    }
}
