//! `mddc solve --auto -- -c`: MiniZinc writes all that it would, but the FlatZinc is tabled first.

use std::path::PathBuf;

use super::backend::Backend;
use super::locate;
use super::model::Model;
use super::rewrite::pass;
use super::solve::{Solved, Wishes};
use super::summary::{self, Places};
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::base::options::Options;
use crate::base::threads;
use crate::driver::solve::arguments::Flag;
use crate::driver::solve::attend;
use crate::driver::solve::invocation::Invocation;
use crate::flat::Outcome;
use crate::minizinc::flatzinc::json;
use crate::minizinc::source::load::named::FileKind;
use crate::minizinc::target::Target;

/// The flags that ask for a file which names each constraint by its number.
const PATHS_FLAGS: [&str; 3] = [
    "--output-paths",
    "--output-paths-to-file",
    "--output-paths-to-stdout",
];

/// FlatZinc that is still to be written.
pub struct Unwritten {
    /// `-` is standard output.
    pub path: PathBuf,
    /// The model.
    pub text: String,
}

impl Backend {
    pub(super) fn compile_only(
        &self,
        model: &Model<'_>,
        options: &Options,
        wishes: Wishes,
    ) -> Result<Solved> {
        let options = &self.named(options);
        let scratch = Scratch::new()?;
        let plain = scratch.path().join("model.fzn");
        let mut flatten = model.command_with(options, &|flag| !names_destination(flag));
        flatten.arg("--fzn").arg(&plain);
        let (code, target) = std::thread::scope(|scope| {
            let learning = threads::spawn(scope, || Target::of(&self.0, options));
            (attend(flatten, model.manner()), threads::join(learning))
        });
        let mut solved = Solved::with_code(code?);
        // With a flag such as `--model-check-only`, MiniZinc writes nothing.
        if solved.code != 0 || !plain.exists() {
            return Ok(solved);
        }

        let text = std::fs::read_to_string(&plain)?;
        let wants_paths = PATHS_FLAGS.iter().any(|flag| model.invocation.has(flag));
        let outcome = match self.why_left_alone() {
            Some(reason) => Outcome::untouched(reason),
            None if wants_paths => Outcome::untouched("the file of paths has to fit them"),
            None => pass("the FlatZinc".as_ref(), &text, options, || target)
                .unwrap_or_else(Outcome::untouched),
        };
        let places = match wishes.findings {
            true => locate::in_model(model, &outcome.findings, options),
            false => Places::default(),
        };
        solved.findings = summary::findings(&outcome.findings, &places);
        solved.warnings = outcome.warnings;
        solved.flatzinc = Some(Unwritten {
            path: destination(model.invocation, json::is_json(&text)),
            text: outcome.text.unwrap_or(text),
        });
        Ok(solved)
    }
}

fn names_destination(flag: &Flag) -> bool {
    flag.is("--fzn") || flag.is("-o") || flag.is("--output-fzn-to-stdout")
}

/// Where MiniZinc would write the FlatZinc.
fn destination(invocation: &Invocation, is_json: bool) -> PathBuf {
    if invocation.has("--output-fzn-to-stdout") {
        return "-".into();
    }
    let last = |is_it: &dyn Fn(&Flag) -> bool| {
        let flag = invocation.flags.iter().rfind(|flag| is_it(flag))?;
        flag.resolved()
    };
    if let Some(path) = last(&names_destination) {
        return path.into();
    }
    let files = &invocation.input.files;
    let is_model = |it: &&PathBuf| FileKind::of(it) == Some(FileKind::Model);
    let model = files.iter().find(is_model).or(files.first());
    let beside = model.map(|model| model.with_extension("").into_os_string());
    let base = last(&|flag| flag.is("--output-base")).or(beside);
    let mut path = base.unwrap_or_default();
    path.push(if is_json { ".fzn.json" } else { ".fzn" });
    path.into()
}
