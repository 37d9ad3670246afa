//! `mddc suggest`.

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use mddc::unstable::{Suggestion, suggest};
use serde_json::json;

use crate::console::{print, say, showing_progress};
use crate::exit::Exit;
use crate::flags::{ModelFlags, duration};

const EXAMPLE: &str = "\
Example:
  mddc suggest model.mzn data.dzn --measure --solver gecode";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Suggest {
    #[command(flatten)]
    model: ModelFlags,
    /// Solve with and without each candidate, and report the real gain
    #[arg(long)]
    measure: bool,
    /// The time for each solve of --measure
    #[arg(long, default_value = "10s", value_name = "DURATION", value_parser = duration)]
    #[arg(requires = "measure")]
    measure_limit: Duration,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Suggest {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let input = self.model.input();
        let options = self.model.options();
        let measure_limit = self.measure.then_some(self.measure_limit);
        let suggestions = showing_progress(&options.progress, || {
            suggest(&input, &options, measure_limit)
        })?;
        if self.json {
            let document = json!({"version": 1, "candidates": suggestions});
            print(format!("{document}\n"))?;
        } else {
            print(ranking(&suggestions))?;
            say(advice(&suggestions));
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn ranking(suggestions: &[Suggestion]) -> String {
    let blocks: Vec<String> = (1..)
        .zip(suggestions)
        .map(|(rank, suggestion)| format!("{rank}. {suggestion}"))
        .collect();
    blocks.join("\n")
}

/// What to do next.
fn advice(suggestions: &[Suggestion]) -> &'static str {
    match suggestions.first() {
        None => {
            "The model defines no predicate. \
             Move a group of constraints that recurs into one, and ask again."
        }
        Some(best) if best.good => {
            "\nMark the good ones `:: presolve(autotable)`, or compile with --auto."
        }
        Some(_) => "\nNo predicate looks worth tabling.",
    }
}
