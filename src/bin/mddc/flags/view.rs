//! The flags that take a part of a relation.

use clap::Args;
use mddc::unstable::View;

const HEADING: &str = "A part of the relation, taken in this order";

#[derive(Args)]
pub struct ViewFlags {
    /// Declare a column's values, such as n=1..9, or its names in an enum's order, such as
    /// shift=Day,Night,Off
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = HEADING)]
    values: Vec<String>,
    /// Keep the tuples that have these values, such as 's[1]=Day,Night' or 's[1..5]=Off,n=2..4'
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = HEADING)]
    given: Vec<String>,
    /// Keep these columns, such as b,a or 's[1..7]'
    #[arg(long, value_name = "COLUMNS", help_heading = HEADING)]
    project: Vec<String>,
    /// Give a column or an array another name
    #[arg(long, value_name = "OLD=NEW", help_heading = HEADING)]
    rename: Vec<String>,
}

impl ViewFlags {
    pub fn view(&self) -> View {
        View {
            values: self.values.clone(),
            given: self.given.clone(),
            project: self.project.clone(),
            rename: self.rename.clone(),
        }
    }
}
