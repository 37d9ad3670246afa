//! Writes the model back.
//!
//! A tabled predicate keeps its name, its signature and its body. Before that body goes an `if`
//! with one case for each of its relations. The relations' definitions, and the encodings that they
//! use, go at the end of the model.

mod call;
pub(crate) mod choose;
mod definition;
mod diagram;
mod global;
mod library;
mod list;
mod symbols;
mod total;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tracing::debug;

use crate::front::call_group::CallGroup;
use crate::front::predicate::Predicate;
use crate::front::shape::Shape;
use crate::front::submodel::Layout;
use crate::mdd::Mdd;
use crate::source::Source;
use crate::source::render::{Edits, Rendered};
use call::Case;
use choose::Form;
use definition::{Callers, Definition};
use library::Library;

/// What stands between the user's text and mddc's.
const NOTICE: &str = "\n% What follows was written by mddc, for the data above. To change either, \
                      run mddc on the original model.\n";

/// A relation to write.
pub(crate) struct Tabled<'a> {
    pub group: &'a CallGroup,
    pub layout: &'a Layout,
    pub mdd: &'a Arc<Mdd>,
    pub form: Form,
}

impl Tabled<'_> {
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
        library: Library::new(source),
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

struct Writer<'a> {
    source: &'a Source,
    edits: Edits<'a>,
    library: Library<'a>,
    definitions: String,
    /// The name of each definition that has been written.
    names: FxHashMap<Definition<'a>, String>,
}

impl<'a> Writer<'a> {
    /// Gives `predicate` a case for each of its `relations`.
    fn table(&mut self, predicate: &Predicate, mut relations: Vec<Tabled<'a>>) {
        // A call takes the first relation that covers it, so the narrowest come first.
        relations.sort_by_key(Tabled::breadth);
        let callers = self.callers(predicate, &relations);
        let mut cases = Vec::new();
        for relation in &relations {
            let definition = Definition::new(relation, &callers[&relation.group.shapes[..]]);
            let name = self.define(definition, self.source.name(predicate.item));
            let case = Case::new(predicate, relation, &name, &self.source.prefix);
            cases.push(case.write(&mut self.definitions, &mut self.library));
        }
        let function = self.source.function(predicate.item);
        let body = function.and_then(|function| function.body.clone());
        let body = body.expect("only a predicate with a body is tabled");
        let before = format!("\n  if {}\n  else ", cases.join("\n  elseif "));
        let after = "\n  endif".to_owned();
        self.edits.wrap(predicate.item, body, before, after);
    }

    /// The relation that covers a call need not be that of its own group. So each is written for
    /// all calls that have its shapes.
    fn callers(
        &self,
        predicate: &Predicate,
        relations: &[Tabled<'a>],
    ) -> FxHashMap<&'a [Shape], Callers> {
        let is_used_by_output = self.source.is_used_by_output(predicate.item);
        let mut by_shapes: FxHashMap<&[Shape], Callers> = FxHashMap::default();
        for relation in relations {
            let callers = by_shapes.entry(&relation.group.shapes).or_default();
            callers.add(relation.group);
            callers.contexts.output = is_used_by_output;
        }
        by_shapes
    }

    /// Writes a definition unless it is there already, and returns its name.
    fn define(&mut self, definition: Definition<'a>, predicate: &str) -> String {
        if let Some(name) = self.names.get(&definition) {
            debug!("a relation of `{predicate}` shares the definition {name}");
            return name.clone();
        }
        let stem = predicate.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let name = format!("{}{stem}_{}", self.source.prefix, self.names.len() + 1);
        debug!("writing a relation of `{predicate}` as {name}");
        definition.write(&name, predicate, &mut self.definitions, &mut self.library);
        self.names.insert(definition, name.clone());
        name
    }

    fn finish(self) -> Rendered {
        let mut model = self.edits.render();
        if !self.names.is_empty() {
            model.text += NOTICE;
            model.text += &self.library.text();
            model.text += &self.definitions;
        }
        model
    }
}
