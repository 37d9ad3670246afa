//! Relations as things to study: found in a model, a FlatZinc file or a saved diagram, and built
//! when they are needed.

mod figures;
mod subjects;

use std::path::Path;

use crate::base::error::Result;
use crate::options::{Input, Options};
use crate::relation::Relation;
pub use figures::Figures;
pub use subjects::{Subject, Subjects};

impl Relation {
    /// The relations of a model's annotated predicates, in the order of the text. This runs
    /// MiniZinc.
    ///
    /// # Errors
    ///
    /// The input has a fault, or a relation cannot be built within the limits.
    pub fn from_model(input: &Input, options: &Options) -> Result<Vec<Self>> {
        let built = Subjects::of_model(input, options)?.build(options)?;
        built
            .into_iter()
            .map(|figures| Ok(figures?.relation))
            .collect()
    }

    /// The values of a FlatZinc problem's output variables over all its solutions. This needs no
    /// MiniZinc.
    ///
    /// ```
    /// let flatzinc = "var 2..9: p; var 2..9: q; var 1..12: n :: output_var;
    ///     constraint int_times(p, q, n); solve satisfy;";
    /// let composite = mddc::Relation::from_flatzinc(flatzinc, &mddc::Options::default())?;
    /// assert_eq!(composite.mdd().tuples().flatten().collect::<Vec<_>>(), [4, 6, 8, 9, 10, 12]);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text has a fault or an unknown constraint, or the relation cannot be built within the
    /// limits.
    pub fn from_flatzinc(text: &str, options: &Options) -> Result<Self> {
        let subjects = Subjects::of_flatzinc(Path::new("FlatZinc"), text, options)?;
        let figures = subjects.build(options)?.swap_remove(0)?;
        Ok(figures.relation)
    }
}
