//! Tells a model from the other inputs, and gives MiniZinc files for what came packed or piped.

use std::path::{Path, PathBuf};

use super::file::{self, Format};
use super::{Subjects, stream};
use crate::base::error::{Error, Result};
use crate::base::file::{Scratch, extension, folder_of};
use crate::base::options::{Input, Options};

/// The subjects of `input`. If it is a model, `of_model` finds them.
pub(super) fn subjects(
    input: &Input,
    options: &Options,
    of_model: impl FnOnce(&Input) -> Result<Subjects>,
) -> Result<Subjects> {
    let mut warnings = Vec::new();
    let mut known_text = None;
    if let Some(path) = sole_file(input)? {
        let named = file::named_format(path)?;
        let name = stream::shown(path);
        options
            .progress
            .enter(format!("reading {}", name.display()));
        let text = stream::read(path, &options.budget(), &mut warnings)?;
        match Format::of(named, &text) {
            Some(format) => {
                let subject = file::parse(name, &text, format, options, &mut warnings)?;
                return Ok(Subjects {
                    all: vec![subject],
                    warnings,
                    inputs: vec![path.to_owned()],
                    ..Subjects::default()
                });
            }
            None if stream::is_standard_input(path) => known_text = Some(text),
            None => return Err(file::unknown_format(path)),
        }
    }
    if !input.files.iter().any(|path| stream::is_stream(path)) {
        return of_model(input);
    }
    let copies = Copies::new(input, known_text, options, &mut warnings)?;
    let found = of_model(&copies.input);
    let mut found =
        found.map_err(|it| Error::new(copies.renamed(&it.to_string())).of_kind(it.kind()))?;
    warnings.extend(found.warnings.iter().map(|it| copies.renamed(it)));
    found.warnings = warnings;
    found.inputs.splice(..0, input.files.iter().cloned());
    for subject in &mut found.all {
        subject.origin.file = copies
            .renamed(&subject.origin.file.to_string_lossy())
            .into();
    }
    Ok(found)
}

/// The file of an input that is not known to be a MiniZinc model.
fn sole_file(input: &Input) -> Result<Option<&Path>> {
    if let [path] = &input.files[..] {
        let is_minizinc = matches!(extension(&stream::inner_name(path)).as_str(), "mzn" | "dzn");
        return Ok((!is_minizinc).then_some(path));
    }
    let mut files = input.files.iter();
    match files.find(|path| Format::of_name(path).is_some_and(|it| it != Format::Saved)) {
        Some(path) => Err(Error::in_file(
            path,
            "this is a relation by itself, and takes no other file; `mddc combine` takes two",
        )),
        None => Ok(None),
    }
}

/// An input in which each stream has been replaced by a file.
struct Copies {
    input: Input,
    /// Each copy, with what messages call its original.
    names: Vec<(PathBuf, PathBuf)>,
    _scratch: Scratch,
}

impl Copies {
    /// `known_text` is that of standard input, if it has been read.
    fn new(
        input: &Input,
        mut known_text: Option<String>,
        options: &Options,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let scratch = Scratch::new()?;
        let mut copied = input.clone();
        let mut names = Vec::new();
        let has_model = input
            .files
            .iter()
            .any(|it| extension(&stream::inner_name(it)) == "mzn");
        let streams = copied.files.iter_mut().filter(|it| stream::is_stream(it));
        for (number, path) in streams.enumerate() {
            let text = match known_text.take() {
                Some(text) => text,
                None => stream::read(path, &options.budget(), warnings)?,
            };
            let mut name = stream::inner_name(path);
            if stream::is_standard_input(path) {
                name.set_extension(match text.trim_start().starts_with('{') {
                    true => "json",
                    false if has_model => "dzn",
                    false => "mzn",
                });
            }
            let name = name.file_name().unwrap_or_default().display();
            let copy = scratch.write(&format!("{number}/{name}"), &text)?;
            // Its includes are beside the original.
            copied.include_dirs.push(folder_of(path).to_owned());
            names.push((copy.clone(), stream::shown(path).to_owned()));
            *path = copy;
        }
        Ok(Self {
            input: copied,
            names,
            _scratch: scratch,
        })
    }

    fn renamed(&self, message: &str) -> String {
        let names = self.names.iter();
        names.fold(message.to_owned(), |message, (copy, original)| {
            message.replace(&*copy.to_string_lossy(), &original.to_string_lossy())
        })
    }
}
