//! `mddc MODEL`, without the name of a command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::summary_lines;
use mddc::{Compiled, Input, Options, Report, Status};

use crate::console::{print, say, showing_progress, warn};
use crate::exit::Exit;
use crate::flags::ModelFlags;
use crate::outputs::{protect, write};

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub model: ModelFlags,
    /// Where to write the model [default: standard output]
    #[arg(short, long, value_name = "OUT.mzn", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Where to write the report on each relation
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
    /// Also table what has no annotation: with `solve` any constraints for which it pays, and
    /// otherwise the predicates that `mddc suggest` calls good
    #[arg(long)]
    auto: bool,
    /// Write a diagram as a call of the standard `mdd` global, whatever the solver has
    #[arg(long)]
    standard_mdd: bool,
    /// Table even what is expected to lose; if a predicate keeps its body, write no model and exit
    /// with 3
    #[arg(long)]
    strict: bool,
    /// Print no summary lines and no progress
    #[arg(short, long)]
    pub quiet: bool,
}

impl Compile {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let compiled = self.compile(&self.model.input(), &self.options())?;
        if self.output.is_none() {
            print(compiled.model)?;
        }
        Ok(ExitCode::SUCCESS)
    }

    pub fn options(&self) -> Options {
        let mut options = self.model.options();
        options.auto = self.auto;
        options.insist = self.strict;
        options.standard_mdd = self.standard_mdd;
        options
    }

    /// Refuses to write over any of `inputs`.
    pub fn protect(&self, inputs: &[PathBuf]) -> Result<(), Exit> {
        protect(inputs, &[&self.output, &self.report])
    }

    /// Compiles, and writes the files that are asked for.
    pub fn compile(&self, input: &Input, options: &Options) -> Result<Compiled, Exit> {
        self.protect(&input.files)?;
        let compiled = self.watching(options, || mddc::compile(input, options))?;
        self.finish(&compiled)?;
        Ok(compiled)
    }

    /// Does `work`, and shows its progress unless that is not wanted.
    pub fn watching<T>(&self, options: &Options, work: impl FnOnce() -> T) -> T {
        match self.quiet {
            true => work(),
            false => showing_progress(&options.progress, work),
        }
    }

    /// Tells what has been compiled, and writes the files that are asked for.
    pub fn finish(&self, compiled: &Compiled) -> Result<(), Exit> {
        // Only now are the included files known.
        self.protect(&compiled.inputs)?;

        if !self.quiet {
            summarise(&compiled.report);
        }
        warn(&compiled.warnings);
        if let Some(path) = &self.report {
            write(path, &compiled.report.to_json())?;
        }
        if self.strict {
            require_all_tabled(&compiled.report)?;
        }
        if let Some(path) = &self.output {
            write(path, &compiled.model)?;
        }
        Ok(())
    }
}

/// Prints what became of each predicate.
pub fn summarise(report: &Report) {
    for line in summary_lines(report) {
        say(line);
    }
}

fn require_all_tabled(report: &Report) -> Result<(), Exit> {
    let kept = report
        .relations
        .iter()
        .filter(|relation| relation.status == Status::Kept)
        .count();
    if kept > 0 {
        return Err(Exit::Kept(kept));
    }
    Ok(())
}
