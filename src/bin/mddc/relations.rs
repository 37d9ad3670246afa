//! Loads the one relation of an input, for the commands that compute with it.

use std::path::PathBuf;

use mddc::unstable::{Figures, Subjects, View};
use mddc::{Input, Options, Relation};

use crate::console::{showing_progress, warn};
use crate::exit::Exit;
use crate::outputs::protect;

/// All solutions of `input`. It fails early if `output` is one of the files that are read.
/// `view` only says what a table's `*` stands for.
pub fn load(
    input: &Input,
    view: &View,
    output: &Option<PathBuf>,
    options: &Options,
) -> Result<Relation, Exit> {
    let figures = build(input, view, output, options)?;
    Ok(showing_progress(&options.progress, || {
        figures.to_plain(options)
    })?)
}

/// The same, with any cost left on the arcs of its diagram.
pub fn build(
    input: &Input,
    view: &View,
    output: &Option<PathBuf>,
    options: &Options,
) -> Result<Figures, Exit> {
    let progress = &options.progress;
    protect(&input.files, &[output])?;
    let subjects = showing_progress(progress, || Subjects::whole(input, view, options))?;
    // Only now are the included files known.
    protect(&subjects.inputs, &[output])?;
    warn(&subjects.warnings);
    Ok(showing_progress(progress, || subjects.build_one(options))?)
}
