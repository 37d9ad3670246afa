//! `mddc solve`.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Args;
use mddc::unstable::auto::{self, Backend, Telling};
use mddc::unstable::{Invocation, solve};
use mddc::{Compiled, ErrorKind, Input, Options};

use super::compile::Compile;
use crate::console::warn;
use crate::exit::Exit;
use crate::outputs::write;

const EXAMPLE: &str = "\
Examples:
  mddc solve model.mzn data.dzn --auto
  mddc solve model.mzn data.dzn --solver gecode -- -a --statistics
  mddc solve model.mzn data.json checker.mzc.mzn settings.mpc";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Solve {
    #[command(flatten)]
    compile: Compile,
    /// Flags for minizinc, and more data
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<OsString>,
}

impl Solve {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.compile.options();
        let invocation = Invocation::sort(self.compile.model.input(), &self.flags, &mut options)?;
        self.compile.protect(&invocation.other_inputs())?;
        if options.auto {
            match Backend::find(&options) {
                Ok(backend) => return self.solve_auto(&backend, &invocation, &options),
                Err(error) if error.kind() != ErrorKind::Input => return Err(error.into()),
                Err(error) => warn(&[format!("--auto tables only whole predicates here: {error}")]),
            }
        }
        let compiled = self.compile.compile(&invocation.input, &options)?;
        Ok(solve(&compiled, &invocation, &options)?.into())
    }

    fn solve_auto(
        &self,
        backend: &Backend,
        invocation: &Invocation,
        options: &Options,
    ) -> Result<ExitCode, Exit> {
        let compiled = self.prepare(&invocation.input, options)?;
        let telling = Telling {
            summary: !self.compile.quiet,
            findings: self.compile.report.is_some(),
        };
        let solved = backend.solve(invocation, compiled.as_ref(), options, telling)?;
        warn(&solved.warnings);
        if let Some(path) = &self.compile.report {
            let model = &invocation.input.files[0];
            write(
                path,
                &auto::report(compiled.as_ref(), &solved.findings, model).to_json(),
            )?;
        }
        Ok(solved.code.into())
    }

    /// The model that takes the place of the user's files, if one does.
    fn prepare(&self, input: &Input, options: &Options) -> Result<Option<Compiled>, Exit> {
        // A model that is written out has the good predicates tabled, as without `solve`.
        if self.compile.output.is_some() {
            return self.compile.compile(input, options).map(Some);
        }
        self.compile.protect(&input.files)?;
        let prepared = self
            .compile
            .watching(options, || auto::prepare(input, options))?;
        self.compile.protect(&prepared.inputs)?;
        if let Some(compiled) = &prepared.compiled {
            self.compile.finish(compiled)?;
        }
        Ok(prepared.compiled)
    }
}
