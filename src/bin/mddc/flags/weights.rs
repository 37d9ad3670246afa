//! The flags that give weights to values.

use clap::Args;
use mddc::unstable::parse_value_weights;
use mddc::{Relation, ValueWeights};

use crate::console::say;
use crate::exit::Exit;

const HEADING: &str = "Weights, of which a tuple has the product";

#[derive(Args)]
pub struct WeightFlags {
    /// Use the weights that the file gives, as in the `c p weight` lines of DIMACS
    #[arg(long, help_heading = HEADING)]
    weighted: bool,
    /// Use these weights too, such as 's:Night=0.2,lamp:true=1/3'; any other value weighs 1
    #[arg(long, value_name = "COLUMN:VALUE=WEIGHT", help_heading = HEADING)]
    weights: Vec<String>,
}

impl WeightFlags {
    pub fn are_given(&self) -> bool {
        self.weighted || !self.weights.is_empty()
    }

    /// The weights for `part`, if any are asked for. It warns of those that go unused, given the
    /// number of columns that had weights before the part was taken.
    pub fn weights(&self, part: &Relation, weighed: usize) -> Result<Option<ValueWeights>, Exit> {
        let name = part.name();
        if !self.are_given() {
            if part.weights().columns() > 0 {
                say(format_args!(
                    "warning: the weights in `{name}` are ignored; --weighted uses them"
                ));
            }
            return Ok(None);
        }
        let weights = parse_value_weights(part, &self.weights)?;
        if part.weights().columns() < weighed {
            say("warning: the weights of the columns that --project drops are ignored");
        } else if weights.columns() == 0 {
            say(format_args!(
                "warning: `{name}` has no weights, so each tuple weighs 1; --weights gives some"
            ));
        }
        Ok(Some(weights))
    }
}
