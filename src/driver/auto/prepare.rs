//! Tables a model's annotated predicates before it is flattened, if it has any.

use std::path::{Path, PathBuf};

use crate::annotated::compile::{Compiled, compile_predicates};
use crate::annotated::extract;
use crate::annotated::extract::predicate::{Predicate, predicates};
use crate::base::error::Result;
use crate::base::options::{Input, Options};
use crate::minizinc::run::MiniZinc;
use crate::minizinc::source::Source;
use crate::minizinc::source::load::named::FileKind;

/// A model that MiniZinc can flatten.
pub struct Prepared {
    /// What takes the place of the user's files. `None` if MiniZinc gets those as they are.
    pub compiled: Option<Compiled>,
    /// The files that were read, with those that the model includes.
    pub inputs: Vec<PathBuf>,
}

impl Prepared {
    /// MiniZinc gets these files as they are.
    pub fn untouched(inputs: Vec<PathBuf>) -> Self {
        Self {
            compiled: None,
            inputs,
        }
    }
}

/// Leaves the user's files alone where it can, so that MiniZinc does just what it would without
/// mddc.
pub fn prepare(input: &Input, options: &Options) -> Result<Prepared> {
    prepare_some(input, options, &|_| true)
}

/// The same, but the predicates that are not wanted keep their bodies.
pub(super) fn prepare_some(
    input: &Input,
    options: &Options,
    is_wanted: &(dyn Fn(&Predicate) -> bool + Sync),
) -> Result<Prepared> {
    if let Some(inputs) = ready_files(input, options) {
        return Ok(Prepared::untouched(inputs));
    }
    // More is tabled afterwards, so a model without annotations calls for no advice.
    let options = Options {
        auto: true,
        ..options.clone()
    };
    let compiled = extract::with(input, &options, |extractor| {
        let mut wanted = predicates(extractor.source, &options)?;
        wanted.retain(is_wanted);
        compile_predicates(extractor, &wanted)
    })?;
    Ok(Prepared {
        inputs: compiled.inputs.clone(),
        compiled: Some(compiled),
    })
}

/// All the user's files, if nothing in them is to be tabled first and MiniZinc can read them. If
/// the model has a fault, that is for MiniZinc to tell.
fn ready_files(input: &Input, options: &Options) -> Option<Vec<PathBuf>> {
    let mut kinds = input.files.iter().map(|path| FileKind::of(path));
    if !kinds.any(|kind| kind == Some(FileKind::Model)) || !options.predicates.is_empty() {
        return None;
    }
    let mut files = input.files.clone();
    if let Some(source) = load_models(input, options) {
        if has_annotation(&source) {
            return None;
        }
        files.extend(source.paths());
    }
    files
        .iter()
        .all(|path| is_plain_text(path))
        .then_some(files)
}

/// The model with the files that it includes, and without its data.
pub(super) fn load_models(input: &Input, options: &Options) -> Option<Source> {
    let mut models = Input {
        files: input.files.clone(),
        include_dirs: input.include_dirs.clone(),
        ..Input::default()
    };
    models
        .files
        .retain(|path| FileKind::of(path) == Some(FileKind::Model));
    MiniZinc::new(options, &[]).load(&models, options).ok()
}

pub(super) fn has_annotation(source: &Source) -> bool {
    let mut functions = source.items.indices().filter_map(|it| source.function(it));
    functions.any(|function| !function.marks.is_empty())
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
