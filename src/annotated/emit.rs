//! Writes the model back.
//!
//! A tabled predicate keeps its name, its signature and its body. Before that body goes an `if`
//! with one case for each of its relations. The relations' definitions, and the encodings that they
//! use, go at the end of the model.

mod call;
pub(crate) mod choose;
mod costs;
mod definition;
mod diagram;
mod drafts;
mod function;
mod global;
pub(crate) mod include;
mod library;
mod list;
mod symbols;
mod total;
mod totals;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tracing::debug;

use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::submodel::Layout;
use crate::minizinc::source::Source;
use crate::minizinc::source::render::{Edits, Rendered};
use call::{Case, Constants};
pub(crate) use definition::{Definition, Relation};
use drafts::relation_name;
pub(crate) use drafts::{Draft, Drafts};
pub(crate) use function::Outputs;
use library::Library;

/// What stands between the user's text and mddc's.
const NOTICE: &str = "\n% What follows was written by mddc, for the data above. To change either, \
                      run mddc on the original model.\n";

/// A relation to write.
pub(crate) struct Tabled<'a> {
    pub group: &'a CallGroup,
    pub layout: &'a Layout,
    /// One, unless the relation is in parts.
    pub drafts: &'a [Arc<Draft>],
    /// Whether some rules are in none of the parts.
    pub needs_body: bool,
}

impl Tabled<'_> {
    /// That of the first part. All have the same columns and universes.
    fn definition(&self) -> &Definition {
        &self.drafts[0].definition
    }

    /// The number of values in all domains that it was built for.
    fn breadth(&self) -> u128 {
        let domains = self.group.domains.iter();
        domains.map(|domain| u128::from(domain.size())).sum()
    }
}

/// The model of `source`, in which each predicate calls its relations.
pub(crate) fn model(source: &Source, tabled: Vec<(&Predicate, Vec<Tabled<'_>>)>) -> Rendered {
    let mut writer = Writer {
        source,
        edits: Edits::new(source),
        library: Library::new(&source.prefix),
        definitions: String::new(),
        names: FxHashMap::default(),
    };
    for (predicate, relations) in tabled {
        if !relations.is_empty() {
            writer.table(predicate, relations);
        }
    }
    writer.finish()
}

/// The cases of one predicate, each as `GUARD then CALL`.
#[derive(Default)]
struct Cases {
    instead_of_body: Vec<String>,
    beside_body: Vec<String>,
}

impl Cases {
    /// The texts that go before the body and after it.
    fn around_body(&self) -> (String, String) {
        let choice = |cases: &[String]| format!("\n  if {}\n  else ", cases.join("\n  elseif "));
        let mut before = String::new();
        let mut after = String::new();
        if !self.instead_of_body.is_empty() {
            before += &choice(&self.instead_of_body);
            after += "\n  endif";
        }
        if !self.beside_body.is_empty() {
            before += &choice(&self.beside_body);
            before += "true endif /\\ (";
            after.insert(0, ')');
        }
        (before, after)
    }
}

struct Writer<'a> {
    source: &'a Source,
    edits: Edits<'a>,
    library: Library<'a>,
    definitions: String,
    /// The name of each definition that has been written.
    names: FxHashMap<&'a Definition, String>,
}

impl<'a> Writer<'a> {
    /// Gives `predicate` a case for each of its `relations`.
    fn table(&mut self, predicate: &Predicate, mut relations: Vec<Tabled<'a>>) {
        // A call takes the first relation that covers it, so the narrowest come first.
        relations.sort_by_key(Tabled::breadth);
        let prefix = &self.source.prefix;
        let mut constants = Constants::new(predicate, prefix);
        let mut cases = Cases::default();
        for relation in &relations {
            let drafts = relation.drafts.iter();
            let names = Vec::from_iter(drafts.map(|draft| self.define(draft, predicate)));
            let case = Case::new(predicate, relation, &names, prefix);
            let text = case.write(&mut self.definitions, &mut constants, &mut self.library);
            match relation.needs_body {
                true => cases.beside_body.push(text),
                false => cases.instead_of_body.push(text),
            }
        }
        self.definitions += &constants.text;
        let body = predicate.body(self.source);
        let (before, after) = cases.around_body();
        self.edits.wrap(predicate.item, body, before, after);
    }

    /// Adds a definition unless it is there already, and returns its name.
    fn define(&mut self, draft: &'a Draft, predicate: &Predicate) -> String {
        if let Some(name) = self.names.get(&draft.definition) {
            debug!("a relation of `{}` shares a definition", predicate.name());
            return name.clone();
        }
        let name = relation_name(&self.source.prefix, predicate, self.names.len() + 1);
        draft.fill_in(&name, predicate, &mut self.definitions, &mut self.library);
        self.names.insert(&draft.definition, name.clone());
        name
    }

    fn finish(mut self) -> Rendered {
        let mut model = self.edits.render();
        if !self.names.is_empty() {
            let domains = self.source.early_domains();
            model.text.insert_str(0, &domains.head);
            model.text += NOTICE;
            model.text += &domains.tail;
            model.text += &self.library.text();
            // The definitions can be vast, so they stay in their buffer.
            self.definitions.insert_str(0, &model.text);
            model.text = self.definitions;
        }
        model
    }
}
