//! FlatZinc as JSON, which MiniZinc writes for a solver whose `inputType` is `JSON`.
//!
//! It is turned into text on the way in and back on the way out, so nothing else knows of it. Both
//! ways keep the order of the variables and of the constraints, and every annotation.
//!
//! The crate `flatzinc-serde` would not do. It refuses the `rhs` that MiniZinc wrote before 2.9.6,
//! and the text that it writes has its constants after its variables, which solvers refuse.

mod model;
mod parse;
mod print;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::base::error::Error;
use crate::minizinc::source::token::{Fault, line_of};
use model::Model;

/// Whether FlatZinc is in the form of JSON. No item of the text starts with a brace.
pub(crate) fn is_json(flatzinc: &str) -> bool {
    flatzinc.trim_start().starts_with('{')
}

/// Whether some JSON, which may be of any kind, is meant as FlatZinc.
pub(crate) fn is_flatzinc(json: &str) -> bool {
    #[derive(Deserialize)]
    struct Keys {
        constraints: Option<IgnoredAny>,
        solve: Option<IgnoredAny>,
    }
    let keys = serde_json::from_str::<Keys>(json);
    keys.is_ok_and(|keys| keys.constraints.is_some() || keys.solve.is_some())
}

/// The text of a model that is given as JSON.
pub(crate) fn to_text(json: &str) -> Result<String, Fault> {
    let model: Model = serde_json::from_str(json).map_err(|error| malformed(json, &error))?;
    print::text(&model).map_err(|flaw| {
        let at = json.find(&format!("\"{}\"", flaw.name)).unwrap_or(0);
        Fault::new(at, format!("`{}` {}; {REMEDY}", flaw.name, flaw.what))
    })
}

/// The JSON of a model that is given as text. JSON has no place for the declarations of predicates,
/// nor for the index sets of an output array.
pub(crate) fn from_text(text: &str) -> Result<String, Fault> {
    let model = parse::model(text)?;
    let json = serde_json::to_string(&model).map_err(|error| Fault::new(0, error.to_string()))?;
    Ok(json + "\n")
}

/// The text of the FlatZinc in the file `path`, in whichever form `content` has it.
pub(crate) fn as_text<'a>(path: &Path, content: &'a str) -> Result<Cow<'a, str>, Error> {
    if !is_json(content) {
        return Ok(content.into());
    }
    let text = to_text(content);
    let text = text.map_err(|fault| Error::at(path, line_of(content, fault.at), fault.message))?;
    Ok(text.into())
}

const REMEDY: &str = "write JSON FlatZinc with `minizinc -c --fzn-format json`";

fn malformed(json: &str, error: &serde_json::Error) -> Fault {
    let earlier_lines = json
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let message = error.to_string();
    let cause = message.split(" at line ").next().unwrap_or_default();
    Fault::new(
        earlier_lines.map(str::len).sum(),
        format!("{cause}; {REMEDY}"),
    )
}
