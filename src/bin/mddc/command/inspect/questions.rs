//! The flags of `inspect` that print something about a relation's tuples.

use std::io;

use clap::Args;
use mddc::unstable::{
    Figures, parse_columns, parse_tuple, parse_weights, write_marginals, write_optimum,
};
use mddc::{Mdd, Optimum, Options, Relation};

use crate::console::{print, say};
use crate::exit::Exit;

/// At most one of these is asked.
#[derive(Args)]
pub struct Questions {
    /// Print whether the relation has this tuple, such as 3,Night,true
    #[arg(long, value_name = "TUPLE", group = "print")]
    #[arg(allow_hyphen_values = true)]
    contains: Option<String>,
    /// Print the first N tuples as CSV
    #[arg(long, value_name = "N", group = "print")]
    tuples: Option<usize>,
    /// Print N uniform samples as CSV
    #[arg(long, value_name = "N", group = "print")]
    sample: Option<usize>,
    /// The seed of --sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Print how many tuples have each value in each column, as CSV
    #[arg(long, group = "print")]
    marginals: bool,
    /// Limit --marginals to these columns
    #[arg(long, value_name = "COLUMNS", requires = "marginals")]
    of: Option<String>,
    /// Print the tuple of least weight; the weights are like 3,0,-1 or 'a=3,c=-1,shift:Night=5'
    #[arg(long, value_name = "WEIGHTS", group = "print")]
    #[arg(allow_hyphen_values = true)]
    minimize: Option<String>,
    /// Print the tuple of greatest weight
    #[arg(long, value_name = "WEIGHTS", group = "print")]
    #[arg(allow_hyphen_values = true)]
    maximize: Option<String>,
}

impl Questions {
    pub fn is_asked(&self) -> bool {
        let texts = [&self.contains, &self.minimize, &self.maximize];
        let lists = self.tuples.is_some() || self.sample.is_some() || self.marginals;
        lists || texts.into_iter().any(Option::is_some)
    }

    pub fn answer(&self, figures: &Figures, options: &Options) -> Result<(), Exit> {
        let heading = figures.heading();
        if let Some(line) = &self.contains {
            let tuple = parse_tuple(heading, line)?;
            print(format!("{}\n", figures.contains(&tuple)))?;
        }
        if let Some(count) = self.tuples {
            heading.write_csv(figures.tuples().take(count), io::stdout().lock())?;
        }
        if let Some(count) = self.sample {
            let samples = figures.samples(self.seed).take(count);
            heading.write_csv(samples, io::stdout().lock())?;
        }
        if self.marginals {
            let relation = &figures.relation;
            let columns = match &self.of {
                Some(list) => parse_columns(relation, "--of", list)?,
                None => (0..relation.columns().len()).collect(),
            };
            write_marginals(relation, &columns, io::stdout().lock())?;
        }
        if let Some(list) = &self.minimize {
            let weights = parse_weights(heading, "--minimize", list)?;
            print_optimum(heading, figures.optimum(Mdd::minimize, &weights, options)?)?;
        }
        if let Some(list) = &self.maximize {
            let weights = parse_weights(heading, "--maximize", list)?;
            print_optimum(heading, figures.optimum(Mdd::maximize, &weights, options)?)?;
        }
        Ok(())
    }
}

fn print_optimum(relation: &Relation, optimum: Option<Optimum>) -> Result<(), Exit> {
    if optimum.is_none() {
        say("the relation has no tuple, so none is best");
    }
    Ok(write_optimum(relation, optimum, io::stdout().lock())?)
}
