//! The flags that say how a relation is read, and take a part of it.

use clap::Args;
use mddc::Options;
use mddc::unstable::View;

const TABLES: &str = "Reading a table";
const HEADING: &str = "A part of the relation, taken in this order";

#[derive(Args)]
pub struct ViewFlags {
    /// The first line of a table names its columns, whatever it looks like
    #[arg(long, help_heading = TABLES)]
    header: bool,
    /// The first line of a table is a row; the columns are x1, x2 and so on
    #[arg(long, conflicts_with = "header", help_heading = TABLES)]
    no_header: bool,
    /// Declare a column's values, such as n=1..9, or its names in an enum's order, such as
    /// shift=Day,Night,Off
    #[arg(long, value_name = "COLUMN=VALUES", help_heading = HEADING)]
    values: Vec<String>,
    /// Keep the tuples that meet conditions, such as 's[1]=Day,Night', 'n=2..4,price<=600',
    /// 'a+2*b>c' or 'sum(s:Off)>=3'
    #[arg(long, value_name = "CONDITIONS", help_heading = HEADING)]
    #[arg(allow_hyphen_values = true)]
    given: Vec<String>,
    /// Keep these columns, such as b,a or 's[1..7]'
    #[arg(long, value_name = "COLUMNS", help_heading = HEADING)]
    project: Vec<String>,
    /// Give a column or an array another name
    #[arg(long, value_name = "OLD=NEW", help_heading = HEADING)]
    rename: Vec<String>,
}

impl ViewFlags {
    pub fn apply(&self, options: &mut Options) {
        options.header = (self.header || self.no_header).then_some(self.header);
    }

    pub fn view(&self) -> View {
        View {
            values: self.values.clone(),
            given: self.given.clone(),
            project: self.project.clone(),
            rename: self.rename.clone(),
        }
    }
}
