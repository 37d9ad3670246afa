//! A program that is started before its input is known, and waits for that at a [`Gate`].

use std::path::Path;
use std::process::Command;

use super::child::Running;
use super::gate::Gate;
use crate::base::file::Scratch;

/// The fields are dropped in this order: the process goes before its files do.
pub(super) struct Gated {
    running: Running,
    gate: Gate,
    scratch: Scratch,
}

/// A program that has its input. Its fields are dropped in their order too.
pub(super) struct Released {
    pub running: Running,
    pub scratch: Scratch,
}

impl Gated {
    /// Starts what `command` makes for a scratch folder and for the file `input` in it. What fails
    /// here fails again in an ordinary run, which reports it.
    pub fn start(
        input: &str,
        command: impl FnOnce(&Scratch, &Path) -> Option<Command>,
    ) -> Option<Self> {
        let scratch = Scratch::new().ok()?;
        let path = scratch.path().join(input);
        let gate = Gate::close(&path)?;
        let running = Running::start(&mut command(&scratch, &path)?).ok()?;
        Some(Self {
            running,
            gate,
            scratch,
        })
    }

    pub fn is_loading(&mut self) -> bool {
        !self.gate.has_visitor() && !self.running.has_ended()
    }

    /// Lets it read `text`. `None` if it cannot be used.
    pub fn release(self, text: &str) -> Option<Released> {
        let released = Released {
            running: self.running,
            scratch: self.scratch,
        };
        self.gate.open(text).then_some(released)
    }
}
