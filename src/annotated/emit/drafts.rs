//! Writes the definition of each relation while its predicate's budget still runs.
//!
//! A relation's name has a number that is known only when all are done, so a draft has a blank in
//! its place.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::definition::{Definition, Relation};
use super::library::{Library, Snippet};
use crate::annotated::extract::predicate::Predicate;
use crate::base::budget::{Budget, Stop};
use crate::base::error::counted;
use crate::base::report::brief;
use crate::minizinc::source::{ItemId, Source};

/// What a blank is made of. No definition has it otherwise.
const BLANK: &str = "\u{1}";

/// The text of a definition, without its name.
pub(crate) struct Draft {
    pub(super) definition: Definition,
    /// The figures for the comment above it.
    figures: String,
    text: String,
    blank: String,
    snippets: Vec<Snippet>,
}

type Slot = Arc<OnceLock<Result<Arc<Draft>, Stop>>>;

/// The drafts of one compilation. A predicate's groups share those that are equal.
pub(crate) struct Drafts<'a> {
    source: &'a Source,
    slots: Mutex<FxHashMap<(ItemId, Definition), Slot>>,
}

impl<'a> Drafts<'a> {
    pub fn new(source: &'a Source) -> Self {
        let slots = Mutex::default();
        Self { source, slots }
    }

    pub fn write(
        &self,
        predicate: &Predicate,
        definition: Definition,
        budget: &Budget,
    ) -> Result<Arc<Draft>, Stop> {
        let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = Arc::clone(
            slots
                .entry((predicate.item, definition.clone()))
                .or_default(),
        );
        drop(slots);
        slot.get_or_init(|| self.draft(predicate, definition, budget).map(Arc::new))
            .clone()
    }

    fn draft(
        &self,
        predicate: &Predicate,
        definition: Definition,
        budget: &Budget,
    ) -> Result<Draft, Stop> {
        budget.check(0)?;
        // It is about as long as the name will be, so that lines break where they should.
        let blank = BLANK.repeat(relation_name(&self.source.prefix, predicate, 1).len());
        let mut library = Library::new(&self.source.prefix);
        let mut text = String::new();
        definition.write(&blank, &mut text, &mut library, &mut budget.meter())?;
        let count = brief(&definition.mdd().count());
        let (tuples, nodes) = match &definition.relation {
            Relation::Plain(mdd) => (counted(count, "tuple"), mdd.nodes()),
            Relation::Weighted { weighted, .. } => (counted(count, "path"), weighted.nodes()),
        };
        Ok(Draft {
            figures: format!("{tuples}, {}", counted(nodes, "node")),
            definition,
            text,
            blank,
            snippets: library.into_snippets(),
        })
    }
}

pub(super) fn relation_name(prefix: &str, predicate: &Predicate, number: usize) -> String {
    let stem = predicate
        .name()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    format!("{prefix}{stem}_{number}")
}

impl Draft {
    /// Appends it to `text` under `name`.
    pub(super) fn fill_in(
        &self,
        name: &str,
        predicate: &Predicate,
        text: &mut String,
        library: &mut Library<'_>,
    ) {
        if self.text.is_empty() {
            return;
        }
        *text += &format!("\n% {}: {}.\n", predicate.name(), self.figures);
        let mut pieces = self.text.split(&self.blank);
        text.extend(pieces.next());
        for piece in pieces {
            text.extend([name, piece]);
        }
        for &snippet in &self.snippets {
            library.add(snippet);
        }
    }
}
