//! mddc as a MiniZinc solver: it takes a model, tables it and hands it to a real solver.

mod driver;
mod request;

use std::ffi::OsString;
use std::io::Write;

use serde_json::json;

use crate::base::error::{Error, Result};
use crate::compile::{Compiled, compile};
use crate::minizinc::MiniZinc;
use crate::options::Options;
use crate::source::render::Edits;
use request::Request;

/// Does what MiniZinc's driver asks of the configuration with `args`, and returns the exit code.
pub fn wrap(
    args: &[OsString],
    options: &Options,
    on_compiled: impl FnOnce(&Compiled),
) -> Result<u8> {
    let request = Request::of(args);
    let outcome = serve(&request, options, on_compiled);
    if let Err(error) = &outcome
        && request.has("--json-stream")
    {
        print_as_json(error);
    }
    outcome
}

fn serve(request: &Request, options: &Options, on_compiled: impl FnOnce(&Compiled)) -> Result<u8> {
    let model = if request.only_analyses() {
        let source = MiniZinc::new(options, &[]).load(&request.input, &options.budget())?;
        Edits::new(&source).render().text
    } else {
        let compiled = compile(&request.input, options)?;
        on_compiled(&compiled);
        compiled.model
    };
    super::solve(&model, &request.input, options, &request.flags)
}

/// The driver drops the exit code, so a program that reads its JSON has to be told there.
fn print_as_json(error: &Error) {
    let message = json!({"type": "error", "what": "error", "message": error.to_string()});
    _ = writeln!(std::io::stdout(), "{message}");
}
