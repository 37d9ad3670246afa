//! `mddc inspect`.

mod questions;
mod save_all;
mod select;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::{Figures, RuleWidths, Subjects};
use mddc::{Error, Input, Options};
use serde_json::json;

use crate::console::{print, say, showing_progress, warn};
use crate::exit::Exit;
use crate::flags::{ModelFlags, RELATION_FILES, ViewFlags};
use crate::outputs::{is_standard_output, protect, write};
use questions::Questions;
use select::{Wanted, select};

const EXAMPLES: &str = "\
Examples:
  mddc inspect model.mzn data.dzn --json
  mddc inspect model.mzn data.dzn --relation row --sample 10 --seed 7
  mddc inspect model.mzn data.dzn --whole --sample 10
  mddc inspect model.mzn data.dzn --rules
  mddc inspect problem.fzn --svg diagram.svg --save relation.json
  mddc inspect model.mzn data.dzn --save-all relations
  mddc inspect formula.cnf --weighted --sample 10 --marginals --best 3 --json
  mddc inspect relation.json --contains Day,Night,Off
  mddc inspect relation.json --given 's[1]=Night' --marginals --of 's[20]'";

#[derive(Args)]
#[command(after_help = EXAMPLES, next_help_heading = "Inspecting")]
#[command(mut_arg("files", |files| files.help(RELATION_FILES)))]
pub struct Inspect {
    /// Take a model's solutions as one relation, in the place of its predicates'
    #[arg(long, conflicts_with_all = ["predicates", "strategy"])]
    whole: bool,
    /// Only this relation: a predicate's name, or a number or a title such as 'row(n=3)' from the listing
    #[arg(long, value_name = "NAME|NUMBER")]
    relation: Option<String>,
    /// Print the figures as JSON, or else the answers to the questions below, several at once
    #[arg(long)]
    json: bool,
    /// Show what the rules of each line add to the diagram's width; this does not build the relation
    #[arg(long, conflicts_with_all = ["dot", "svg", "dimacs", "save", "save_all"])]
    rules: bool,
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
    /// Write each relation into this folder, named by its predicate and its fixed arguments
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    save_all: Option<PathBuf>,
    #[command(flatten)]
    questions: Questions,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten, next_help_heading = None)]
    model: ModelFlags,
}

impl Inspect {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let input = self.model.input();
        let mut options = self.model.options();
        self.view.apply(&mut options);
        self.questions.check_usage(self.json)?;
        protect(&input.files, &self.files())?;
        let mut subjects = showing_progress(&options.progress, || self.find(&input, &options))?;
        // Only now are the included files known.
        protect(&subjects.inputs, &self.files())?;
        warn(&subjects.warnings);
        let numbers = select(&mut subjects, self.relation.as_deref(), self.wanted())?;
        if self.rules {
            return self.show_rules(&subjects, &numbers, &options);
        }
        let saved = self.prepare_folder(&subjects)?;

        // The CNF of the constraints needs no diagram. That of a part of the relation does.
        if let Some(path) = &self.dimacs
            && self.view.view().is_plain()
        {
            write(path, &subjects.all[0].dimacs(&options)?)?;
            if !self.asks_about_diagram() {
                return Ok(ExitCode::SUCCESS);
            }
        }

        let mut built = showing_progress(&options.progress, || subjects.build(&options))?;
        for (figures, saved) in built.iter_mut().zip(&saved) {
            let Ok(figures) = figures else {
                continue;
            };
            warn(figures.warning.as_slice());
            let weighed = figures.heading().weights().columns();
            showing_progress(&options.progress, || {
                figures.narrow(&self.view.view(), &options)
            })?;
            if self.shows_count() {
                // It is worked out here, within the limits, and then remembered.
                figures.ask(&options).tuples_in_all()?;
            }
            self.write_files(figures, &options)?;
            if let Some(path) = saved {
                write(path, &figures.to_saved())?;
            }
            self.answer(figures, weighed, &options)?;
        }
        if self.shows_json() {
            print(figures_as_json(&built))?;
        } else if !self.is_standard_output_taken() {
            print(figures_as_text(&numbers, &built))?;
        }
        Ok(report_failures(&built))
    }

    fn show_rules(
        &self,
        subjects: &Subjects,
        numbers: &[usize],
        options: &Options,
    ) -> Result<ExitCode, Exit> {
        if self.questions.is_asked() || !self.view.view().is_plain() {
            return Err(Exit::Usage(
                "--rules builds no relation to ask about; run the two apart".into(),
            ));
        }
        let measure = || {
            subjects
                .all
                .iter()
                .map(|it| it.rule_widths(options))
                .collect()
        };
        let widths: Result<Vec<RuleWidths>, Error> = showing_progress(&options.progress, measure);
        if self.json {
            let relations = Vec::from_iter(widths?.iter().map(RuleWidths::to_json));
            print(format!(
                "{}\n",
                json!({"version": 1, "relations": relations})
            ))?;
        } else {
            let numbered = numbers.iter().zip(widths?);
            let blocks = numbered.map(|(number, it)| format!("{number}. {}", it.to_text()));
            print(Vec::from_iter(blocks).join("\n"))?;
        }
        Ok(ExitCode::SUCCESS)
    }

    fn files(&self) -> [&Option<PathBuf>; 4] {
        [&self.dot, &self.svg, &self.save, &self.dimacs]
    }

    fn find(&self, input: &Input, options: &Options) -> Result<Subjects, Error> {
        if self.whole {
            Subjects::whole(input, &self.view.view(), options)
        } else {
            Subjects::of(input, &self.view.view(), options)
        }
    }

    /// The file that `--save-all` writes for each relation.
    fn prepare_folder(&self, subjects: &Subjects) -> Result<Vec<Option<PathBuf>>, Exit> {
        let Some(folder) = &self.save_all else {
            return Ok(vec![None; subjects.all.len()]);
        };
        let paths = save_all::paths(folder, &subjects.all);
        for path in &paths {
            protect(&subjects.inputs, &[&self.files()[..], &[path]].concat())?;
        }
        save_all::make_folder(folder)?;
        Ok(paths)
    }

    /// `weighed` is the number of columns that had weights before a part was taken.
    fn answer(&self, figures: &Figures, weighed: usize, options: &Options) -> Result<(), Exit> {
        let questions = &self.questions;
        if !questions.is_asked() {
            return Ok(());
        }
        let chances = match questions.takes_weights() {
            true => questions.weights.weights(figures.heading(), weighed)?,
            false => None,
        };
        questions.answer(figures, chances.as_ref(), self.json, options)
    }

    /// Whether a flag asks for something that takes the built relation.
    fn asks_about_diagram(&self) -> bool {
        let writes_diagram = self.dot.is_some() || self.svg.is_some() || self.save.is_some();
        writes_diagram || self.save_all.is_some() || self.json || self.questions.is_asked()
    }

    fn shows_json(&self) -> bool {
        self.json && !self.questions.is_asked()
    }

    fn shows_count(&self) -> bool {
        self.shows_json()
            || self.dot.is_some()
            || self.svg.is_some()
            || !self.is_standard_output_taken()
    }

    fn wanted(&self) -> Wanted {
        let writes_files = self.files().into_iter().any(Option::is_some);
        let takes_part = !self.view.view().is_plain() && self.save_all.is_none();
        if writes_files || self.questions.is_asked() || takes_part {
            Wanted::One
        } else {
            Wanted::Any
        }
    }

    fn is_standard_output_taken(&self) -> bool {
        let mut paths = self.files().into_iter().flatten();
        self.questions.is_asked() || paths.any(|path| is_standard_output(path))
    }

    fn write_files(&self, figures: &Figures, options: &Options) -> Result<(), Exit> {
        let relation = &figures.relation;
        if let Some(path) = &self.dot {
            write(path, &relation.to_dot())?;
        }
        if let Some(path) = &self.svg {
            write(path, &relation.to_svg())?;
        }
        if let Some(path) = &self.save {
            write(path, &figures.to_saved())?;
        }
        if let Some(path) = &self.dimacs
            && !self.view.view().is_plain()
        {
            write(path, &figures.to_plain(options)?.to_dimacs(options)?)?;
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
