//! Declarations of constants, variables and arrays.

use super::{Reader, Result};
use crate::base::ranges::Ranges;
use crate::flatzinc::layout::{ArrayText, VariableText};
use crate::flatzinc::{Constraint, Expr, Output, Sort, Variable};
use crate::source::types::subscript;

impl Reader<'_> {
    pub(super) fn declaration(&mut self) -> Result<()> {
        let start = self.cursor.offset();
        let is_array = self.array_prefix()?;
        let is_var = self.cursor.eat("var")?;
        let declared = self.element_type()?;
        let sort = declared.sort;
        let float_domain = self.float_domain.take();
        self.cursor.expect(":")?;
        let name_span = self.cursor.span();
        let name = self.cursor.name()?;
        let annotations = self.annotations()?;

        let is_new_variable = is_var && !is_array && self.cursor.peek() != "=";
        let value = if is_new_variable {
            self.add_variable(declared)
        } else {
            self.cursor.expect("=")?;
            let value = self.expression()?;
            self.narrow_alias(&value, declared);
            value
        };

        let item = self.end_item(start)?;
        match &value {
            Expr::Var(var) if is_new_variable => {
                let domains = &mut self.flat.float_domains;
                domains.extend(float_domain.map(|domain| (*var, domain)));
                self.layout.variables.push(VariableText {
                    item,
                    name: name_span,
                    defined_mark: annotations.defined_mark,
                    is_introduced: annotations.is_introduced,
                    ..VariableText::default()
                });
            }
            Expr::Array(items) if is_var => {
                for var in items.iter().filter_map(Expr::as_var) {
                    self.layout.variables[var].is_in_users_array |= !annotations.is_introduced;
                }
                let items = items.clone();
                self.layout.arrays.push(ArrayText { item, items });
            }
            alias => self.pin(alias),
        }

        if let Some(index_sets) = annotations.output_index_sets {
            self.pin(&value);
            self.add_outputs(name, sort, &index_sets, &value);
        }
        self.names.insert(name, value);
        Ok(())
    }

    /// Takes `array [...] of`, and says whether it was there.
    fn array_prefix(&mut self) -> Result<bool> {
        let is_array = self.cursor.eat("array")?;
        if is_array {
            self.cursor.expect("[")?;
            self.scalar()?;
            self.cursor.expect("]")?;
            self.cursor.expect("of")?;
        }
        Ok(is_array)
    }

    /// A type after `var`, such as `bool`, `1..9` or `set of {2, 3}`.
    fn element_type(&mut self) -> Result<Variable> {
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

    fn add_variable(&mut self, variable: Variable) -> Expr {
        // A set without possible members still has a value: the empty set.
        if variable.domain.is_empty() && variable.sort != Sort::Set {
            self.flat.constraints.push(Constraint::failure());
        }
        Expr::Var(self.flat.vars.push(variable))
    }

    /// The domain in an alias's type narrows what the alias stands for.
    fn narrow_alias(&mut self, value: &Expr, declared: Variable) {
        let name = match declared.sort {
            Sort::Int => "set_in",
            Sort::Set => "set_subset",
            Sort::Bool | Sort::Float => return,
        };
        if declared.domain == Ranges::all() {
            return;
        }
        let domain = Expr::Set(declared.domain.into());
        for item in value.items() {
            self.flat.constraints.push(Constraint {
                name: name.into(),
                args: vec![item.clone(), domain.clone()],
                defines: None,
            });
        }
    }

    /// Adds `name`, or `name[i,j]` for each element of an array with these index sets.
    fn add_outputs(&mut self, name: &str, sort: Sort, index_sets: &[Expr], value: &Expr) {
        let bounds: Vec<_> = index_sets.iter().map(index_bounds).collect();
        for (position, item) in value.items().iter().enumerate() {
            let mut name = name.to_owned();
            if !bounds.is_empty() {
                name += &subscript(&bounds, position);
            }
            self.flat.outputs.push(Output {
                name,
                sort,
                value: item.clone(),
            });
        }
    }
}

fn unbounded(sort: Sort) -> Variable {
    Variable {
        sort,
        domain: Ranges::all(),
    }
}

/// The least and the greatest index. What is not a set has no index.
fn index_bounds(index_set: &Expr) -> (i64, i64) {
    match index_set {
        Expr::Set(set) => set.bounds(),
        _ => (1, 0),
    }
}
