//! A MiniZinc that evaluates a model's output item on data that comes later.
//!
//! That is what MiniZinc does with the solutions of a solver. It is the one way in which it checks
//! a model's types before it has the data, and that check is half of a short run.

use std::path::Path;
use std::process::Command;

use super::child::{self, Running};
use super::gated::{Gated, Released};
use super::standby::Run;
use super::{Failure, Library, MiniZinc, tuned};
use crate::base::budget::Budget;
use crate::base::file::Scratch;
use crate::source::fixed::Core;
use crate::source::globals::IMPLICIT;

/// It has to end so.
const MODEL: &str = "mddc-model.ozn";
/// The output comes by a file, as a model can print to standard output.
const OUTPUT: &str = "output.txt";
/// What follows the data, and then the output for it.
const SEPARATOR: &str = "----------\n";

/// A model for an [`Interpreter`]. It has no variables, and includes nothing.
pub(crate) struct Program(String);

pub(crate) struct Interpreter(Released);

/// The standard library of interpreters. All of them share it.
pub(super) struct SmallLibrary {
    core: Core,
    /// What MiniZinc takes for the folder that has `std`.
    scratch: Scratch,
}

impl SmallLibrary {
    fn install(standard: &Path) -> Option<Self> {
        let core = Core::read(standard)?;
        let scratch = Scratch::new().ok()?;
        for (name, text) in IMPLICIT.iter().zip([&core.without_flattening(), ""]) {
            scratch.write(&format!("std/{name}"), text).ok()?;
        }
        Some(Self { core, scratch })
    }
}

impl MiniZinc<'_> {
    /// Whether there can be programs for the models that are flattened with `library`.
    pub fn can_interpret(&self, library: Library) -> bool {
        library == Library::Standard && self.has_readable_libraries()
    }

    /// `model` with its functions on fixed values, if there can be such a program.
    pub fn program(&self, model: &str, budget: &Budget) -> Option<Program> {
        let narrowed = self.with_fewer_globals(model, Library::Standard, budget);
        let model = narrowed.unwrap_or_else(|| model.to_owned());
        self.small_library(budget)?.core.rewrite(model).map(Program)
    }

    /// The first call makes it, and the others wait for it.
    pub(super) fn small_library(&self, budget: &Budget) -> Option<&SmallLibrary> {
        let install = || SmallLibrary::install(&self.standard_library(budget)?);
        self.small_library.get_or_init(install).as_ref()
    }

    /// Starts on `program`, if it can.
    pub fn interpreter(&self, program: &Program, budget: &Budget) -> Option<Interpreter> {
        let start_anew = || {
            let scratch = Scratch::new().ok()?;
            let model = scratch.write(MODEL, &program.0).ok()?;
            let running = Running::start(&mut self.interpreting(&scratch, &model, budget)?).ok()?;
            Some(Released { running, scratch })
        };
        let standby = self.take_standby(Run::Interpreting);
        let released = standby.and_then(|standby| standby.release(&program.0));
        released.or_else(start_anew).map(Interpreter)
    }

    pub(super) fn gated_interpreter(&self, budget: &Budget) -> Option<Gated> {
        Gated::start(MODEL, |scratch, model| {
            self.interpreting(scratch, model, budget)
        })
    }

    fn interpreting(&self, scratch: &Scratch, model: &Path, budget: &Budget) -> Option<Command> {
        let mut command = tuned(self.program);
        command.env("MZN_STDLIB_DIR", self.small_library(budget)?.scratch.path());
        // The flags after the model come too late.
        command.arg("-o").arg(scratch.path().join(OUTPUT));
        command.arg("--ozn-file").arg(model);
        Some(command)
    }

    /// The program's output for the assignments in `data`, or as much of it as there is.
    pub fn interpret(
        &self,
        interpreter: Interpreter,
        data: String,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let Released { running, scratch } = interpreter.0;
        let output = || std::fs::read(scratch.path().join(OUTPUT)).unwrap_or_default();
        let is_complete = || output().ends_with(SEPARATOR.as_bytes());
        self.finish_early(running.with_input(data + SEPARATOR), &is_complete, budget)?;
        Ok(child::text(output()))
    }
}
