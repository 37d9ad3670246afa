//! Tables a model's annotated predicates before it is flattened, if it has any.

use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::compile::{Compiled, compile_predicates};
use crate::front::{self, predicate::predicates};
use crate::minizinc::MiniZinc;
use crate::options::{Input, Options};
use crate::source::load::named::FileKind;

/// A model that MiniZinc can flatten.
pub struct Prepared {
    /// What takes the place of the user's files. `None` if MiniZinc gets those as they are.
    pub compiled: Option<Compiled>,
    /// The files that were read, with those that the model includes.
    pub inputs: Vec<PathBuf>,
}

/// Leaves the user's files alone where it can, so that MiniZinc does just what it would without
/// mddc.
pub fn prepare(input: &Input, options: &Options) -> Result<Prepared> {
    if let Some(inputs) = ready_files(input, options) {
        return Ok(Prepared {
            compiled: None,
            inputs,
        });
    }
    // More is tabled afterwards, so a model without annotations calls for no advice.
    let options = Options {
        auto: true,
        ..options.clone()
    };
    let compiled = front::with(input, &options, |front| {
        compile_predicates(front, &predicates(front.source, &options)?)
    })?;
    Ok(Prepared {
        inputs: compiled.inputs.clone(),
        compiled: Some(compiled),
    })
}

/// All the user's files, if nothing in them is to be tabled first and MiniZinc can read them. If
/// the model has a fault, that is for MiniZinc to tell.
fn ready_files(input: &Input, options: &Options) -> Option<Vec<PathBuf>> {
    let mut models = Input {
        files: input.files.clone(),
        include_dirs: input.include_dirs.clone(),
        ..Input::default()
    };
    models
        .files
        .retain(|path| FileKind::of(path) == Some(FileKind::Model));
    if models.files.is_empty() || !options.predicates.is_empty() {
        return None;
    }
    let mut files = input.files.clone();
    if let Ok(source) = MiniZinc::new(options, &[]).load(&models, options) {
        let mut functions = source
            .items
            .indices()
            .filter_map(|item| source.function(item));
        if functions.any(|function| !function.marks.is_empty()) {
            return None;
        }
        files.extend(source.paths());
    }
    files
        .iter()
        .all(|path| is_plain_text(path))
        .then_some(files)
}

/// Whether a file is UTF-8 as MiniZinc wants it, under a name that it takes.
fn is_plain_text(path: &Path) -> bool {
    let extension = path.extension().and_then(|extension| extension.to_str());
    let Ok(text) = std::fs::read_to_string(path) else {
        return false;
    };
    matches!(extension, Some("mzn" | "dzn" | "json"))
        && !text.starts_with('\u{feff}')
        && !text.contains(['\0', '\u{1a}'])
        && text.matches('\r').count() == text.matches("\r\n").count()
}
