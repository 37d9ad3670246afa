//! `mddc suggest`.

use std::process::ExitCode;
use std::time::Duration;

use clap::Args;
use mddc::unstable::auto::{self, Blocks, Finding};
use mddc::unstable::{Suggestion, suggest};
use mddc::{Input, Options};
use serde_json::json;

use crate::console::{print, say, showing_progress, warn};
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
        let (findings, blocks) = showing_progress(&options.progress, || {
            findings(input, &options, &suggestions)
        });
        if self.json {
            let mut document =
                json!({"version": 1, "candidates": suggestions, "constraints": findings});
            if let Some(blocks) = blocks {
                document["optimiser"] = json!(blocks);
            }
            print(format!("{document}\n"))?;
        } else {
            print(ranking(&suggestions))?;
            print(listing(&findings, suggestions.is_empty()))?;
            say(advice(&suggestions, &findings));
            if let Some(blocks) = blocks {
                print(format!("\n{blocks}\n"))?;
                if blocks.is_usable() {
                    say("`mddc solve --auto` optimises over these blocks, if their diagrams fit.");
                }
            }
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

/// What `solve --auto` would table, and take as blocks. Where that cannot be told, the predicates'
/// ratings still stand.
fn findings(
    input: Input,
    options: &Options,
    suggestions: &[Suggestion],
) -> (Vec<Finding>, Option<Blocks>) {
    if !options.predicates.is_empty() {
        return (Vec::new(), None);
    }
    let too_large = Vec::from_iter(suggestions.iter().filter_map(Suggestion::too_large));
    match auto::findings(input, options, &too_large) {
        Ok(presolved) => {
            warn(&presolved.warnings);
            (presolved.findings, presolved.blocks)
        }
        Err(error) => {
            warn(&[format!("only predicates were looked at: {error}")]);
            (Vec::new(), None)
        }
    }
}

fn listing(findings: &[Finding], is_first: bool) -> String {
    if findings.is_empty() {
        return String::new();
    }
    let mut text = if is_first { "" } else { "\n" }.to_owned();
    text += "Constraints that are worth tabling:\n";
    for finding in findings {
        text += &format!("   {finding}\n");
    }
    text
}

/// What to do next.
fn advice(suggestions: &[Suggestion], findings: &[Finding]) -> &'static str {
    let has_good_predicate = suggestions.first().is_some_and(|best| best.good);
    match (has_good_predicate, findings.is_empty()) {
        (true, true) => "\nMark the good ones `:: presolve(autotable)`, or compile with --auto.",
        (true, false) => {
            "\nRun `mddc solve --auto`, or mark the good predicates `:: presolve(autotable)`."
        }
        (false, false) => "\n`mddc solve --auto` tables them, and the model stays as it is.",
        (false, true) if suggestions.is_empty() => {
            "Nothing looks worth tabling for this solver, and the model defines no predicate."
        }
        (false, true) => "\nNothing looks worth tabling.",
    }
}
