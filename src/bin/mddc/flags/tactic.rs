//! The flags that say how much is tabled in a model without annotations.

use clap::Args;
use mddc::unstable::auto::Tactic;

#[derive(Args)]
pub struct TacticFlags {
    /// As --auto, but solve the original and a boldly tabled model side by side
    #[arg(long)]
    race: bool,
    /// As --auto, but table all that may pay; this is the tabled model of --race
    #[arg(long, conflicts_with = "race")]
    bold: bool,
}

impl TacticFlags {
    pub fn tactic(&self) -> Tactic {
        match (self.race, self.bold) {
            (true, _) => Tactic::Race,
            (_, true) => Tactic::Bold,
            _ => Tactic::Cautious,
        }
    }

    /// Either flag goes for `--auto` too.
    pub fn is_given(&self) -> bool {
        self.race || self.bold
    }
}
