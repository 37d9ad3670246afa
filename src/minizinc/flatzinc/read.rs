//! The FlatZinc reader: its items.
//!
//! It shares MiniZinc's tokenizer, because the published readers take neither `infinity` nor a `;`
//! in a string, both of which MiniZinc writes, and do not say on which line a fault is.

mod annotation;
pub(super) mod cursor;
mod declaration;
pub(super) mod expression;
mod types;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{ConstraintText, Layout, PredicateText, Span};
use super::standard::translated;
use super::{Constraint, Expr, Flat, FlatVar, json};
use crate::base::error::Error;
use crate::minizinc::source::token::{Fault, line_of};
use cursor::Cursor;

type Result<T, E = Fault> = std::result::Result<T, E>;

/// The most variables in a model with an array that is declared without a list. Such an array takes
/// no text, so the size of the file sets no limit.
pub(super) const MAX_UNLISTED: u64 = 1 << 20;

/// Constraints can share a long array by its name. This keeps the time to read them linear.
const SCANS_PER_BYTE: usize = 8;

impl Flat {
    pub fn read(text: &str) -> Result<Self> {
        Ok(Document::read(text)?.flat)
    }

    /// Reads text or JSON. The place of a fault is not to be relied on.
    pub fn read_either(flatzinc: &str) -> Result<Self> {
        match json::is_json(flatzinc) {
            true => Self::read(&json::to_text(flatzinc)?),
            false => Self::read(flatzinc),
        }
    }
}

/// A model with the text that it was read from.
pub(crate) struct Document<'a> {
    pub text: &'a str,
    pub flat: Flat,
    pub layout: Layout,
    /// The standard forms of the constraints that have a solver's own spelling, by their indices.
    translations: FxHashMap<usize, Constraint>,
}

impl<'a> Document<'a> {
    pub fn read(text: &'a str) -> Result<Self> {
        let mut reader = Reader {
            cursor: Cursor::new(text)?,
            names: FxHashMap::default(),
            flat: Flat::default(),
            layout: Layout::default(),
            pinned_names: FxHashSet::default(),
            unknown_names: FxHashSet::default(),
            output_names: FxHashSet::default(),
            scans_left: SCANS_PER_BYTE * text.len(),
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
        let constraints = flat.constraints.iter().enumerate();
        let translations = constraints
            .filter_map(|(index, constraint)| Some((index, translated(constraint)?)))
            .collect();
        Ok(Self {
            text,
            flat,
            layout,
            translations,
        })
    }

    /// The constraint at `index`, with the name and the arguments of its standard form.
    pub fn standard(&self, index: usize) -> &Constraint {
        let translation = self.translations.get(&index);
        translation.unwrap_or(&self.flat.constraints[index])
    }

    /// The same, with a fault given by its line in the file `path`.
    pub fn read_from(path: &Path, text: &'a str) -> Result<Self, Error> {
        Self::read(text).map_err(|fault| Error::at(path, line_of(text, fault.at), fault.message))
    }

    /// What stands for a variable in a constraint: its name, or an array's with an index.
    pub fn name(&self, var: FlatVar) -> &str {
        match self.layout.unlisted_names.get(&var) {
            Some(element) => element,
            None => &self.text[self.layout.variables[var].name.bytes()],
        }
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
    /// The words in annotations that were not declared by then. Some may be declared later.
    unknown_names: FxHashSet<&'a str>,
    output_names: FxHashSet<&'a str>,
    /// How many more items may be looked at to find the variables of `defines_var`.
    scans_left: usize,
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
        self.cursor.skip_item()?;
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
            place: None,
        };
        if let Some(defined) = constraint.defines
            && !self.finds(&constraint, defined)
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

    /// Whether `var` is found among the arguments, without too long a search.
    fn finds(&mut self, constraint: &Constraint, var: FlatVar) -> bool {
        let wanted = Expr::Var(var);
        constraint.args.contains(&wanted)
            || constraint.args.iter().rev().any(|argument| {
                let items = argument.items();
                self.scans_left = self.scans_left.saturating_sub(items.len());
                self.scans_left > 0 && items.contains(&wanted)
            })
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
