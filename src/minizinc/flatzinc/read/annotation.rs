//! Annotations. A few say something that mddc uses. Any other only pins the variables it names.

use super::{Reader, Result};
use crate::minizinc::flatzinc::layout::Span;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// The annotations that matter.
#[derive(Default)]
pub(super) struct Annotations {
    pub defines: Option<FlatVar>,
    /// The index sets of an output array, of which an output variable has none.
    pub output_index_sets: Option<Vec<Expr>>,
    /// The bytes of `:: is_defined_var`.
    pub defined_mark: Option<Span>,
    pub is_introduced: bool,
    pub asks_for_domain: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn annotations(&mut self) -> Result<Annotations> {
        let mut annotations = Annotations::default();
        while self.cursor.peek() == "::" {
            let start = self.cursor.offset();
            self.cursor.advance()?;
            let end = self.cursor.span().end;
            match self.cursor.advance()? {
                "defines_var" if self.cursor.peek() == "(" => {
                    annotations.defines = self.defined()?
                }
                "output_var" => annotations.output_index_sets = Some(Vec::new()),
                "output_array" => {
                    let index_sets = self.sole_argument()?;
                    annotations.output_index_sets = Some(index_sets.items().to_vec());
                }
                "is_defined_var" => annotations.defined_mark = Some(Span { start, end }),
                "var_is_introduced" => annotations.is_introduced = true,
                "domain" | "domain_propagation" => annotations.asks_for_domain = true,
                word => {
                    self.pin_name(word);
                    self.unknown_arguments()?;
                }
            }
        }
        Ok(annotations)
    }

    /// The variable of `defines_var`. On a declaration, it may name one that is still to come.
    fn defined(&mut self) -> Result<Option<FlatVar>> {
        self.cursor.expect("(")?;
        let word = self.cursor.peek();
        let is_unknown = self.cursor.is_at_name() && !self.names.contains_key(word);
        let defined = (!is_unknown).then(|| self.expression()).transpose()?;
        self.pin_until_closed()?;
        Ok(defined.and_then(|defined| defined.as_var()))
    }

    fn sole_argument(&mut self) -> Result<Expr> {
        self.cursor.expect("(")?;
        let argument = self.expression()?;
        self.cursor.expect(")")?;
        Ok(argument)
    }

    /// Passes over an annotation's arguments, if it has any.
    fn unknown_arguments(&mut self) -> Result<()> {
        if self.cursor.eat("(")? {
            self.pin_until_closed()?;
        }
        Ok(())
    }

    fn pin_until_closed(&mut self) -> Result<()> {
        while self.cursor.depth() > 0 {
            if self.cursor.is_at_name() {
                self.pin_name(self.cursor.peek());
            }
            self.cursor.advance()?;
        }
        self.cursor.expect(")")
    }

    /// Notes that the variables that `word` names, if any, have to stay and may be searched.
    pub(super) fn pin_name(&mut self, word: &'a str) {
        let Some(value) = self.names.get(word) else {
            self.unknown_names.insert(word);
            return;
        };
        if !self.pinned_names.insert(word) {
            return;
        }
        for var in value.items().iter().filter_map(Expr::as_var) {
            self.layout.variables[var].is_pinned = true;
            self.layout.variables[var].is_searched = true;
        }
    }
}
