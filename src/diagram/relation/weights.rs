//! What a formula's file says beyond its tuples: the weights of values, and a multiplier.

use num_rational::BigRational;
use num_traits::One;

use super::{Exact, Relation};
use crate::base::error::{Error, Result};
use crate::base::fraction::exactly;
use crate::diagram::mdd::ValueWeights;

impl Relation {
    /// The weights that its file gives to values, as the `c p weight` lines of DIMACS do. They
    /// stay with their columns through all operations.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let formula = "p cnf 2 1\nc p weight 1 0.3 0\nc p weight -1 0.7 0\n1 2 0\n";
    /// let models = Relation::from_dimacs(formula, &Options::default())?;
    /// assert_eq!(models.mdd().weighted_count(&models.weights()).to_string(), "13/10");
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn weights(&self) -> ValueWeights {
        let mut weights = ValueWeights::default();
        for (position, column) in self.columns.iter().enumerate() {
            for (name, weight) in &column.weights {
                if let Some(value) = column.value_named(name) {
                    weights.set(position, value, weight.0.clone());
                }
            }
        }
        weights
    }

    /// What a count of its tuples has to be multiplied by. It is 1, unless a preprocessor has
    /// removed variables from a formula and left a line `c MUST MULTIPLY BY`. A projection has
    /// neither those variables nor a multiplier.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let formula = "p cnf 1 0\nc MUST MULTIPLY BY 2**4\n";
    /// let models = Relation::from_dimacs(formula, &Options::default())?;
    /// assert_eq!(models.multiplier().to_string(), "16");
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn multiplier(&self) -> BigRational {
        let stated = self.multiplier.as_ref();
        stated.map_or_else(BigRational::one, |it| it.0.clone())
    }

    pub(crate) fn multiplied_by(mut self, multiplier: Option<Exact>) -> Self {
        self.multiplier = multiplier.filter(|it| !it.0.is_one());
        self
    }

    /// Fails for an `operation` whose result would depend on the variables that are gone.
    pub(super) fn require_no_multiplier(&self, operation: &str) -> Result<()> {
        let Some(multiplier) = &self.multiplier else {
            return Ok(());
        };
        Err(Error::new(format!(
            "`{}` has a multiplier of {} for variables that were removed, and {operation} would \
             need them; project it on its columns first, or take the original formula",
            self.name,
            exactly(&multiplier.0)
        )))
    }
}
