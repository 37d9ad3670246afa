//! `mddc inspect`.

mod select;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::{Figures, Subjects, parse_tuple, picture, write_csv};
use mddc::{Error, Relation};
use serde_json::json;

use crate::console::{print, say, showing_progress, warn};
use crate::exit::Exit;
use crate::flags::ModelFlags;
use crate::outputs::{is_standard_output, protect, write};
use select::{Wanted, select};

const EXAMPLES: &str = "\
Examples:
  mddc inspect model.mzn data.dzn --json
  mddc inspect model.mzn data.dzn --relation row --sample 10 --seed 7
  mddc inspect problem.fzn --svg diagram.svg --save relation.json
  mddc inspect relation.json --contains Day,Night,Off";

#[derive(Args)]
#[command(after_help = EXAMPLES, next_help_heading = "Inspecting")]
pub struct Inspect {
    /// Only this relation: a predicate's name, or a number from the listing
    #[arg(long, value_name = "NAME|NUMBER")]
    relation: Option<String>,
    /// Print the figures as JSON
    #[arg(long, group = "print")]
    json: bool,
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
    /// Write a picture for Graphviz; - is standard output, here and below
    #[arg(long, value_name = "FILE.dot", value_hint = ValueHint::FilePath)]
    dot: Option<PathBuf>,
    /// Write a picture
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    svg: Option<PathBuf>,
    /// Write the CNF, with its projection set; this does not build the relation
    #[arg(long, value_name = "FILE.cnf", value_hint = ValueHint::FilePath)]
    dimacs: Option<PathBuf>,
    /// Write the relation as JSON, which `mddc inspect` and the library read back
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    save: Option<PathBuf>,
    #[command(flatten, next_help_heading = None)]
    model: ModelFlags,
}

impl Inspect {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let input = self.model.input();
        let options = self.model.options();
        protect(&input.files, &self.files())?;
        let mut subjects = showing_progress(&options.progress, || Subjects::of(&input, &options))?;
        // Only now are the included files known.
        protect(&subjects.inputs, &self.files())?;
        warn(&subjects.warnings);
        let numbers = select(&mut subjects, self.relation.as_deref(), self.wanted())?;

        if let Some(path) = &self.dimacs {
            write(path, &subjects.all[0].dimacs(&options)?)?;
            if !self.asks_about_diagram() {
                return Ok(ExitCode::SUCCESS);
            }
        }

        let built = showing_progress(&options.progress, || subjects.build(&options))?;
        for figures in built.iter().flatten() {
            self.write_files(&figures.relation)?;
            self.print_tuples(&figures.relation)?;
        }
        if self.json {
            print(figures_as_json(&built))?;
        } else if !self.is_standard_output_taken() {
            print(figures_as_text(&numbers, &built))?;
        }
        Ok(report_failures(&built))
    }

    fn files(&self) -> [&Option<PathBuf>; 4] {
        [&self.dot, &self.svg, &self.save, &self.dimacs]
    }

    fn asks_about_tuples(&self) -> bool {
        self.contains.is_some() || self.tuples.is_some() || self.sample.is_some()
    }

    /// Whether a flag asks for something that takes the built relation.
    fn asks_about_diagram(&self) -> bool {
        let writes_diagram = self.dot.is_some() || self.svg.is_some() || self.save.is_some();
        writes_diagram || self.json || self.asks_about_tuples()
    }

    fn wanted(&self) -> Wanted {
        let writes_files = self.files().into_iter().any(Option::is_some);
        if writes_files || self.asks_about_tuples() {
            Wanted::One
        } else {
            Wanted::Any
        }
    }

    fn is_standard_output_taken(&self) -> bool {
        let mut paths = self.files().into_iter().flatten();
        self.asks_about_tuples() || paths.any(|path| is_standard_output(path))
    }

    fn write_files(&self, relation: &Relation) -> Result<(), Exit> {
        if let Some(path) = &self.dot {
            write(path, &picture::dot(relation))?;
        }
        if let Some(path) = &self.svg {
            write(path, &picture::svg(relation))?;
        }
        if let Some(path) = &self.save {
            write(path, &relation.to_json())?;
        }
        Ok(())
    }

    fn print_tuples(&self, relation: &Relation) -> Result<(), Exit> {
        let mdd = relation.mdd();
        if let Some(line) = &self.contains {
            let tuple = parse_tuple(relation, line)?;
            print(format!("{}\n", mdd.contains(&tuple)))?;
        }
        if let Some(count) = self.tuples {
            write_csv(relation, mdd.tuples().take(count), io::stdout().lock())?;
        }
        if let Some(count) = self.sample {
            let samples = mdd.samples(self.seed).take(count);
            write_csv(relation, samples, io::stdout().lock())?;
        }
        Ok(())
    }
}

fn figures_as_json(built: &[Result<Figures, Error>]) -> String {
    let relations: Vec<_> = built.iter().flatten().map(Figures::to_json).collect();
    format!("{}\n", json!({"version": 1, "relations": relations}))
}

fn figures_as_text(numbers: &[usize], built: &[Result<Figures, Error>]) -> String {
    let mut blocks = Vec::new();
    for (number, figures) in numbers.iter().zip(built) {
        if let Ok(figures) = figures {
            blocks.push(format!("{number}. {figures}"));
        }
    }
    blocks.join("\n")
}

/// Prints why each relation that was not built failed, and returns the exit code.
fn report_failures(built: &[Result<Figures, Error>]) -> ExitCode {
    let mut code = ExitCode::SUCCESS;
    for error in built.iter().filter_map(|figures| figures.as_ref().err()) {
        say(format_args!("error: {error}"));
        code = ExitCode::FAILURE;
    }
    code
}
