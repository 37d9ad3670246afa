//! Reads the command line of MiniZinc's driver, which is the parent of this process.
//!
//! The driver accepts `-a`, `-o`, the time limit and many more flags without passing them on to a
//! solver that takes models, so there is no other way to learn of them.

use std::ffi::{OsStr, OsString};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use tracing::debug;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::options::Options;
use crate::driver::solve::arguments::known::Purpose;
use crate::driver::solve::arguments::{self, Argument, Flag};
use crate::driver::solve::invocation;

/// Flags that the driver passes on as others, which mean more.
const WIDENED: [[&str; 2]; 2] = [["--solver-statistics", "-s"], ["--verbose-solving", "-v"]];

/// The arguments of the driver: those that it has passed on as `words`, and those it has left out.
pub(super) fn arguments(words: &[OsString], options: &Options) -> Result<Vec<Argument>> {
    let given = given_flags()?;
    debug!("the driver was given {given:?}");
    let mut words = words.to_vec();
    for flag in &given {
        remove_unwrapped(&mut words, flag);
    }
    let mut passed = invocation::read(&words, options)?;
    for flag in &given {
        restore_folder(&mut passed, flag);
    }
    let kept: Vec<Flag> = given
        .into_iter()
        .filter(|flag| flag.purpose() == Purpose::Driver)
        .collect();
    passed.retain(|argument| match argument {
        Argument::Flag(flag) => !kept.iter().any(|own| stands_for(flag, own)),
        _ => true,
    });
    passed.extend(kept.into_iter().map(Argument::Flag));
    Ok(passed)
}

/// The driver passes on the flags for the solver's backend as if they were for MiniZinc.
fn remove_unwrapped(words: &mut Vec<OsString>, given: &Flag) {
    let value = given.value.clone().unwrap_or_default();
    let unwrapped: Vec<OsString> = match given.name.as_str() {
        "--backend-flag" => vec![value],
        "--backend-flags" => value
            .to_string_lossy()
            .split_whitespace()
            .map(Into::into)
            .collect(),
        _ => return,
    };
    let mut starts = 0..words.len();
    if let Some(start) = starts.find(|&start| words[start..].starts_with(&unwrapped)) {
        words.drain(start..start + unwrapped.len());
    }
}

/// The driver passes on a path from a parameter file without that file's folder.
fn restore_folder(passed: &mut [Argument], given: &Flag) {
    for argument in passed {
        if let Argument::Flag(flag) = argument
            && flag.folder.is_none()
            && flag.is(&given.name)
            && flag.value == given.value
        {
            flag.folder = given.folder.clone();
            return;
        }
    }
}

/// Whether the driver has passed on `passed` because it was given `given`.
fn stands_for(passed: &Flag, given: &Flag) -> bool {
    let mut widened = WIDENED.iter();
    passed.is(&given.name) || widened.any(|[narrow, wide]| given.is(narrow) && passed.is(wide))
}

fn given_flags() -> Result<Vec<Flag>> {
    let words = command_line().map_err(|error| {
        let message = format!(
            "cannot read the flags that `minizinc` was given: {error}; use `mddc solve` instead"
        );
        Error::new(message).of_kind(ErrorKind::System)
    })?;
    let mut flags = Vec::new();
    for argument in arguments::read(&words, &|_, _| false)? {
        if let Argument::Flag(flag) = argument {
            flags.push(flag);
        }
    }
    Ok(flags)
}

/// The driver's words after its own name. Without `/proc`, a word with a space comes out as two.
fn command_line() -> io::Result<Vec<OsString>> {
    let driver = std::os::unix::process::parent_id().to_string();
    if let Ok(line) = std::fs::read(format!("/proc/{driver}/cmdline")) {
        return Ok(words_after_first(&line, b'\0'));
    }
    let mut ps = Command::new("ps");
    let listing = ps.args(["-ww", "-o", "args=", "-p", &driver]).output()?;
    if !listing.status.success() {
        return Err(io::Error::other("`ps` does not show them"));
    }
    Ok(words_after_first(listing.stdout.trim_ascii(), b' '))
}

fn words_after_first(line: &[u8], separator: u8) -> Vec<OsString> {
    let line = line.strip_suffix(&[separator]).unwrap_or(line);
    let words = line.split(|&byte| byte == separator).skip(1);
    words.map(|word| OsStr::from_bytes(word).into()).collect()
}
