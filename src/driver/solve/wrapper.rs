//! mddc as a MiniZinc solver: it takes a model, tables it and hands it to a real solver.

mod driver;

use std::ffi::OsString;
use std::io::Write;
use std::time::{Duration, Instant};

use serde_json::json;

use super::arguments::Argument;
use super::invocation::Invocation;
use crate::annotated::compile::{Compiled, compile};
use crate::base::error::{Error, Result};
use crate::base::options::{Input, Options};
use crate::minizinc::run::MiniZinc;
use crate::minizinc::source::render::{Edits, Provenance};

/// The file that marks the library of mddc's own configuration.
pub(super) const LIBRARY_MARK: &str = "mddc-refuses-to-compile.mzn";

/// Does what MiniZinc's driver asks of the configuration with `args`, and returns the exit code.
/// `on_compiled` is also told the whole request, which says how much the user wants to hear.
pub fn wrap(
    args: &[OsString],
    options: &Options,
    on_compiled: impl FnOnce(&Compiled, &Invocation),
) -> Result<u8> {
    let outcome = serve(args, options.clone(), on_compiled);
    if let Err(error) = &outcome
        && args.iter().any(|arg| arg == "--json-stream")
    {
        print_as_json(error);
    }
    outcome
}

fn serve(
    args: &[OsString],
    mut options: Options,
    on_compiled: impl FnOnce(&Compiled, &Invocation),
) -> Result<u8> {
    let start = Instant::now();
    let mut arguments = driver::arguments(args, &options)?;
    arguments.retain(|argument| !is_own_library(argument));
    let mut invocation = Invocation::of(Input::default(), arguments, &mut options)?;
    let input = &invocation.input;
    if invocation.only_analyses() {
        let minizinc = MiniZinc::new(&options, &input.include_dirs);
        let source = minizinc.load(input, &options)?;
        let model = Edits::new(&source).render();
        let provenance = Provenance::new(&source, model.places);
        return super::run(&model.text, &provenance, &invocation, &options);
    }
    // MiniZinc's limit covers compiling, and at least half of it is left for the search.
    let limit = time_limit(&invocation);
    if let Some(limit) = limit {
        options.time_limit = options.time_limit.min(limit / 2);
    }
    let compiled = compile(input, &options)?;
    on_compiled(&compiled, &invocation);
    if let Some(limit) = limit {
        set_time_limit(&mut invocation, limit.saturating_sub(start.elapsed()));
    }
    super::solve(&compiled, &invocation, &options)
}

/// The driver passes on the library that the configuration names, which is only for `--compile`.
fn is_own_library(argument: &Argument) -> bool {
    let Argument::Flag(flag) = argument else {
        return false;
    };
    let folder = std::path::PathBuf::from(flag.value.clone().unwrap_or_default());
    (flag.is("-G") || flag.is("-I")) && folder.join(LIBRARY_MARK).is_file()
}

/// Zero means no limit.
fn time_limit(invocation: &Invocation) -> Option<Duration> {
    let flag = invocation.flags.iter().rfind(|it| it.is("--time-limit"))?;
    let milliseconds = flag.value.as_ref()?.to_str()?.parse().ok()?;
    Some(Duration::from_millis(milliseconds)).filter(|limit| !limit.is_zero())
}

fn set_time_limit(invocation: &mut Invocation, limit: Duration) {
    let milliseconds = limit.as_millis().max(1).to_string();
    for flag in &mut invocation.flags {
        if flag.is("--time-limit") {
            flag.value = Some(milliseconds.clone().into());
        }
    }
}

/// The driver drops the exit code, so a program that reads its JSON has to be told there.
fn print_as_json(error: &Error) {
    let message = json!({"type": "error", "what": "error", "message": error.to_string()});
    _ = writeln!(std::io::stdout(), "{message}");
}
