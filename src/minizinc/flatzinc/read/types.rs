//! The types of declarations.

use super::{Reader, Result};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Expr, Sort, Variable};

impl Reader<'_> {
    /// A type after `var`, such as `bool`, `1..9` or `set of {2, 3}`.
    pub(super) fn element_type(&mut self) -> Result<Variable> {
        if !self.cursor.eat("set")? {
            return self.scalar_type();
        }
        self.cursor.expect("of")?;
        let mut members = self.scalar_type()?;
        if members.sort != Sort::Float {
            members.sort = Sort::Set;
        }
        Ok(members)
    }

    fn scalar_type(&mut self) -> Result<Variable> {
        if self.cursor.eat("int")? {
            return Ok(unbounded(Sort::Int));
        }
        if self.cursor.eat("float")? {
            return Ok(unbounded(Sort::Float));
        }
        if self.cursor.eat("bool")? {
            return Ok(Variable {
                sort: Sort::Bool,
                domain: Ranges::range(0, 1),
            });
        }
        match self.scalar()? {
            Expr::Set(set) => Ok(Variable {
                sort: Sort::Int,
                domain: (*set).clone(),
            }),
            floats @ (Expr::Floats(..) | Expr::Other) => {
                self.float_domain = Some(floats);
                Ok(unbounded(Sort::Float))
            }
            _ => Err(self.cursor.expected("a type before this")),
        }
    }
}

fn unbounded(sort: Sort) -> Variable {
    Variable {
        sort,
        domain: Ranges::all(),
    }
}
