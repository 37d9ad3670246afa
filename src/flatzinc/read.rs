//! The FlatZinc reader: its items.
//!
//! It shares MiniZinc's tokenizer, because the published readers take neither `infinity` nor a `;`
//! in a string, both of which MiniZinc writes, and do not say on which line a fault is.

mod annotation;
mod cursor;
mod declaration;
mod expression;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{ConstraintText, Layout, PredicateText, Span};
use super::{Constraint, Expr, Flat, FlatVar};
use crate::base::error::Error;
use crate::source::token::{Fault, line_of};
use cursor::Cursor;

type Result<T, E = Fault> = std::result::Result<T, E>;

impl Flat {
    pub fn read(text: &str) -> Result<Self> {
        Ok(Document::read(text)?.flat)
    }
}

/// A model with the text that it was read from.
pub(crate) struct Document<'a> {
    pub text: &'a str,
    pub flat: Flat,
    pub layout: Layout,
}

impl<'a> Document<'a> {
    pub fn read(text: &'a str) -> Result<Self> {
        let mut reader = Reader {
            cursor: Cursor::new(text)?,
            names: FxHashMap::default(),
            flat: Flat::default(),
            layout: Layout::default(),
            pinned_names: FxHashSet::default(),
            float_domain: None,
            has_solve_item: false,
        };
        while !reader.cursor.is_at_end() {
            reader.item()?;
        }
        if !reader.has_solve_item {
            return Err(reader.cursor.expected("a solve item"));
        }
        let Reader {
            flat, mut layout, ..
        } = reader;
        layout.constraints.resize(flat.constraints.len(), None);
        debug_assert_eq!(layout.variables.len(), flat.vars.len());
        Ok(Self { text, flat, layout })
    }

    /// The same, with a fault given by its line in the file `path`.
    pub fn read_from(path: &Path, text: &'a str) -> Result<Self, Error> {
        Self::read(text).map_err(|fault| Error::at(path, line_of(text, fault.at), fault.message))
    }

    /// The name of a variable.
    pub fn name(&self, var: FlatVar) -> &'a str {
        &self.text[self.layout.variables[var].name.bytes()]
    }

    /// The declaration of one of the solver's own predicates.
    pub fn predicate(&self, name: &str) -> Option<&'a str> {
        let mut predicates = self.layout.predicates.iter();
        let found = predicates.find(|predicate| &self.text[predicate.name.bytes()] == name)?;
        Some(&self.text[found.item.bytes()])
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    /// What each name that has been declared stands for.
    names: FxHashMap<&'a str, Expr>,
    flat: Flat,
    layout: Layout,
    /// The names whose variables have been pinned, so that a long array is gone through once.
    pinned_names: FxHashSet<&'a str>,
    /// The floats that the type which was just read allows.
    float_domain: Option<Expr>,
    /// A file without a solve item may have been cut short, and lost constraints.
    has_solve_item: bool,
}

impl Reader<'_> {
    fn item(&mut self) -> Result<()> {
        if self.cursor.peek() == "predicate" {
            return self.predicate();
        }
        self.layout
            .after_predicates
            .get_or_insert(self.cursor.offset());
        match self.cursor.peek() {
            "constraint" => self.constraint(),
            "solve" => self.solve(),
            _ => self.declaration(),
        }
    }

    /// Takes the end of the item that began at `start`, and returns all its bytes.
    fn end_item(&mut self, start: u32) -> Result<Span> {
        // The last item needs no semicolon.
        if !self.cursor.is_at_end() {
            self.cursor.expect(";")?;
        }
        let end = self.cursor.offset();
        Ok(Span { start, end })
    }

    fn predicate(&mut self) -> Result<()> {
        let start = self.cursor.offset();
        self.cursor.expect("predicate")?;
        let name = self.cursor.span();
        while !self.cursor.is_at_end() && self.cursor.peek() != ";" {
            self.cursor.advance()?;
        }
        let item = self.end_item(start)?;
        self.layout.predicates.push(PredicateText { item, name });
        Ok(())
    }

    fn constraint(&mut self) -> Result<()> {
        let start = self.cursor.offset();
        self.cursor.expect("constraint")?;
        let name = self.cursor.name()?;
        self.cursor.expect("(")?;
        let mut args = self.list(")", Self::expression)?;
        args.shrink_to_fit();
        let annotations_start = self.cursor.offset();
        let annotations = self.annotations()?;
        let text = ConstraintText {
            item: self.end_item(start)?,
            annotations: annotations_start,
            asks_for_domain: annotations.asks_for_domain,
        };
        let constraint = Constraint {
            name: name.into(),
            args,
            defines: annotations.defines,
        };
        if let Some(defined) = constraint.defines
            && constraint.vars().all(|var| var != defined)
        {
            self.pin(&Expr::Var(defined));
        }
        self.layout
            .constraints
            .resize(self.flat.constraints.len(), None);
        self.layout.constraints.push(Some(text));
        self.flat.constraints.push(constraint);
        Ok(())
    }

    fn solve(&mut self) -> Result<()> {
        let start = self.cursor.offset();
        self.cursor.expect("solve")?;
        self.annotations()?;
        self.flat.is_maximised = self.cursor.eat("maximize")?;
        if self.flat.is_maximised || self.cursor.eat("minimize")? {
            let objective = self.scalar()?;
            self.pin(&objective);
            self.flat.objective = objective.as_var();
        } else {
            self.cursor.expect("satisfy")?;
        }
        self.end_item(start)?;
        self.layout.solve = start;
        self.has_solve_item = true;
        Ok(())
    }

    /// Notes that the variables of `value` have to stay.
    fn pin(&mut self, value: &Expr) {
        for var in value.items().iter().filter_map(Expr::as_var) {
            self.layout.variables[var].is_pinned = true;
        }
    }
}
