//! The error that ends a run.

use std::fmt::Display;
use std::path::Path;

/// A fault in the input or in the surroundings. Its message gives the place, the cause and the
/// remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, an option or a model is faulty, or asks for something that mddc cannot do.
    Input,
    /// A limit on time, memory or size was reached.
    Limit,
    /// The `minizinc` program cannot be run.
    MissingMiniZinc,
    /// The system refused to write a file or to do something else for mddc.
    System,
}

/// The result of any call that can meet an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What sort of thing went wrong.
    ///
    /// ```
    /// use mddc::{ErrorKind, Input, Options};
    ///
    /// let mut options = Options::default();
    /// options.minizinc = "no-such-program".into();
    /// let input = Input::new(["examples/roster.mzn", "examples/roster.dzn"]);
    /// let error = mddc::compile(&input, &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::MissingMiniZinc);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// A fault in the input. [`of_kind`](Self::of_kind) makes it something else.
    pub(crate) fn new(message: impl Display) -> Self {
        Self {
            kind: ErrorKind::Input,
            message: message.to_string(),
        }
    }

    pub(crate) fn in_file(path: &Path, message: impl Display) -> Self {
        Self::new(format!("{}: {message}", path.display()))
    }

    pub(crate) fn at(path: &Path, line: usize, message: impl Display) -> Self {
        Self::new(format!("{}:{line}: {message}", path.display()))
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(error).of_kind(ErrorKind::System)
    }
}

/// A count with its noun: `1 tuple`, `2 tuples`.
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
