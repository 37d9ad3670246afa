//! Standard output, messages, the progress line and output files. Nothing here panics on a closed or full stream.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use mddc::unstable::{Progress, same_file, write_atomically};

/// Why a command ends early.
pub enum Exit {
    /// A fault in the input, with its message.
    Fault(String),
    Usage(String),
    /// `--strict` met this many kept relations.
    Kept(usize),
    /// Whoever reads standard output has had enough.
    PipeClosed,
}

impl From<mddc::Error> for Exit {
    fn from(error: mddc::Error) -> Self {
        Self::Fault(error.to_string())
    }
}

/// An error in writing to standard output.
impl From<io::Error> for Exit {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Self::Fault(format!(
                "cannot write to standard output: {error}; make room, or write elsewhere"
            )),
        }
    }
}

pub fn print(text: impl AsRef<[u8]>) -> Result<(), Exit> {
    let mut out = io::stdout().lock();
    Ok(out.write_all(text.as_ref()).and_then(|()| out.flush())?)
}

/// A line on standard error.
pub fn say(message: impl Display) {
    _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn warn(warnings: &[String]) {
    warnings
        .iter()
        .for_each(|warning| say(format_args!("warning: {warning}")));
}

/// Writes a file whole; `-` is standard output.
pub fn write(path: &Path, content: &str) -> Result<(), Exit> {
    if path == Path::new("-") {
        print(content)
    } else {
        Ok(write_atomically(path, content.as_bytes())?)
    }
}

/// Refuses outputs that are inputs, or each other.
pub fn protect(inputs: &[PathBuf], outputs: &[&Option<PathBuf>]) -> Result<(), Exit> {
    let outputs: Vec<&PathBuf> = outputs.iter().copied().flatten().collect();
    for (index, output) in outputs.iter().enumerate() {
        if inputs.iter().any(|input| same_file(input, output)) {
            return Err(Exit::Fault(format!(
                "{}: this is an input, and will not be overwritten; give another name",
                output.display()
            )));
        }
        if outputs[..index]
            .iter()
            .any(|other| same_file(other, output))
        {
            return Err(Exit::Usage(format!(
                "{}: two outputs have this name; give each its own",
                output.display()
            )));
        }
    }
    Ok(())
}

/// Does `work`, and on a terminal shows how far it is once it takes a while.
pub fn showing_progress<T>(progress: Option<&Progress>, work: impl FnOnce() -> T) -> T {
    let Some(progress) = progress.filter(|_| io::stderr().is_terminal()) else {
        return work();
    };
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (start, mut wait) = (Instant::now(), Duration::from_millis(500));
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let (stage, nodes) = progress.read();
                let stage: String = stage.chars().filter(|c| !c.is_control()).take(44).collect();
                let nodes = if nodes > 0 {
                    format!(", {nodes} nodes")
                } else {
                    String::new()
                };
                _ = write!(
                    io::stderr(),
                    "\r{stage}{nodes}, {:.1} s\x1b[K",
                    start.elapsed().as_secs_f64()
                );
                wait = Duration::from_millis(100);
            }
            _ = write!(
                io::stderr(),
                "{}",
                if wait < Duration::from_millis(500) {
                    "\r\x1b[K"
                } else {
                    ""
                }
            );
        });
        let result = work();
        drop(running);
        result
    })
}
