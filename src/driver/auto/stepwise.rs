//! `mddc solve --auto` with a MiniZinc that cannot start mddc.
//!
//! A script may run MiniZinc in a container or as WebAssembly, where it has only its built-in
//! solvers. Then mddc takes the driver's three steps itself. Such a MiniZinc may not be able to wait
//! for its input either, so the solutions are printed when the search has ended.
//!
//! ```text
//! minizinc -c  ->  mddc front  ->  minizinc --ozn-file
//! ```

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use super::install::words_for_solver;
use super::model::Model;
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::base::options::Options;
use crate::driver::lanes::COMPLETE;
use crate::driver::solve::arguments::Flag;
use crate::driver::solve::arguments::known::{self, Purpose};
use crate::driver::solve::invocation::Invocation;
use crate::driver::solve::signals::Foreground;
use crate::driver::solve::{attend, exit_code};
use crate::minizinc::run::child::cannot_start;
use crate::minizinc::run::configuration::Solver;

/// The flags of the driver that flattening needs too.
const FOR_FLATTENING: &str = "--json-stream -v -s --verbose-compilation --compiler-statistics -r";
/// The flags that say how solutions are printed.
const FOR_PRINTING: &str = "--json-stream --output-time --no-output-comments --no-flush-output \
    --unique --non-unique --canonicalize -o --output-raw --output-non-canonical --ignore-lines \
    --soln-sep --soln-comma --unsat-msg --unbounded-msg --unsatorunbnd-msg --unknown-msg \
    --error-msg --search-complete-msg";
/// Flags of the driver, each with the one that a FlatZinc solver gets for it.
const FOR_SOLVING: [[&str; 2]; 8] = [
    ["-a", "-a"],
    ["-i", "-i"],
    ["--intermediate", "-i"],
    ["-s", "-s"],
    ["--solver-statistics", "-s"],
    ["-v", "-v"],
    ["--verbose-solving", "-v"],
    ["--all-satisfaction", "--all-satisfaction"],
];

/// Returns the exit code. `settings` is the file for `mddc front`.
pub(super) fn solve(
    solver: &Solver,
    model: &Model<'_>,
    options: &Options,
    settings: &Path,
) -> Result<u8> {
    let start = Instant::now();
    let invocation = model.invocation;
    let scratch = Scratch::new()?;
    let [flatzinc, printing] = ["model.fzn", "model.ozn"].map(|it| scratch.path().join(it));
    let is_wanted = |it: &Flag| it.purpose() == Purpose::Flattening || is_among(it, FOR_FLATTENING);
    let mut flatten = model.command_with(options, &is_wanted);
    flatten.arg("-c").arg("--fzn").arg(&flatzinc);
    flatten.arg("--ozn").arg(&printing);
    match attend(flatten, model.manner())? {
        0 => {}
        code => return Ok(code),
    }

    let found = scratch.path().join("found.txt");
    let mut front = Command::new(crate::base::system::program()?);
    front.arg("front").arg(settings).arg("--");
    front.args(solver_flags(invocation, solver, start));
    front.arg(&flatzinc).stdin(Stdio::null());
    front.stdout(File::create(&found)?);
    let solved = Foreground::spawn(&mut front, Some(scratch.path()))?.wait()?;

    // `minizinc --ozn-file` crashes on this status under `--json-stream`.
    let holds_status = invocation.has("--json-stream") && remove_line(&found, COMPLETE)?;
    let mut print = Command::new(&options.minizinc);
    print.arg("--ozn-file").arg(&printing);
    let flags = invocation.flags.iter();
    print.args(
        flags
            .filter(|it| is_among(it, FOR_PRINTING))
            .flat_map(Flag::words),
    );
    let spawned = Foreground::spawn(print.stdin(File::open(found)?), Some(scratch.path()));
    let printed = spawned.map_err(|it| cannot_start(&print, &it))?.wait()?;
    if holds_status {
        print_complete_as_json(&flatzinc)?;
    }
    Ok(exit_code(solved).max(exit_code(printed)))
}

fn is_among(flag: &Flag, names: &str) -> bool {
    names.split_whitespace().any(|name| flag.is(name))
}

/// What MiniZinc would give a FlatZinc solver, in a run that began at `start`.
fn solver_flags(invocation: &Invocation, solver: &Solver, start: Instant) -> Vec<OsString> {
    let mut words = Vec::new();
    let mut limits = Vec::new();
    for flag in &invocation.flags {
        let number = flag.value.as_ref().and_then(|it| it.to_str()?.parse().ok());
        let limit = number.filter(|&milliseconds: &u128| milliseconds > 0);
        if flag.is("--time-limit") {
            limits.extend(limit.map(|it| it.saturating_sub(start.elapsed().as_millis())));
        } else if flag.is("-t") {
            limits.extend(limit);
        } else if let Some([_, short]) = FOR_SOLVING.iter().find(|pair| flag.is(pair[0])) {
            words.push(short.into());
        } else if let Some(own) = words_for_solver(flag, solver) {
            words.extend(own.into_iter().map(OsString::from));
        } else if known::is_only_for_a_solver(&flag.name) {
            words.extend(flag.words());
        }
    }
    if let Some(limit) = limits.into_iter().min() {
        words.extend(["-t".into(), limit.max(1).to_string().into()]);
    }
    words
}

/// Says whether the file had the line.
fn remove_line(path: &Path, line: &str) -> io::Result<bool> {
    let text = std::fs::read_to_string(path)?;
    let Some((before, after)) = text.rsplit_once(&format!("\n{line}\n")) else {
        return Ok(false);
    };
    std::fs::write(path, format!("{before}\n{after}"))?;
    Ok(true)
}

fn print_complete_as_json(flatzinc: &Path) -> Result<()> {
    let status = match std::fs::read_to_string(flatzinc)?
        .trim_end()
        .ends_with("satisfy;")
    {
        true => "ALL_SOLUTIONS",
        false => "OPTIMAL_SOLUTION",
    };
    // Whoever reads the output may have had enough.
    _ = writeln!(
        io::stdout(),
        r#"{{"type": "status", "status": "{status}"}}"#
    );
    Ok(())
}
