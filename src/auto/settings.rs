//! The file that tells mddc, when MiniZinc runs it as a solver, which solver it stands in front of.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::options::Options;
use crate::presolve::dialect::Dialect;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    version: u32,
    /// The solver's program, and the arguments that it always gets.
    pub command: Vec<String>,
    /// Whether the solver takes `-v`.
    pub takes_verbose: bool,
    /// `None` if it could not be learnt. Nothing is tabled then.
    pub dialect: Option<Dialect>,
    /// Whether to print the summary without being given `-v`.
    pub summarises: bool,
    /// Where to leave the findings.
    pub findings: Option<PathBuf>,
    time_limit: Duration,
    memory_limit: u64,
    cache_dir: Option<PathBuf>,
}

impl Settings {
    /// For a solver that is run by `command`, with the limits and the cache of `options`.
    pub fn new(command: Vec<String>, options: &Options) -> Result<Self> {
        Ok(Self {
            version: VERSION,
            command,
            takes_verbose: false,
            dialect: None,
            summarises: false,
            findings: None,
            time_limit: options.time_limit,
            memory_limit: options.memory_limit,
            cache_dir: options
                .cache_dir
                .as_ref()
                .map(std::path::absolute)
                .transpose()?,
        })
    }

    pub fn options(&self) -> Options {
        Options {
            time_limit: self.time_limit,
            memory_limit: self.memory_limit,
            cache_dir: self.cache_dir.clone(),
            ..Options::default()
        }
    }

    pub fn to_json(&self) -> Result<String> {
        let json = serde_json::to_string_pretty(self).map_err(Error::new)?;
        Ok(json + "\n")
    }

    /// Waits until a [`Promised`] file has been written.
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_when_unlocked(path).map_err(|error| damaged(path, error))?;
        let settings: Self = serde_json::from_str(&text).map_err(|error| damaged(path, error))?;
        if settings.version != VERSION || settings.command.is_empty() {
            return Err(damaged(path, "this mddc did not write it"));
        }
        Ok(settings)
    }
}

/// A file of settings that is still to be written. So MiniZinc can start to flatten at once, while
/// the solver's dialect is being learnt. Whoever reads the file waits for its lock.
pub(super) struct Promised(File);

impl Promised {
    pub fn new(path: &Path) -> Result<Self> {
        let file = File::create(path)?;
        lock(&file, libc::LOCK_EX)?;
        Ok(Self(file))
    }

    pub fn fulfil(mut self, settings: &Settings) -> Result<()> {
        Ok(self.0.write_all(settings.to_json()?.as_bytes())?)
    }
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::in_file(
        path,
        format!("cannot read it: {cause}; run `mddc install-solver --auto` again"),
    )
}

fn read_when_unlocked(path: &Path) -> io::Result<String> {
    let mut file = File::open(path)?;
    // A file system without locks cannot hold a promised file either.
    _ = lock(&file, libc::LOCK_SH);
    let mut text = String::new();
    file.read_to_string(&mut text)?;
    Ok(text)
}

/// The lock lasts until the file is closed.
fn lock(file: &File, kind: i32) -> io::Result<()> {
    // SAFETY: `flock` takes no pointers, and the descriptor is open.
    match unsafe { libc::flock(file.as_raw_fd(), kind) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
