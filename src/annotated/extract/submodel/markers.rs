//! Reads the markers of `encodings/submodel.mzn` out of a batch's FlatZinc.

use rustc_hash::FxHashMap;

use crate::base::budget::Stop;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat};

/// A batch's FlatZinc, with the markers taken out.
pub(super) struct Marked<'a> {
    pub constraints: Vec<&'a Constraint>,
    pub submodels: Vec<Marks>,
}

/// What the markers say about one submodel.
#[derive(Clone, Default)]
pub(super) struct Marks {
    /// Its truth, and then its columns.
    values: Vec<Expr>,
    /// For some of its variables, the names of the values in their domains.
    names: FxHashMap<usize, Vec<String>>,
}

impl<'a> Marked<'a> {
    pub fn read(flat: &'a Flat, count: usize, prefix: &str) -> Result<Self, Stop> {
        let mut constraints = Vec::new();
        let mut submodels = vec![Marks::default(); count];
        for constraint in &flat.constraints {
            match (constraint.name.strip_prefix(prefix), &constraint.args[..]) {
                (Some("submodel"), [Expr::Int(number), holds, columns]) => {
                    let values = [std::slice::from_ref(holds), columns.items()].concat();
                    submodels[*number as usize].values = values;
                }
                (Some("names"), [Expr::Int(number), Expr::Int(variable), Expr::Text(lines)]) => {
                    let names = lines.lines().map(str::to_owned).collect();
                    submodels[*number as usize]
                        .names
                        .insert(*variable as usize, names);
                }
                _ => constraints.push(constraint),
            }
        }
        if submodels.iter().any(|marks| marks.values.is_empty()) {
            return Err(Stop::unsupported(
                "MiniZinc's FlatZinc does not show its columns; try another version of MiniZinc",
            ));
        }
        Ok(Self {
            constraints,
            submodels,
        })
    }
}

impl Marks {
    /// The truth and the columns together.
    pub fn values(&self) -> &[Expr] {
        &self.values
    }

    /// The relation is where this is true.
    pub fn holds(&self) -> &Expr {
        &self.values[0]
    }

    pub fn columns(&self) -> &[Expr] {
        &self.values[1..]
    }

    /// The names of a variable's values, or none if they were not asked for.
    pub fn names(&self, variable: usize) -> &[String] {
        self.names.get(&variable).map_or(&[], Vec::as_slice)
    }
}
