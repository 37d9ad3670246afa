//! The file that tells mddc, when MiniZinc runs it as a solver, which solver it stands in front of.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use rustix::fs::{FlockOperation, flock};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::base::error::{Error, Result};
use crate::base::options::{Options, Verify, word};
use crate::driver::lanes::Program;
use crate::minizinc::target::Target;

/// Version 1 lacks each field that has a default.
const VERSION: u32 = 2;

/// What the solver gets.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tactic {
    /// The model with what is sure enough to pay tabled.
    #[default]
    Cautious,
    /// The model with all that may pay tabled.
    Bold,
    /// That, and the original beside it.
    Race,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Settings {
    version: u32,
    #[serde(flatten)]
    pub program: Program,
    /// Why the solver has to get the FlatZinc just as MiniZinc wrote it, if it has.
    #[serde(default)]
    pub why_left_alone: Option<String>,
    /// The flags that the user's preferences give the solver on each run.
    #[serde(default)]
    pub default_flags: Vec<String>,
    /// Whether the solver takes `-v`. Only version 1 has this.
    #[serde(default, skip_serializing)]
    takes_verbose: bool,
    /// `None` if it could not be learnt. Nothing is tabled then.
    pub dialect: Option<Target>,
    /// Whether to print the summary without being given `-v`.
    pub summarises: bool,
    /// Where to leave the findings.
    pub findings: Option<PathBuf>,
    /// Where the optimiser leaves the blocks that it finds.
    #[serde(default)]
    pub shape: Option<PathBuf>,
    /// Whether `--no-optimiser` was given.
    #[serde(default)]
    pub skips_optimiser: bool,
    #[serde(default)]
    pub tactic: Tactic,
    /// The value of `--verify`.
    #[serde(default)]
    verify: String,
    time_limit: Duration,
    memory_limit: u64,
    cache_dir: Option<PathBuf>,
}

impl Settings {
    /// For a solver that is run as `program`, with the check, the limits and the cache of `options`.
    pub fn new(program: Program, options: &Options) -> Result<Self> {
        let cache_dir = options.cache_dir.as_ref().map(std::path::absolute);
        Ok(Self {
            version: VERSION,
            program,
            why_left_alone: None,
            default_flags: Vec::new(),
            takes_verbose: false,
            dialect: None,
            summarises: false,
            findings: None,
            shape: None,
            skips_optimiser: false,
            tactic: Tactic::default(),
            verify: word(options.verify),
            time_limit: options.time_limit,
            memory_limit: options.memory_limit,
            cache_dir: cache_dir.transpose()?,
        })
    }

    pub fn options(&self) -> Options {
        Options {
            verify: Verify::from_str(&self.verify, false).unwrap_or(Verify::Sample),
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
        let mut settings: Self = serde_json::from_str(&text).map_err(|it| damaged(path, it))?;
        if !(1..=VERSION).contains(&settings.version) || settings.program.command.is_empty() {
            return Err(damaged(path, "this mddc did not write it"));
        }
        if settings.version == 1 {
            settings.take_flags_of(&path.with_extension("msc"));
        }
        Ok(settings)
    }

    /// Version 1 has the solver's flags only in the configuration beside it, with `-v` added.
    fn take_flags_of(&mut self, configuration: &Path) {
        let text = std::fs::read(configuration).unwrap_or_default();
        let configuration: Value = serde_json::from_slice(&text).unwrap_or_default();
        let list = |key: &str| configuration[key].as_array().into_iter().flatten();
        let standard = list("stdFlags").filter_map(Value::as_str);
        let standard = standard.filter(|&flag| flag != "-v" || self.takes_verbose);
        self.program.standard_flags = standard.map(str::to_owned).collect();
        let own = list("extraFlags").filter_map(|flag| flag[0].as_str());
        self.program.own_flags = own.map(str::to_owned).collect();
    }
}

/// A file of settings that is still to be written. So MiniZinc can start to flatten at once, while
/// the solver's dialect is being learnt. Whoever reads the file waits for its lock.
pub(super) struct Promised(File);

impl Promised {
    pub fn new(path: &Path) -> Result<Self> {
        let file = File::create(path)?;
        // The lock lasts until the file is closed.
        flock(&file, FlockOperation::LockExclusive).map_err(io::Error::from)?;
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
    _ = flock(&file, FlockOperation::LockShared);
    let mut text = String::new();
    file.read_to_string(&mut text)?;
    Ok(text)
}
