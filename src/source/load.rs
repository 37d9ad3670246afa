//! Reads the model, follows its includes as MiniZinc does, and adds the data.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::item::{self, ItemKind};
use super::token::{Fault, Lexer, line_of};
use super::types::{Leaf, Type};
use super::{File, ItemId, Source, decode, json};
use crate::base::error::{Error, Result};
use crate::base::file::{extension, folder_of, same_file};
use crate::options::Input;

/// The include file that declares the annotation. mddc needs no declaration, so it may be missing.
const ANNOTATIONS: &str = "autotable.mzn";
/// The most files in one model.
const MAX_FILES: usize = 10_000;

impl Source {
    /// `in_library` says whether MiniZinc's own library has a file of some name; it hides a user's file of that name.
    pub fn load(input: &Input, in_library: &dyn Fn(&str) -> bool) -> Result<Self> {
        let (mut models, mut data) = (Vec::new(), Vec::new());
        for path in &input.files {
            match extension(path).as_str() {
                "mzn" => models.push(path.clone()),
                "dzn" | "json" => data.push(path),
                "fzn" => {
                    return Err(Error::in_file(
                        path,
                        "FlatZinc has no predicates to table; give it to `mddc inspect`, alone",
                    ));
                }
                _ => {
                    return Err(Error::in_file(
                        path,
                        "a model's name must end in .mzn, and a data file's in .dzn or .json",
                    ));
                }
            }
        }
        if models.is_empty() {
            return Err(Error::new("no model is given; name a .mzn file"));
        }
        if let Some(folder) = input.include_dirs.iter().find(|folder| !folder.is_dir()) {
            return Err(Error::in_file(
                folder,
                "-I needs a folder, and this is none; check the path",
            ));
        }
        let mut source = Self::default();
        source.add_models(models, &input.include_dirs, in_library)?;
        for path in data {
            let text = decode::read(path, &mut source.warnings)?;
            if extension(path) == "json" {
                source.add_json(path, &text)
            } else {
                source.add_data(path, text, Vec::new())
            }?;
        }
        for assignments in &input.assignments {
            source.add_data(Path::new("-D"), assignments.clone(), Vec::new())?;
        }
        let is_taken = |prefix: &str| {
            source.files.iter().any(|file| {
                file.names(0..file.tokens.len())
                    .any(|name| name.starts_with(prefix))
            })
        };
        let mut prefixes = (1..).map(|n| {
            if n == 1 {
                "mddc_".to_owned()
            } else {
                format!("mddc{n}_")
            }
        });
        source.prefix = prefixes
            .find(|prefix| !is_taken(prefix))
            .unwrap_or_default();
        Ok(source)
    }

    /// Adds a file, and returns its items.
    pub(crate) fn add(&mut self, mut file: File) -> Result<Vec<ItemId>> {
        let fault = |file: &File, fault: Fault| {
            Error::at(&file.path, line_of(&file.text, fault.at), fault.message)
        };
        file.tokens = Lexer::new(&file.text)
            .collect::<Result<_, _>>()
            .map_err(|error| fault(&file, error))?;
        let first = self.items.len();
        self.items
            .extend(item::items(&file, self.files.len()).map_err(|error| fault(&file, error))?);
        self.files.push(file);
        let added: Vec<ItemId> = self.items.indices().skip(first).collect();
        for &item in &added {
            if self.items[item].name.is_some() {
                self.named
                    .entry(self.name(item).to_owned())
                    .or_default()
                    .push(item);
            }
        }
        Ok(added)
    }

    /// Each file comes before those that it includes, which is the order of MiniZinc's constraints and output.
    fn add_models(
        &mut self,
        mut models: Vec<PathBuf>,
        folders: &[PathBuf],
        in_library: &dyn Fn(&str) -> bool,
    ) -> Result<()> {
        let mut seen = FxHashSet::default();
        let mut is_new =
            |path: &PathBuf| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()));
        models.retain(&mut is_new);
        let mut waiting = vec![models.remove(0)];
        while let Some(path) = waiting.pop() {
            if self.files.len() == MAX_FILES {
                return Err(Error::in_file(
                    &path,
                    format!("the model includes more than {MAX_FILES} files; join some of them"),
                ));
            }
            let text = decode::read(&path, &mut self.warnings)?;
            for item in self.add(File::new(&path, text))? {
                let ItemKind::Include(name) = &self.items[item].kind else {
                    continue;
                };
                let beside = Some(
                    folder_of(&path)
                        .join(name)
                        .components()
                        .collect::<PathBuf>(),
                )
                .filter(|beside| beside.is_file() && !same_file(beside, &path))
                .filter(|_| Path::new(name).is_absolute() || !in_library(name));
                let found = folders
                    .iter()
                    .map(|folder| folder.join(name))
                    .find(|path| path.is_file())
                    .or(beside);
                if found.is_some() || name == ANNOTATIONS {
                    self.items[item].kind = ItemKind::Inlined;
                    models.extend(found.filter(&mut is_new));
                }
            }
            waiting.extend(models.drain(..).rev());
        }
        Ok(())
    }

    pub(crate) fn add_json(&mut self, path: &Path, text: &str) -> Result<()> {
        let (assignments, lines) = json::to_dzn(self, path, text)?;
        self.add_data(path, assignments, lines)
    }

    fn add_data(&mut self, path: &Path, text: String, lines: Vec<usize>) -> Result<()> {
        let items = self.add(File {
            is_data: true,
            lines,
            ..File::new(path, text)
        })?;
        match items
            .into_iter()
            .find(|&item| !matches!(self.items[item].kind, ItemKind::Assignment))
        {
            Some(item) => Err(Error::at(
                path,
                self.line(item),
                "data holds only assignments such as `n = 3;`; move this to the model",
            )),
            None => Ok(()),
        }
    }

    /// An optional parameter without a value is absent. Saying so keeps the output from being given one later.
    pub fn pin_absent_parameters(&mut self) -> Result<()> {
        let mut text = String::new();
        for (id, item) in self.items.iter_enumerated() {
            if let (ItemKind::Declaration(tokens), Some(name)) = (&item.kind, item.name)
                && self.file(id).find(item.tokens.clone(), "=").is_none()
                && self
                    .named(self.name(id))
                    .iter()
                    .all(|&other| !matches!(self.items[other].kind, ItemKind::Assignment))
                && let Type::Leaf(Leaf {
                    is_opt: true,
                    is_var: false,
                    ..
                }) = Type::read(self, item.file, tokens.clone())
            {
                text += &format!("{} = <>;\n", self.file(id).word(name));
            }
        }
        if text.is_empty() {
            Ok(())
        } else {
            self.add_data(Path::new("parameters without a value"), text, Vec::new())
        }
    }
}

impl File {
    pub(crate) fn new(path: &Path, text: String) -> Self {
        Self {
            path: path.to_owned(),
            text,
            tokens: Vec::new(),
            is_data: false,
            lines: Vec::new(),
        }
    }
}
