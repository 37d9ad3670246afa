//! `mddc solve`.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Args;
use mddc::unstable::auto::{self, Backend, Prepared, Unwritten, Wishes};
use mddc::unstable::{Invocation, solve};
use mddc::{ErrorKind, Options};

use super::compile::Compile;
use super::presolve::require_alone;
use crate::console::{say, warn};
use crate::exit::Exit;
use crate::flags::TacticFlags;
use crate::outputs::{protect, write};

const EXAMPLE: &str = "\
Examples:
  mddc solve model.mzn data.dzn --auto
  mddc solve model.mzn data.dzn --race --solver chuffed
  mddc solve model.mzn data.dzn --solver gecode -- -a --statistics
  mddc solve model.mzn data.json checker.mzc.mzn settings.mpc
  mddc solve model.fzn --solver chuffed";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Solve {
    #[command(flatten)]
    compile: Compile,
    #[command(flatten)]
    tactic: TacticFlags,
    /// With --auto, leave the solver alone: do not optimise over diagrams beside it
    #[arg(long, alias = "no-optimizer")]
    no_optimiser: bool,
    /// Flags for minizinc, and more data
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<OsString>,
}

impl Solve {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.compile.options();
        options.auto |= self.tactic.is_given();
        options.bold = self.tactic.is_given();
        let invocation = Invocation::sort(self.compile.model.input(), &self.flags, &mut options)?;
        self.compile.protect(&invocation.other_inputs())?;
        if invocation.flatzinc().is_some() {
            return self.solve_flatzinc(&invocation, &options);
        }
        if options.auto {
            match Backend::find(&options) {
                Ok(backend) => {
                    let prepared = self.prepare(&invocation, &options)?;
                    return self.solve_auto(&backend, &invocation, prepared, &options);
                }
                Err(error) if error.kind() != ErrorKind::Input => return Err(error.into()),
                Err(error) => warn(&[format!("--auto tables only whole predicates here: {error}")]),
            }
        }
        let compiled = self.compile.compile(&invocation.input, &options)?;
        Ok(solve(&compiled, &invocation, &options)?.into())
    }

    /// FlatZinc has no annotations, so `--auto` goes without saying.
    fn solve_flatzinc(&self, invocation: &Invocation, options: &Options) -> Result<ExitCode, Exit> {
        require_alone(&invocation.input)?;
        if self.compile.output.is_some() || invocation.has("--compile") {
            let message = "this is FlatZinc already; `mddc presolve` writes it with tables";
            return Err(Exit::Usage(message.into()));
        }
        self.compile.protect(&invocation.input.files)?;
        let prepared = Prepared::untouched(invocation.input.files.clone());
        self.solve_auto(&Backend::find(options)?, invocation, prepared, options)
    }

    fn solve_auto(
        &self,
        backend: &Backend,
        invocation: &Invocation,
        Prepared { compiled, inputs }: Prepared,
        options: &Options,
    ) -> Result<ExitCode, Exit> {
        let wishes = Wishes {
            optimiser: !self.no_optimiser,
            tactic: self.tactic.tactic(),
            tell: |line| say(line),
            summary: !self.compile.quiet,
            findings: self.compile.report.is_some(),
        };
        let solved = backend.solve(invocation, compiled.as_ref(), options, wishes)?;
        if let Some(Unwritten { path, text }) = &solved.flatzinc {
            let inputs = [inputs, invocation.other_inputs()].concat();
            protect(&inputs, &[&Some(path.clone()), &self.compile.report])?;
            if wishes.summary {
                solved.findings.iter().for_each(say);
            }
            write(path, text)?;
        }
        warn(&solved.warnings);
        if let Some(path) = &self.compile.report {
            let model = &invocation.input.files[0];
            let report = auto::report(compiled.as_ref(), &solved.findings, model);
            write(path, &auto::with_blocks(report, solved.blocks).to_json())?;
        }
        Ok(solved.code.into())
    }

    /// Tables the annotated predicates, if there are any.
    fn prepare(&self, invocation: &Invocation, options: &Options) -> Result<Prepared, Exit> {
        let input = &invocation.input;
        // A model that is written out has the good predicates tabled, as without `solve`.
        if self.compile.output.is_some() {
            let compiled = self.compile.compile(input, options)?;
            return Ok(Prepared {
                inputs: compiled.inputs.clone(),
                compiled: Some(compiled),
            });
        }
        self.compile.protect(&input.files)?;
        let prepared = match self.leave_to_optimiser(invocation, options) {
            Some(prepared) => prepared,
            None => self
                .compile
                .watching(options, || auto::prepare(input, options))?,
        };
        self.compile.protect(&prepared.inputs)?;
        if let Some(compiled) = &prepared.compiled {
            self.compile.finish(compiled)?;
        }
        Ok(prepared)
    }

    fn leave_to_optimiser(&self, invocation: &Invocation, options: &Options) -> Option<Prepared> {
        if self.no_optimiser || invocation.has("--compile") {
            return None;
        }
        let look = || auto::left_to_optimiser(invocation, options);
        let prepared = self.compile.watching(options, look)?;
        if !self.compile.quiet {
            say("The annotated predicates keep their bodies, which the optimiser takes as blocks.");
        }
        Some(prepared)
    }
}
