//! Reads a command line that is meant for MiniZinc, as MiniZinc would.

pub(crate) mod known;
mod parameter_file;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::minizinc::source::load::named::FileKind;
use known::{Purpose, Takes};

/// A file or a flag.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Argument {
    File(PathBuf),
    /// A parameter file, whose flags follow.
    Parameters(PathBuf),
    Flag(Flag),
}

/// A flag of MiniZinc or of a solver.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flag {
    pub name: String,
    /// As it was written.
    pub value: Option<OsString>,
    /// The folder of the parameter file that it comes from.
    pub folder: Option<PathBuf>,
}

impl Flag {
    pub fn new(name: &str, value: Option<&OsStr>) -> Self {
        Self {
            name: name.to_owned(),
            value: value.map(OsStr::to_owned),
            folder: None,
        }
    }

    /// A flag that mddc does not know is taken to be the solver's.
    pub fn purpose(&self) -> Purpose {
        known::find(&self.name).map_or(Purpose::Solving, |family| family.purpose)
    }

    /// Whether it is `name`, in that spelling or in another.
    pub fn is(&self, name: &str) -> bool {
        self.name == name || known::find(&self.name).is_some_and(|family| family.has(name))
    }

    /// Its value. A path in a parameter file starts from that file's folder.
    pub fn resolved(&self) -> Option<OsString> {
        let value = self.value.as_ref()?;
        let Some(folder) = &self.folder else {
            return Some(value.clone());
        };
        let path = folder.join(value);
        Some(match known::find(&self.name).map(|family| family.takes) {
            Some(Takes::Path) => path.into(),
            Some(Takes::NameOrFolder) if path.is_dir() => path.into(),
            _ => value.clone(),
        })
    }

    /// Its words on a command line.
    pub fn words(&self) -> impl Iterator<Item = OsString> + use<> {
        std::iter::once(self.name.clone().into()).chain(self.resolved())
    }
}

/// Says whether a flag that mddc does not know takes a value. It is asked only if the next word
/// looks like a model or like data, and it is told the arguments so far.
pub(crate) type TakesValue<'a> = &'a dyn Fn(&str, &[Argument]) -> bool;

/// The arguments among `words`, with the flags of each parameter file after it.
pub(crate) fn read(words: &[OsString], takes_value: TakesValue<'_>) -> Result<Vec<Argument>> {
    let mut reader = Reader {
        takes_value,
        arguments: Vec::new(),
        open_files: Vec::new(),
    };
    reader.read(words)?;
    Ok(reader.arguments)
}

struct Reader<'a> {
    takes_value: TakesValue<'a>,
    arguments: Vec<Argument>,
    /// The parameter files that are being read, each within the one before.
    open_files: Vec<PathBuf>,
}

impl Reader<'_> {
    fn read(&mut self, mut words: &[OsString]) -> Result<()> {
        while let [word, rest @ ..] = words {
            words = rest;
            let name = word.to_string_lossy();
            if !name.starts_with('-') {
                self.file(word.as_ref())?;
                continue;
            }
            let flag = match known::split_joined(&name) {
                Some((name, value)) => Flag::new(name, Some(value.as_ref())),
                None if self.has_value(&name, rest.first())? => {
                    words = &rest[1..];
                    Flag::new(&name, Some(&rest[0]))
                }
                None => Flag::new(&name, None),
            };
            self.flag(flag)?;
        }
        Ok(())
    }

    /// Whether `next` is the value of the flag `name`.
    fn has_value(&self, name: &str, next: Option<&OsString>) -> Result<bool> {
        let takes = known::find(name).map(|family| family.takes);
        let Some(next) = next.map(|next| next.to_string_lossy()) else {
            return match takes {
                Some(Takes::Text | Takes::Path | Takes::NameOrFolder) => Err(Error::new(format!(
                    "MiniZinc's flag `{name}` needs a value; give one after it"
                ))),
                _ => Ok(false),
            };
        };
        let is_number = next.parse::<f64>().is_ok();
        Ok(match takes {
            Some(Takes::Nothing) => false,
            Some(Takes::NumberOrNothing) => is_number,
            Some(Takes::Text | Takes::Path | Takes::NameOrFolder) => true,
            None if next.starts_with('-') => is_number,
            None if FileKind::of(Path::new(&*next)).is_none() => true,
            None => (self.takes_value)(name, &self.arguments),
        })
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        if FileKind::of(path) == Some(FileKind::Parameters) {
            return self.parameter_file(path);
        }
        self.arguments.push(Argument::File(path.to_owned()));
        Ok(())
    }

    fn flag(&mut self, mut flag: Flag) -> Result<()> {
        let within = self.open_files.last();
        flag.folder = within.and_then(|file| file.parent()).map(Path::to_owned);
        if flag.purpose() == Purpose::ParameterFile {
            return self.parameter_file(flag.resolved().unwrap_or_default().as_ref());
        }
        self.arguments.push(Argument::Flag(flag));
        Ok(())
    }

    fn parameter_file(&mut self, path: &Path) -> Result<()> {
        let flags = parameter_file::read(path)?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.open_files.contains(&identity) {
            let message = "this parameter file leads back to itself; remove its `param-file`";
            return Err(Error::in_file(path, message));
        }
        self.arguments.push(Argument::Parameters(path.to_owned()));
        self.open_files.push(identity);
        for flag in flags {
            self.flag(flag)?;
        }
        self.open_files.pop();
        Ok(())
    }
}
