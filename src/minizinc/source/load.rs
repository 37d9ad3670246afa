//! Reads the model, follows its includes as MiniZinc does, and adds the data.

pub(crate) mod named;
mod search;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tracing::debug;

use super::item::{self, ItemKind};
use super::json::Parser;
use super::types::Type;
use super::{ENCODING_PREFIX, File, Format, ItemId, Role, Source, decode};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::options::Input;
use named::{Named, read_data};
use search::{Search, identity};

/// The include file that declares the annotation. mddc needs no declaration, so it may be missing.
const ANNOTATIONS: &str = "autotable.mzn";
/// The most files in one model.
const MAX_FILES: usize = 10_000;

/// What loading needs to know from the MiniZinc in use.
pub(crate) struct Installation<'a> {
    /// Whether its library has a file of some name. That hides a user's file of the same name.
    pub in_library: &'a dyn Fn(&str) -> bool,
    pub parser: Parser<'a>,
}

impl Source {
    /// Reads all of `input`.
    pub fn load(input: &Input, installation: &Installation<'_>) -> Result<Self> {
        let named = Named::sort(&input.files)?;
        if let Some(folder) = input.include_dirs.iter().find(|folder| !folder.is_dir()) {
            let message = "-I needs a folder, and this is none; check the path";
            return Err(Error::in_file(folder, message));
        }
        let search = Search {
            folders: &input.include_dirs,
            in_library: installation.in_library,
        };
        let mut source = Self::default();
        source.add_models(named.models, &search)?;
        let data = read_data(&named.data, input, &mut source.warnings)?;
        let mut json = Vec::new();
        for given in &data {
            match given.format {
                Format::Json => json.push(given),
                Format::Assignments => {
                    source.add_data(File::new(&given.path, given.text.clone(), Role::Data)?)?;
                }
            }
        }
        source.add_json(&json, installation.parser)?;
        source.data = data;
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

    pub(super) fn add_data(&mut self, file: File) -> Result<()> {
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
    pub(super) fn free_prefix(&self) -> String {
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
        self.add_data(File::new(path, text, Role::Implied)?)
    }

    /// Whether a declaration has a value of its own, or gets one from an assignment.
    fn has_value(&self, declaration: ItemId) -> bool {
        let tokens = self.items[declaration].tokens.clone();
        let namesakes = self.named(self.name(declaration));
        self.file(declaration).find_equals(tokens).is_some()
            || namesakes.iter().any(|&other| self.is_assignment(other))
    }
}
