//! A MiniZinc that evaluates a model's output item on data that comes later.
//!
//! That is what MiniZinc does with the solutions of a solver. It is the one way in which it checks
//! a model's types before it has the data, and that check is half of a short run.

use std::path::Path;
use std::process::Command;

use super::child::{self, Running};
use super::gated::{Gated, Released};
use super::standby::Run;
use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::base::file::Scratch;
use crate::source::fixed::on_fixed_values;

/// It has to end so.
const MODEL: &str = "mddc-model.ozn";
/// The output comes by a file, as a model can print to standard output.
const OUTPUT: &str = "output.txt";
/// What follows the data, and then the output for it.
const SEPARATOR: &str = "----------\n";

/// A model for an [`Interpreter`]. It has no variables.
pub(crate) struct Program(String);

pub(crate) struct Interpreter(Released);

impl MiniZinc<'_> {
    /// Whether there can be programs for the models that are flattened with `library`.
    pub fn can_interpret(&self, library: Library) -> bool {
        library == Library::Standard && self.has_readable_libraries()
    }

    /// `model` with its functions on fixed values, if there can be such a program.
    pub fn program(&self, model: &str, budget: &Budget) -> Option<Program> {
        let narrowed = self.with_fewer_globals(model, Library::Standard, budget);
        let model = narrowed.unwrap_or_else(|| model.to_owned());
        let has_includes = model.contains("include");
        let folder = has_includes
            .then(|| self.standard_library(budget))
            .flatten();
        on_fixed_values(model, folder.as_deref()).map(Program)
    }

    /// Starts on `program`, if it can.
    pub fn interpreter(&self, Program(text): &Program) -> Option<Interpreter> {
        let standby = self.take_standby(Run::Interpreting);
        let released = standby.and_then(|standby| standby.release(text));
        released.or_else(|| self.start_anew(text)).map(Interpreter)
    }

    fn start_anew(&self, text: &str) -> Option<Released> {
        let scratch = Scratch::new().ok()?;
        let model = scratch.write(MODEL, text).ok()?;
        let running = Running::start(&mut self.interpreting(&scratch, &model)).ok()?;
        Some(Released { running, scratch })
    }

    pub(super) fn gated_interpreter(&self) -> Option<Gated> {
        Gated::start(MODEL, |scratch, model| {
            Some(self.interpreting(scratch, model))
        })
    }

    fn interpreting(&self, scratch: &Scratch, model: &Path) -> Command {
        let mut command = self.tuned_command();
        // The flags after the model come too late.
        command.arg("-o").arg(scratch.path().join(OUTPUT));
        command.arg("--ozn-file").arg(model);
        command
    }
}

impl Interpreter {
    /// The program's output for the assignments in `data`, or as much of it as there is.
    pub fn output_for(self, data: String, budget: &Budget) -> Result<String, Failure> {
        let Released { running, scratch } = self.0;
        let output = || std::fs::read(scratch.path().join(OUTPUT)).unwrap_or_default();
        let is_complete = || output().ends_with(SEPARATOR.as_bytes());
        let running = running.with_input(data + SEPARATOR);
        running.finish_early(Some(&is_complete), budget)?;
        Ok(child::text(output()))
    }
}
