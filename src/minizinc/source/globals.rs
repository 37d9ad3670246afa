//! Finds the files of `globals.mzn` that a model can make use of.
//!
//! Including them all doubles the time of a short run of MiniZinc. A file is left out only if it
//! has nothing but functions, and neither the model nor a file that stays has one of their names.
//! So each call chooses among the same functions as before.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::item::{ItemKind, items};
use super::render::{Change, splice};
use super::token::{Kind, unquote};
use super::{File, FileId, Role};
use crate::base::twin::stem;

pub(crate) const GLOBALS: &str = "globals.mzn";
/// What MiniZinc includes in every model.
const IMPLICIT: [&str; 2] = ["stdlib.mzn", "solver_redefinitions.mzn"];

/// The files that a model with `globals.mzn` gets.
pub(crate) struct Catalogue {
    /// The folder of the standard library.
    standard: PathBuf,
    entries: BTreeMap<String, Arc<Entry>>,
}

/// One file. The names of functions are [`stem`]s.
#[derive(Default)]
struct Entry {
    includes: Vec<String>,
    defines: FxHashSet<String>,
    /// The functions that it calls or defines.
    names: FxHashSet<String>,
    /// Whether it has an item that can matter without being called.
    is_indispensable: bool,
}

/// The files that stay, with all the names that they and the model have.
struct Selection<'a> {
    catalogue: &'a Catalogue,
    files: FxHashSet<&'a str>,
    names: FxHashSet<&'a str>,
}

impl Catalogue {
    /// `None` if the standard library in `folder` cannot be read, or is not laid out as expected.
    pub fn read(folder: &Path) -> Option<Self> {
        Self::collect(folder, |name| Entry::read(&folder.join(name)))
    }

    /// The same for a solver's library in `folder`, whose files hide the standard ones.
    pub fn under(&self, folder: &Path) -> Option<Self> {
        Self::collect(&self.standard, |name| {
            let own = folder.join(name);
            if own.exists() {
                return Entry::read(&own);
            }
            let known = self.entries.get(name).cloned();
            known.or_else(|| Entry::read(&self.standard.join(name)))
        })
    }

    /// Follows the includes, with `find` to give the file for a name.
    fn collect(standard: &Path, find: impl Fn(&str) -> Option<Arc<Entry>>) -> Option<Self> {
        let mut entries = BTreeMap::new();
        let mut unread = Vec::from(IMPLICIT.map(str::to_owned));
        unread.push(GLOBALS.to_owned());
        while let Some(name) = unread.pop() {
            if entries.contains_key(&name) {
                continue;
            }
            let entry = find(&name)?;
            unread.extend_from_slice(&entry.includes);
            entries.insert(name, entry);
        }
        let standard = standard.to_owned();
        Some(Self { standard, entries })
    }

    /// `model` with the files that it can use in the place of `globals.mzn`, on the same lines.
    /// `None` if it includes a file that is not in the catalogue.
    pub fn narrowed(&self, model: &str) -> Option<String> {
        let model = File::generated(model.to_owned());
        let tokens = 0..model.tokens.len();
        let mut selection = Selection {
            catalogue: self,
            files: FxHashSet::default(),
            names: model.names(tokens.clone()).map(stem).collect(),
        };
        let mut places = Vec::new();
        for token in tokens.filter(|&token| model.word(token) == "include") {
            let path = model
                .tokens
                .get(token + 1)
                .filter(|it| it.kind == Kind::Text)?;
            match unquote(model.word(token + 1)).as_str() {
                GLOBALS => places.push(path.span()),
                other => selection.add(other)?,
            }
        }
        for name in IMPLICIT {
            selection.add(name)?;
        }
        // An include has to stay in the item's place, and this one brings nothing new.
        let mut includes = format!("\"{}\"", IMPLICIT[0]);
        while let Some(name) = selection.next_needed() {
            selection.add(name)?;
            includes += &format!("; include \"{name}\"");
        }
        let changes = places.into_iter().map(|it| Change::new(it, &includes));
        Some(splice(&model.text, &Vec::from_iter(changes)))
    }
}

impl Entry {
    fn read(path: &Path) -> Option<Arc<Self>> {
        let file = File::new(path, std::fs::read_to_string(path).ok()?, Role::Model).ok()?;
        let mut entry = Self::default();
        for item in items(&file, FileId::new(0)).ok()? {
            match (item.kind, item.name.and_then(|token| file.name(token))) {
                (ItemKind::Include(name), _) => entry.includes.push(name),
                (ItemKind::Function(function), Some(name)) if !function.signature.is_empty() => {
                    entry.defines.insert(stem(name).to_owned());
                }
                _ => entry.is_indispensable = true,
            }
        }
        for token in 0..file.tokens.len() {
            if let Some(name) = file.name(token).map(stem)
                && matches!(file.word(file.after_name(token)), "(" | "`")
                && !entry.names.contains(name)
            {
                entry.names.insert(name.to_owned());
            }
        }
        Some(Arc::new(entry))
    }
}

impl<'a> Selection<'a> {
    /// Adds a file with all that it includes.
    fn add(&mut self, name: &str) -> Option<()> {
        let (name, entry) = self.catalogue.entries.get_key_value(name)?;
        if self.files.insert(name) {
            self.names.extend(entry.names.iter().map(String::as_str));
            for included in &entry.includes {
                self.add(included)?;
            }
        }
        Some(())
    }

    fn next_needed(&self) -> Option<&'a str> {
        let entries = self.catalogue.entries.iter();
        let mut others = entries.filter(|(name, _)| !self.files.contains(name.as_str()));
        let (name, _) = others.find(|(_, entry)| self.needs(entry))?;
        Some(name)
    }

    fn needs(&self, entry: &Entry) -> bool {
        let mut defined = entry.defines.iter();
        entry.is_indispensable || defined.any(|name| self.names.contains(name.as_str()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIBRARY: [(&str, &str); 9] = [
        ("stdlib.mzn", "function int: sum(array[int] of int: x);"),
        ("solver_redefinitions.mzn", ""),
        ("p.mzn", "predicate p(var int: unused) = 1 `q` unused;"),
        (
            "p_reified.mzn",
            "predicate p_reif(var int: x, var bool: b);",
        ),
        ("q.mzn", "predicate q(var int: x, int: y);"),
        ("sum.mzn", "function var int: sum(var set of int: x);"),
        ("flag.mzn", "opt bool: flag;"),
        ("unused.mzn", "predicate unused(var int: x);"),
        (
            GLOBALS,
            r#"include "p.mzn"; include "p_reified.mzn"; include "q.mzn"; include "sum.mzn";
            include "flag.mzn"; include "unused.mzn";"#,
        ),
    ];

    fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        folder
    }

    fn included(model: &str) -> Option<Vec<String>> {
        included_under(&[], model)
    }

    /// The files that `model` gets beside the implicit ones, without their extension.
    fn included_under(solver_files: &[(&str, &str)], model: &str) -> Option<Vec<String>> {
        let standard = folder_with(&LIBRARY);
        let solver = folder_with(solver_files);
        let catalogue = Catalogue::read(standard.path()).unwrap();
        let catalogue = catalogue.under(solver.path()).unwrap();
        let narrowed = catalogue.narrowed(&format!("include \"{GLOBALS}\"; {model}"))?;
        let files = narrowed.split('"').filter_map(|it| it.strip_suffix(".mzn"));
        let mut files: Vec<String> = files.skip(1).map(str::to_owned).collect();
        files.sort();
        Some(files)
    }

    #[test]
    fn declarations_and_overloads_of_the_core_always_stay() {
        assert_eq!(included("").unwrap(), ["flag", "sum"]);
    }

    #[test]
    fn a_call_keeps_its_reified_form_and_what_it_calls() {
        let expected = ["flag", "p", "p_reified", "q", "sum"];
        assert_eq!(included("constraint p(1);").unwrap(), expected);
        assert_eq!(included("include \"p.mzn\";").unwrap(), expected);
    }

    #[test]
    fn a_solvers_file_counts_in_the_place_of_the_standard_one() {
        let own = [("p.mzn", "predicate p(var int: x) = unused(x);")];
        let files = included_under(&own, "constraint p(1);").unwrap();
        assert_eq!(files, ["flag", "p", "p_reified", "sum", "unused"]);
    }

    #[test]
    fn an_unknown_file_may_need_anything() {
        assert_eq!(included("include \"solver.mzn\";"), None);
    }
}
