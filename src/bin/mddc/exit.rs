//! The ways in which a command fails, with their messages and exit codes.

use std::io;
use std::process::ExitCode;

use crate::console::say;

/// Why a command ends early.
pub enum Exit {
    /// A fault in the input, with its message.
    Fault(String),
    /// Flags that cannot be followed, with the message.
    Usage(String),
    /// `--strict` met this many kept relations.
    Kept(usize),
    /// Whoever reads standard output has had enough.
    PipeClosed,
}

impl Exit {
    /// Prints the message, and returns the exit code.
    pub fn report(self) -> ExitCode {
        match self {
            Self::PipeClosed => ExitCode::SUCCESS,
            Self::Fault(message) => fail(1, &message),
            Self::Usage(message) => fail(2, &message),
            Self::Kept(count) => {
                let cause = format!("{count} of the relations could not be tabled");
                fail(3, &format!("--strict: {cause}, so no model is written"))
            }
        }
    }
}

fn fail(code: u8, message: &str) -> ExitCode {
    say(format_args!("error: {message}"));
    ExitCode::from(code)
}

impl From<mddc::Error> for Exit {
    fn from(error: mddc::Error) -> Self {
        Self::Fault(error.to_string())
    }
}

/// An error in writing to standard output, or the limit that has cut an answer short.
impl From<io::Error> for Exit {
    fn from(error: io::Error) -> Self {
        let error = match error.downcast::<mddc::Error>() {
            Ok(limit) => return limit.into(),
            Err(error) => error,
        };
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Fault(format!(
                "cannot write to standard output: {error}; make room, or write elsewhere"
            )),
        }
    }
}
