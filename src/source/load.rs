//! Reads the model, follows its includes as MiniZinc does, and adds the data.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tracing::debug;

use super::item::{self, ItemKind};
use super::types::Type;
use super::{ENCODING_PREFIX, File, ItemId, Role, Source, decode, json};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::{extension, folder_of, same_file};
use crate::options::Input;

/// The include file that declares the annotation. mddc needs no declaration, so it may be missing.
const ANNOTATIONS: &str = "autotable.mzn";
/// The most files in one model.
const MAX_FILES: usize = 10_000;

impl Source {
    /// Reads all of `input`. `in_library` says whether MiniZinc's own library has a file of some
    /// name; that hides a user's file of the same name.
    pub fn load(input: &Input, in_library: &dyn Fn(&str) -> bool) -> Result<Self> {
        let named = Named::sort(&input.files)?;
        if let Some(folder) = input.include_dirs.iter().find(|folder| !folder.is_dir()) {
            let message = "-I needs a folder, and this is none; check the path";
            return Err(Error::in_file(folder, message));
        }
        let search = Search {
            folders: &input.include_dirs,
            in_library,
        };
        let mut source = Self::default();
        source.add_models(named.models, &search)?;
        for path in &named.data {
            debug!("reading the data {}", path.display());
            let text = decode::read(path, &mut source.warnings)?;
            if extension(path) == "json" {
                source.add_json(path, &text)?;
            } else {
                source.add_data(File::new(path, text, Role::Data)?)?;
            }
        }
        for assignments in &input.assignments {
            source.add_data(File::new(Path::new("-D"), assignments.clone(), Role::Data)?)?;
        }
        source.prefix = source.free_prefix();
        Ok(source)
    }

    /// Adds a file, and returns its items.
    pub(crate) fn add(&mut self, file: File) -> Result<Vec<ItemId>> {
        let items = item::items(&file, self.files.next_idx()).map_err(|fault| file.error(fault))?;
        self.files.push(file);
        let mut added = Vec::new();
        for item in items {
            let item = self.items.push(item);
            if self.items[item].name.is_some() {
                let name = self.name(item).to_owned();
                self.named.entry(name).or_default().push(item);
            }
            added.push(item);
        }
        Ok(added)
    }

    /// Adds each file before those that it includes, which is the order of MiniZinc's constraints
    /// and output. The further models count as the first includes of the first.
    fn add_models(&mut self, mut models: Vec<PathBuf>, search: &Search<'_>) -> Result<()> {
        let mut seen = FxHashSet::default();
        models.retain(|path| seen.insert(identity(path)));
        let mut included = models.split_off(1);
        let mut waiting = models;
        while let Some(path) = waiting.pop() {
            for found in self.add_model(&path, search)? {
                if seen.insert(identity(&found)) {
                    included.push(found);
                }
            }
            waiting.extend(included.drain(..).rev());
        }
        Ok(())
    }

    /// Adds one file of the model, and returns the user's files that it includes.
    fn add_model(&mut self, path: &Path, search: &Search<'_>) -> Result<Vec<PathBuf>> {
        if self.files.len() == MAX_FILES {
            let message =
                format!("the model includes more than {MAX_FILES} files; join some of them");
            return Err(Error::in_file(path, message).of_kind(ErrorKind::Limit));
        }
        debug!("reading the model {}", path.display());
        let text = decode::read(path, &mut self.warnings)?;
        let mut included = Vec::new();
        for item in self.add(File::new(path, text, Role::Model)?)? {
            let ItemKind::Include(name) = &self.items[item].kind else {
                continue;
            };
            let found = search.find(name, path);
            if found.is_some() || name == ANNOTATIONS {
                self.items[item].kind = ItemKind::Inlined;
                included.extend(found);
            }
        }
        Ok(included)
    }

    /// Adds JSON data, as assignments. The model must be there already.
    pub(crate) fn add_json(&mut self, path: &Path, text: &str) -> Result<()> {
        let file = json::translate(self, path, text)?;
        self.add_data(file)
    }

    fn add_data(&mut self, file: File) -> Result<()> {
        for item in self.add(file)? {
            if !self.is_assignment(item) {
                let message =
                    "data holds only assignments such as `n = 3;`; move this to the model";
                return Err(Error::at(&self.file(item).path, self.line(item), message));
            }
        }
        Ok(())
    }

    /// The first of `mddc_`, `mddc2_` and so on that no name in the source starts with.
    fn free_prefix(&self) -> String {
        let names = self
            .files
            .iter()
            .flat_map(|file| file.names(0..file.tokens.len()));
        let mut prefix = ENCODING_PREFIX.to_owned();
        let rivals: FxHashSet<&str> = names.filter(|name| name.starts_with("mddc")).collect();
        let mut number = 1;
        while rivals.iter().any(|name| name.starts_with(&prefix)) {
            number += 1;
            prefix = format!("mddc{number}_");
        }
        prefix
    }

    /// Assigns `<>` to the optional parameters that have no value. They are absent anyway, but now
    /// the output cannot be given a value for them that its relations were not built for.
    pub fn pin_absent_parameters(&mut self) -> Result<()> {
        let mut text = String::new();
        for (id, item) in self.items.iter_enumerated() {
            if let Some(name) = item.name
                && !self.has_value(id)
                && let Some(Type::Leaf(leaf)) = self.declared_type(id)
                && leaf.is_opt
                && !leaf.is_var
            {
                text += &format!("{} = <>;\n", self.file(id).word(name));
            }
        }
        if text.is_empty() {
            return Ok(());
        }
        let path = Path::new("parameters without a value");
        self.add_data(File::new(path, text, Role::Data)?)
    }

    /// Whether a declaration has a value of its own, or gets one from an assignment.
    fn has_value(&self, declaration: ItemId) -> bool {
        let tokens = self.items[declaration].tokens.clone();
        let namesakes = self.named(self.name(declaration));
        self.file(declaration).find(tokens, "=").is_some()
            || namesakes.iter().any(|&other| self.is_assignment(other))
    }
}

/// The files that the user named.
#[derive(Default)]
struct Named {
    /// At least one.
    models: Vec<PathBuf>,
    data: Vec<PathBuf>,
}

impl Named {
    fn sort(paths: &[PathBuf]) -> Result<Self> {
        let mut named = Self::default();
        for path in paths {
            match extension(path).as_str() {
                "mzn" => named.models.push(path.clone()),
                "dzn" | "json" => named.data.push(path.clone()),
                "fzn" => {
                    let message =
                        "FlatZinc has no predicates to table; give it to `mddc inspect`, alone";
                    return Err(Error::in_file(path, message));
                }
                _ => {
                    let message =
                        "a model's name must end in .mzn, and a data file's in .dzn or .json";
                    return Err(Error::in_file(path, message));
                }
            }
        }
        if named.models.is_empty() {
            return Err(Error::new("no model is given; name a .mzn file"));
        }
        Ok(named)
    }
}

/// Where MiniZinc looks for an included file: under `-I`, in its library, and then beside the file
/// that includes it.
struct Search<'a> {
    folders: &'a [PathBuf],
    in_library: &'a dyn Fn(&str) -> bool,
}

impl Search<'_> {
    /// The user's file that `includer` means by `name`. There is none if it means a library file.
    fn find(&self, name: &str, includer: &Path) -> Option<PathBuf> {
        let mut in_folders = self.folders.iter().map(|folder| folder.join(name));
        if let Some(found) = in_folders.find(|path| path.is_file()) {
            return Some(found);
        }
        let beside: PathBuf = folder_of(includer).join(name).components().collect();
        if !beside.is_file() || same_file(&beside, includer) {
            return None;
        }
        let is_hidden = Path::new(name).is_relative() && (self.in_library)(name);
        (!is_hidden).then_some(beside)
    }
}

/// The same for all paths of one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
