//! The FlatZinc reader: its items and their annotations.
//!
//! It shares MiniZinc's tokenizer, because the published readers take neither `infinity` nor a `;`
//! in a string, both of which MiniZinc writes, and do not say on which line a fault is.

mod cursor;
mod declaration;
mod expression;

use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, FlatVar};
use crate::source::token::Fault;
use cursor::Cursor;

type Result<T> = std::result::Result<T, Fault>;

impl Flat {
    pub fn read(text: &str) -> Result<Self> {
        let mut reader = Reader {
            cursor: Cursor::new(text)?,
            names: FxHashMap::default(),
            flat: Self::default(),
            has_solve_item: false,
        };
        while !reader.cursor.is_at_end() {
            reader.item()?;
        }
        if !reader.has_solve_item {
            return Err(reader.cursor.expected("a solve item"));
        }
        Ok(reader.flat)
    }
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    /// What each name that has been declared stands for.
    names: FxHashMap<&'a str, Expr>,
    flat: Flat,
    /// A file without a solve item may have been cut short, and lost constraints.
    has_solve_item: bool,
}

/// The annotations that matter.
#[derive(Default)]
struct Annotations {
    defines: Option<FlatVar>,
    /// The index sets of an output array, of which an output variable has none.
    output_index_sets: Option<Vec<Expr>>,
}

impl Reader<'_> {
    fn item(&mut self) -> Result<()> {
        match self.cursor.peek() {
            "predicate" => self.skip_predicate()?,
            "constraint" => self.constraint()?,
            "solve" => self.solve()?,
            _ => self.declaration()?,
        }
        // The last item needs no semicolon.
        if !self.cursor.is_at_end() {
            self.cursor.expect(";")?;
        }
        Ok(())
    }

    fn skip_predicate(&mut self) -> Result<()> {
        while !self.cursor.is_at_end() && self.cursor.peek() != ";" {
            self.cursor.advance()?;
        }
        Ok(())
    }

    fn constraint(&mut self) -> Result<()> {
        self.cursor.expect("constraint")?;
        let name = self.cursor.name()?;
        self.cursor.expect("(")?;
        let args = self.list(")", Self::expression)?;
        let annotations = self.annotations()?;
        self.flat.constraints.push(Constraint {
            name: name.into(),
            args,
            defines: annotations.defines,
        });
        Ok(())
    }

    fn solve(&mut self) -> Result<()> {
        self.cursor.expect("solve")?;
        self.annotations()?;
        if self.cursor.eat("minimize")? || self.cursor.eat("maximize")? {
            self.flat.objective = self.scalar()?.as_var();
        } else {
            self.cursor.expect("satisfy")?;
        }
        self.has_solve_item = true;
        Ok(())
    }

    fn annotations(&mut self) -> Result<Annotations> {
        let mut annotations = Annotations::default();
        while self.cursor.eat("::")? {
            match self.cursor.advance()? {
                "defines_var" => annotations.defines = self.sole_argument()?.as_var(),
                "output_var" => annotations.output_index_sets = Some(Vec::new()),
                "output_array" => {
                    let index_sets = self.sole_argument()?;
                    annotations.output_index_sets = Some(index_sets.items().to_vec());
                }
                _ => self.skip_arguments()?,
            }
        }
        Ok(annotations)
    }

    fn sole_argument(&mut self) -> Result<Expr> {
        self.cursor.expect("(")?;
        let argument = self.expression()?;
        self.cursor.expect(")")?;
        Ok(argument)
    }

    /// Passes over an annotation's arguments, if it has any.
    fn skip_arguments(&mut self) -> Result<()> {
        if self.cursor.eat("(")? {
            while self.cursor.is_within_brackets() {
                self.cursor.advance()?;
            }
            self.cursor.expect(")")?;
        }
        Ok(())
    }
}
