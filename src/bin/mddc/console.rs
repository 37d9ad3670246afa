//! Standard output and messages. Nothing here panics on a closed or full stream.

mod progress_line;

use std::fmt::Display;
use std::io::{self, Write};

use crate::exit::Exit;
pub use progress_line::{showing_progress, write_above_progress};

/// Writes a result to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), Exit> {
    let mut out = io::stdout().lock();
    out.write_all(text.as_ref())?;
    out.flush()?;
    Ok(())
}

/// Writes a line to standard error.
pub fn say(message: impl Display) {
    write_above_progress(format!("{message}\n").as_bytes());
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        say(format_args!("warning: {warning}"));
    }
}
