//! `-v`: the library's `tracing` events as plain lines on standard error.

use std::time::Instant;
use std::{fmt, io};

use tracing::Level;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::FormatTime;

use crate::console::write_above_progress;

/// Shows `info` events for one `-v`, `debug` events for two, and all for more.
pub fn start(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => Level::INFO,
        2 => Level::DEBUG,
        _ => Level::TRACE,
    };
    tracing_subscriber::fmt()
        .with_max_level(level)
        .with_timer(SecondsSince(Instant::now()))
        .with_level(false)
        .with_target(false)
        .with_writer(|| Messages)
        .init();
}

struct SecondsSince(Instant);

impl FormatTime for SecondsSince {
    fn format_time(&self, writer: &mut Writer<'_>) -> fmt::Result {
        write!(writer, "[{:7.3} s]", self.0.elapsed().as_secs_f64())
    }
}

/// Standard error. The subscriber writes each event in one piece.
struct Messages;

impl io::Write for Messages {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        write_above_progress(event);
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
