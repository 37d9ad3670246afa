//! `mddc install-solver --auto`.

use std::path::Path;

use super::backend::Backend;
use super::settings::Tactic;
use crate::base::error::{Error, Result};
use crate::base::file::write_atomically;
use crate::base::options::Options;
use crate::driver::solve::arguments::{self, Argument, Flag};
use crate::driver::solve::install::{Installed, solver_folder};
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::target::Target;

/// Installs mddc as a FlatZinc solver in front of the solver of `options`. It goes into `folder`,
/// or else into MiniZinc's folder for the user's solvers. `optimiser` says whether that may run too.
pub fn install_front(
    options: &Options,
    folder: Option<&Path>,
    optimiser: bool,
    tactic: Tactic,
) -> Result<Installed> {
    let backend = Backend::find(options)?;
    let solver = &backend.0;
    let mut settings = backend.settings(options)?;
    if let Some(reason) = backend
        .why_left_alone()
        .filter(|_| settings.program.is_minizinc)
    {
        let id = &solver.id;
        return Err(Error::new(format!(
            "nothing can be tabled for `{id}`, as {reason}; use that solver itself"
        )));
    }
    settings.dialect = Some(Target::of(solver, options)?);
    let (passed, others) = sorted_defaults(solver)?;
    settings.default_flags = passed;
    settings.skips_optimiser = !optimiser;
    settings.tactic = tactic;

    let name = format!("mddc-auto-{}", solver.short_name());
    let folder = solver_folder(options, folder)?;
    let path = folder.join(format!("{name}.json"));
    write_atomically(&path, settings.to_json()?.as_bytes())?;
    let mut installed = backend.configuration(name, &path).install(&folder)?;
    if !others.is_empty() {
        installed.warnings.push(format!(
            "your preferences give `{}` the flags `{}`, which only MiniZinc can follow; \
             add them to `solverDefaults` for `org.mddc.{}` too",
            solver.id,
            others.join(" "),
            installed.name
        ));
    }
    Ok(installed)
}

/// The solver's default flags: the words that mddc can pass on to it, and the others.
fn sorted_defaults(solver: &Solver) -> Result<(Vec<String>, Vec<String>)> {
    let takes_value = |flag: &str, _: &[Argument]| solver.takes_value_after(flag);
    let (mut passed, mut others) = (Vec::new(), Vec::new());
    for argument in arguments::read(&solver.default_flags(), &takes_value)? {
        let Argument::Flag(flag) = argument else {
            continue;
        };
        let words = flag.words().map(|it| it.to_string_lossy().into_owned());
        // Whether a solver gets `-n` depends on the model.
        match words_for_solver(&flag, solver).filter(|_| !flag.is("-n")) {
            Some(words) => passed.extend(words),
            None => others.extend(words),
        }
    }
    Ok((passed, others))
}

/// The words that MiniZinc would give `solver` for a flag. There are none if the flag is not for it.
pub(super) fn words_for_solver(flag: &Flag, solver: &Solver) -> Option<Vec<String>> {
    let value = flag
        .value
        .iter()
        .map(|it| it.to_string_lossy().into_owned());
    if flag.is("--backend-flag") || flag.is("--fzn-flag") {
        return Some(value.collect());
    } else if flag.is("--backend-flags") || flag.is("--fzn-flags") {
        let line = String::from_iter(value);
        return Some(line.split_whitespace().map(str::to_owned).collect());
    }
    let own = solver.extra_flags.iter().filter_map(|own| own[0].as_str());
    let mut names = solver.std_flags.iter().map(String::as_str).chain(own);
    let name = names.find(|name| flag.is(name))?;
    Some([name.to_owned()].into_iter().chain(value).collect())
}
