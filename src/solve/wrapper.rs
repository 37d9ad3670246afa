//! mddc as a MiniZinc solver: a configuration that takes models, tables them and hands them to a real solver.

mod flags;

use std::ffi::OsString;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::base::error::{Error, Result};
use crate::base::file::write_atomically;
use crate::compile::{Compiled, compile};
use crate::minizinc::MiniZinc;
use crate::options::{Options, word};
use crate::source::render::Edits;

/// Writes a configuration that wraps the target solver into `folder`, or else into the user's own folder of solvers.
/// Returns its id and its path.
pub fn install_solver(options: &Options, folder: Option<&Path>) -> Result<(String, PathBuf)> {
    let (minizinc, budget) = (MiniZinc::new(options, &[]), options.budget());
    let solvers = minizinc.ask("--solvers-json", &budget)?;
    let solver = find(
        solvers.as_array().map_or(&[], Vec::as_slice),
        options.solver.as_deref(),
    )?;
    let wrapped = solver["id"].as_str().unwrap_or_default();
    // The last part of an id is a name for the solver too, so it must not be the wrapped solver's.
    let name = format!(
        "mddc-{}",
        wrapped
            .rsplit('.')
            .next()
            .unwrap_or_default()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
    );
    let folder = match folder {
        Some(folder) => std::path::absolute(folder)?,
        None => minizinc.ask("--config-dirs", &budget)?["userSolverConfigDir"]
            .as_str()
            .unwrap_or(".")
            .into(),
    };
    std::fs::create_dir_all(&folder).map_err(|error| {
        Error::in_file(
            &folder,
            format!("cannot make it: {error}; give another --dir"),
        )
    })?;
    let is_path = options.minizinc.components().count() > 1;
    let program = if is_path {
        std::path::absolute(&options.minizinc)?
    } else {
        options.minizinc.clone()
    };
    let (mddc, emit) = (std::env::current_exe()?, word(options.emit));
    let words = [
        &mddc.to_string_lossy(),
        "wrap",
        "--minizinc",
        &program.to_string_lossy(),
        "--solver",
        wrapped,
        "--emit",
        &emit,
    ];
    let words = words
        .map(|word| format!("'{}'", word.replace('\'', "'\\''")))
        .join(" ");
    let (launcher, path) = (folder.join(&name), folder.join(format!("{name}.msc")));
    write_atomically(
        &launcher,
        format!("#!/bin/sh\nexec {words} -- \"$@\"\n").as_bytes(),
    )?;
    std::fs::set_permissions(&launcher, std::fs::Permissions::from_mode(0o755))?;
    let (standard, extra) = flags::accepted(solver);
    let configuration = json!({
        "id": format!("org.mddc.{name}"),
        "name": format!("{} with mddc", solver["name"].as_str().unwrap_or(wrapped)),
        "description": "Tables the predicates marked presolve(autotable), then solves",
        "version": env!("CARGO_PKG_VERSION"),
        "executable": launcher,
        "tags": ["mddc"],
        "stdFlags": standard,
        "extraFlags": extra,
        "supportsMzn": true,
        "supportsFzn": false,
        "needsSolns2Out": false,
    });
    write_atomically(&path, format!("{configuration:#}\n").as_bytes())?;
    Ok((name, path))
}

/// The solver that `name` selects, as MiniZinc would: by its id, by the id's last part, or by a tag.
fn find<'a>(solvers: &'a [Value], name: Option<&str>) -> Result<&'a Value> {
    let has_tag = |solver: &Value, tag: &str| {
        solver["tags"]
            .as_array()
            .is_some_and(|tags| tags.iter().any(|own| own == tag))
    };
    let has_id = |solver: &Value, name: &str| {
        solver["id"]
            .as_str()
            .is_some_and(|id| id == name || id.rsplit('.').next() == Some(name))
    };
    let mut real = solvers.iter().filter(|solver| !has_tag(solver, "mddc"));
    let found = match name.map(str::to_lowercase) {
        Some(name) => real
            .clone()
            .find(|solver| has_id(solver, &name))
            .or_else(|| real.find(|solver| has_tag(solver, &name))),
        None => real.find(|solver| solver["extraInfo"]["isDefault"] == true),
    };
    found.ok_or_else(|| {
        Error::new(format!(
            "MiniZinc has no solver `{}` to wrap; `minizinc --solvers` lists them",
            name.unwrap_or("default")
        ))
    })
}

/// Does what MiniZinc's driver asks of the configuration with `args`, and returns the exit code.
pub fn wrap(
    args: &[OsString],
    options: &Options,
    on_compiled: impl FnOnce(&Compiled),
) -> Result<u8> {
    let request = flags::Request::of(args);
    let run = || {
        let model = if request.only_analyses {
            Edits::new(&MiniZinc::new(options, &[]).load(&request.input, &options.budget())?)
                .render()
                .text
        } else {
            let compiled = compile(&request.input, options)?;
            on_compiled(&compiled);
            compiled.model
        };
        super::solve(&model, &request.input, options, &request.flags)
    };
    // The driver drops the exit code, so a program that reads its JSON must be told there.
    run().inspect_err(|error| {
        if request.flags.iter().any(|flag| flag == "--json-stream") {
            use std::io::Write;
            _ = writeln!(
                std::io::stdout(),
                "{}",
                json!({"type": "error", "what": "error", "message": error.to_string()})
            );
        }
    })
}
