//! mddc as a FlatZinc solver: it tables what pays, runs the real solver, and checks its solutions.
//!
//! Whatever goes wrong on the way, that solver gets the original constraints.

use std::convert::Infallible;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::lineup::{Rival, lanes_for};
use super::settings::Settings;
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::driver::lanes::{self, Problem, Request, cannot_run};
use crate::flat::{self, Outcome};
use crate::minizinc::flatzinc::Document;

/// What mddc takes a model for that it cannot read. There is nothing to table or to check in it.
const EMPTY_MODEL: &str = "solve satisfy;";
/// The flag with which MiniZinc gives a solver the paths of the FlatZinc's items.
const PATHS: &str = "--paths";

/// Solves with the solver that the file `settings` names, and with the arguments that MiniZinc's
/// driver has for it. Then it ends the process. `tell` gets each line for the user.
pub fn run_in_front(
    settings: &Path,
    args: Vec<OsString>,
    tell: &(dyn Fn(&str) + Sync),
) -> Result<Infallible> {
    let start = Instant::now();
    let settings = Settings::read(settings)?;
    let defaults = settings.default_flags.iter().map(OsString::from);
    let mut args = Vec::from_iter(defaults.chain(args));
    let is_left_alone = settings.why_left_alone.is_some() || args.iter().any(|it| it == PATHS);
    let model = args
        .iter()
        .rposition(|it| extension(Path::new(it)) == "fzn");
    let Some(model) = model.filter(|_| !is_left_alone) else {
        return Err(become_solver(&settings, args, tell));
    };
    let path = PathBuf::from(args.remove(model));
    let request = Request::read(args, &settings.program, start);
    let text = std::fs::read(&path).map_err(|error| {
        Error::in_file(&path, format!("cannot read it: {error}; check the path"))
    })?;
    let text = String::from_utf8_lossy(&text);

    let options = settings.options();
    let document = read(&path, &text, &settings).unwrap_or_else(|warnings| {
        warnings
            .iter()
            .for_each(|it| tell(&format!("warning: {it}")));
        Document::read(EMPTY_MODEL).unwrap_or_else(|_| unreachable!("it is FlatZinc"))
    });
    let problem = Problem {
        text: &text,
        path: &path,
        document: &document,
        program: &settings.program,
        request: &request,
        verify: options.verify,
        memory_limit: options.memory_limit,
        summarises: settings.summarises || request.is_verbose,
        tell,
    };
    let rival = Rival::default();
    lanes::run(problem, lanes_for(problem, &settings, &rival))
}

/// Returns only if the solver cannot be started.
fn become_solver(settings: &Settings, mut args: Vec<OsString>, tell: &dyn Fn(&str)) -> Error {
    let program = &settings.program;
    let is_verbose = args.iter().any(|arg| arg == "-v");
    args.retain(|arg| arg != "-v" || program.takes("-v") || program.has_own("-v"));
    if let Some(reason) = &settings.why_left_alone
        && (settings.summarises || is_verbose)
    {
        tell(&format!("The constraints stay as they are, as {reason}."));
    }
    cannot_run(
        &program.command[0],
        &program.bare_command().args(args).exec(),
    )
}

/// The warnings say why the model has to stay as it is.
fn read<'a>(path: &Path, text: &'a str, settings: &Settings) -> Result<Document<'a>, Vec<String>> {
    let room = flat::check_room(text.len(), &settings.options().budget());
    room.map_err(|stop| Outcome::stopped(&stop).warnings)?;
    Document::read_from(path, text).map_err(|error| Outcome::untouched(error).warnings)
}
