//! The flags of `inspect` that print something about a relation's tuples.

use std::io;

use clap::{ArgGroup, Args};
use mddc::unstable::{Figures, Goal, Reply, parse_columns, parse_tuple, parse_weights};
use mddc::{Options, ValueWeights};

use crate::console::say;
use crate::exit::Exit;
use crate::flags::WeightFlags;

/// Without `--json`, at most one of these is asked.
#[derive(Args)]
#[command(group = ArgGroup::new("shares").multiple(true))]
pub struct Questions {
    /// Print whether the relation has this tuple, such as 3,Night,true
    #[arg(long, value_name = "TUPLE")]
    #[arg(allow_hyphen_values = true)]
    contains: Option<String>,
    /// Print the first N tuples as CSV
    #[arg(long, value_name = "N")]
    tuples: Option<usize>,
    /// Print N samples as CSV, uniform or in proportion to their weights
    #[arg(long, value_name = "N")]
    sample: Option<usize>,
    /// The seed of --sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    seed: u64,
    /// Print how many tuples have each value in each column, as CSV
    #[arg(long, group = "shares")]
    marginals: bool,
    /// Print the marginals with each value's probability
    #[arg(long, group = "shares")]
    probabilities: bool,
    /// Limit --marginals to these columns
    #[arg(long, value_name = "COLUMNS", requires = "shares")]
    of: Option<String>,
    /// Print the tuple of least weight; the weights are like 3,0,-1 or 'a=0.5,c=-1/3,shift:Night=5'
    #[arg(long, value_name = "WEIGHTS")]
    #[arg(allow_hyphen_values = true)]
    minimize: Option<String>,
    /// Print the tuple of greatest weight
    #[arg(long, value_name = "WEIGHTS", conflicts_with = "minimize")]
    #[arg(allow_hyphen_values = true)]
    maximize: Option<String>,
    /// Print the K best tuples by --minimize or --maximize, or else the K likeliest by the weights
    #[arg(long, value_name = "K")]
    best: Option<usize>,
    #[command(flatten)]
    pub weights: WeightFlags,
}

impl Questions {
    pub fn is_asked(&self) -> bool {
        self.asked() > 0
    }

    fn asked(&self) -> usize {
        let lists = [
            self.tuples.is_some(),
            self.sample.is_some(),
            self.contains.is_some(),
        ];
        let others = [
            self.has_marginals(),
            self.best.is_some() || self.objective().is_some(),
        ];
        lists
            .into_iter()
            .chain(others)
            .filter(|&is_asked| is_asked)
            .count()
    }

    fn has_marginals(&self) -> bool {
        self.marginals || self.probabilities
    }

    fn has_likeliest(&self) -> bool {
        self.best.is_some() && self.objective().is_none()
    }

    /// Whether some answer depends on the weights of values.
    pub fn takes_weights(&self) -> bool {
        self.sample.is_some() || self.has_marginals() || self.has_likeliest()
    }

    /// The flag, its argument, and what it asks for.
    fn objective(&self) -> Option<(&str, &str, Goal)> {
        let least = self
            .minimize
            .as_deref()
            .map(|it| ("--minimize", it, Goal::Least));
        least.or(self
            .maximize
            .as_deref()
            .map(|it| ("--maximize", it, Goal::Greatest)))
    }

    pub fn check_usage(&self, is_json: bool) -> Result<(), Exit> {
        let complaint = if self.asked() > 1 && !is_json {
            "one table cannot hold these answers; ask one question, or add --json"
        } else if self.has_likeliest() && !self.weights.are_given() {
            "--best needs --minimize, --maximize, --weighted or --weights"
        } else if self.weights.are_given() && !self.takes_weights() {
            "weights are for --sample, --marginals and --best; `mddc count` adds them up"
        } else {
            return Ok(());
        };
        Err(Exit::Usage(complaint.into()))
    }

    pub fn answer(
        &self,
        figures: &Figures,
        chances: Option<&ValueWeights>,
        is_json: bool,
        options: &Options,
    ) -> Result<(), Exit> {
        let heading = figures.heading();
        let mut reply = Reply::new(figures, figures.ask(options), is_json, io::stdout().lock());
        if let Some(line) = &self.contains {
            reply.contains(figures.contains(&parse_tuple(heading, line)?))?;
        }
        if let Some(count) = self.tuples {
            reply.tuples(count)?;
        }
        if let Some(count) = self.sample {
            reply.samples(count, self.seed, chances)?;
        }
        if self.has_marginals() {
            let all = 0..heading.columns().len();
            let columns = match &self.of {
                Some(list) => parse_columns(heading, "--of", list)?,
                None => all
                    .filter(|&it| Some(it) != figures.cost_column())
                    .collect(),
            };
            reply.marginals(&columns, chances, self.probabilities)?;
        }
        let count = self.best.unwrap_or(1);
        let best = match (self.objective(), self.best.and(chances)) {
            (Some((flag, list, goal)), _) => Some(reply.inquiry().best(
                &parse_weights(heading, flag, list)?,
                goal,
                count,
            )?),
            (None, Some(weights)) => Some(reply.inquiry().likeliest(weights, count)?),
            (None, None) => None,
        };
        if let Some(best) = best {
            if best.is_empty() && count > 0 {
                say("the relation has no tuple, so none is best");
            }
            reply.best(&best)?;
        }
        Ok(reply.finish()?)
    }
}
