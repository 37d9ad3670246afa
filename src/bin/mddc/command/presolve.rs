//! `mddc presolve`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::Invocation;
use mddc::unstable::auto::{self, Lines, Prepared, Presolved};
use mddc::{Compiled, Input, Options};

use super::compile::summarise;
use crate::console::{print, say, showing_progress, warn};
use crate::exit::Exit;
use crate::flags::ModelFlags;
use crate::outputs::{is_standard_output, protect, write};

const EXAMPLES: &str = "\
Examples:
  mddc presolve model.mzn data.dzn --solver gecode -o out.fzn
  fzn-gecode out.fzn | minizinc --ozn-file out.ozn
  mddc presolve model.fzn --solver chuffed -o out.fzn --report report.json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Presolve {
    #[command(flatten)]
    model: ModelFlags,
    /// Where to write the FlatZinc; a model's .ozn goes beside it [default: standard output]
    #[arg(short, long, value_name = "OUT.fzn", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Where to write the report on what was tabled
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    report: Option<PathBuf>,
    /// Table all that may pay, as `solve --race` does for its tabled model
    #[arg(long)]
    bold: bool,
    /// Print no summary lines and no progress
    #[arg(short, long)]
    quiet: bool,
}

impl Presolve {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.model.options();
        options.bold = self.bold;
        let input = self.model.input();
        let first = input.files[0].clone();
        let invocation = Invocation::sort(input, &[], &mut options)?;
        if invocation.flatzinc().is_some() {
            require_alone(&invocation.input)?;
            protect(&invocation.input.files, &[&self.output, &self.report])?;
            let presolved =
                self.watching(&options, || auto::presolve_flatzinc(&first, &options))?;
            return self.finish(&first, None, presolved);
        }

        let outputs = [&self.output, &self.output_model(), &self.report];
        protect(&invocation.input.files, &outputs)?;
        let Prepared { compiled, inputs } =
            self.watching(&options, || auto::prepare(&invocation.input, &options))?;
        // Only now are the included files known.
        protect(&inputs, &outputs)?;
        let lines = match self.quiet && self.report.is_none() {
            true => Lines::NotWanted,
            false => Lines::Wanted,
        };
        let presolved = self.watching(&options, || {
            auto::presolve_model(&invocation, compiled.as_ref(), &options, lines)
        })?;
        self.finish(&first, compiled, presolved)
    }

    fn watching<T>(&self, options: &Options, work: impl FnOnce() -> T) -> T {
        match self.quiet {
            true => work(),
            false => showing_progress(&options.progress, work),
        }
    }

    /// Where the `.ozn` goes.
    fn output_model(&self) -> Option<PathBuf> {
        let output = self
            .output
            .as_ref()
            .filter(|path| !is_standard_output(path))?;
        let is_device = output.metadata().is_ok_and(|metadata| !metadata.is_file());
        (!is_device).then(|| output.with_extension("ozn"))
    }

    fn finish(
        &self,
        input: &Path,
        compiled: Option<Compiled>,
        presolved: Presolved,
    ) -> Result<ExitCode, Exit> {
        if let Some(compiled) = &compiled {
            if !self.quiet {
                summarise(&compiled.report);
            }
            warn(&compiled.warnings);
        }
        if !self.quiet {
            for finding in &presolved.findings {
                say(finding);
            }
            let has_relations = compiled
                .iter()
                .any(|compiled| !compiled.report.relations.is_empty());
            if presolved.findings.is_empty() && presolved.warnings.is_empty() && !has_relations {
                say(
                    "Nothing looks worth tabling for this solver, so the constraints stay as \
                     they are.",
                );
            }
        }
        warn(&presolved.warnings);
        if let Some(path) = &self.report {
            write(
                path,
                &auto::report(compiled.as_ref(), &presolved.findings, input).to_json(),
            )?;
        }
        if let Some((path, text)) = self.output_model().zip(presolved.output_model) {
            write(&path, &text)?;
        }
        match &self.output {
            Some(path) => write(path, &presolved.flatzinc)?,
            None => print(presolved.flatzinc)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// Refuses any file or data beside FlatZinc.
pub fn require_alone(input: &Input) -> Result<(), Exit> {
    if input.files.len() > 1 || !input.assignments.is_empty() || !input.json.is_empty() {
        let message = "FlatZinc has its data already; give it alone";
        return Err(Exit::Usage(message.into()));
    }
    Ok(())
}
