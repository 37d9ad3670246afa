//! Declarations of constants, variables and arrays.

use super::annotation::Annotations;
use super::{MAX_UNLISTED, Reader, Result};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::layout::{ArrayText, Span, VariableText};
use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar, Output, Sort, Variable};
use crate::minizinc::source::token::Fault;
use crate::minizinc::source::types::subscript;

/// All that a declaration says before its value.
struct Head<'a> {
    /// The length of an array.
    length: Option<u64>,
    is_var: bool,
    /// The type, or that of an array's elements.
    declared: Variable,
    float_domain: Option<Expr>,
    name: &'a str,
    name_span: Span,
    annotations: Annotations,
}

impl<'a> Reader<'a> {
    pub(super) fn declaration(&mut self) -> Result<()> {
        let start = self.cursor.offset();
        let head = self.head()?;
        let has_value = !head.is_var || self.cursor.peek() == "=";
        let given = has_value.then(|| self.value()).transpose()?;
        let item = self.end_item(start)?;
        if let Some(named) = head.annotations.defines {
            self.pin(&Expr::Var(named));
        }
        let earlier = self.names.get(head.name).cloned();
        let value = match (earlier, given, head.length) {
            (Some(earlier), given, _) => self.repeat(&head, earlier, given)?,
            (None, Some(value), _) => self.alias(&head, value, item),
            (None, None, None) => Expr::Var(self.add_variable(&head, item)),
            (None, None, Some(length)) => self.add_unlisted(&head, length, item)?,
        };
        if let Some(index_sets) = &head.annotations.output_index_sets
            && self.output_names.insert(head.name)
        {
            self.pin(&value);
            self.add_outputs(head.name, head.declared.sort, index_sets, &value);
        }
        self.names.insert(head.name, value);
        if self.unknown_names.contains(head.name) {
            self.pin_name(head.name);
        }
        Ok(())
    }

    fn head(&mut self) -> Result<Head<'a>> {
        let length = self.array_prefix()?;
        let is_var = self.cursor.eat("var")?;
        let declared = self.element_type()?;
        self.cursor.expect(":")?;
        Ok(Head {
            length,
            is_var,
            declared,
            float_domain: self.float_domain.take(),
            name_span: self.cursor.span(),
            name: self.cursor.name()?,
            annotations: self.annotations()?,
        })
    }

    fn value(&mut self) -> Result<Expr> {
        self.cursor.expect("=")?;
        self.expression()
    }

    /// Takes `array [...] of` if it is there, and returns the length that it gives, or else 0.
    fn array_prefix(&mut self) -> Result<Option<u64>> {
        if !self.cursor.eat("array")? {
            return Ok(None);
        }
        self.cursor.expect("[")?;
        let index_set = match self.cursor.eat("int")? {
            true => Expr::Other,
            false => self.scalar()?,
        };
        self.cursor.expect("]")?;
        self.cursor.expect("of")?;
        Ok(Some(index_bounds(&index_set).1.max(0) as u64))
    }

    fn add_variable(&mut self, head: &Head<'_>, item: Span) -> FlatVar {
        // A set without possible members still has a value: the empty set.
        if head.declared.domain.is_empty() && head.declared.sort != Sort::Set {
            self.flat.constraints.push(Constraint::failure());
        }
        let var = self.flat.vars.push(head.declared.clone());
        let domain = head.float_domain.clone().map(|domain| (var, domain));
        self.flat.float_domains.extend(domain);
        self.layout.variables.push(VariableText {
            item,
            name: head.name_span,
            defined_mark: head.annotations.defined_mark,
            is_introduced: head.annotations.is_introduced,
            ..VariableText::default()
        });
        var
    }

    /// An array without a list, as older FlatZinc has it, declares its own variables. None of them
    /// can go without the others.
    fn add_unlisted(&mut self, head: &Head<'_>, length: u64, item: Span) -> Result<Expr> {
        if length + self.flat.vars.len() as u64 > MAX_UNLISTED {
            let message = format!(
                "`{}` has no list, and brings the model to over {MAX_UNLISTED} variables; \
                 write FlatZinc with `minizinc -c`",
                head.name
            );
            return Err(Fault::new(item.start as usize, message));
        }
        let mut items = Vec::new();
        for index in 1..=length {
            let var = self.add_variable(head, item);
            let name = format!("{}[{index}]", head.name);
            self.layout.unlisted_names.insert(var, name.into());
            let text = &mut self.layout.variables[var];
            text.is_pinned = true;
            text.is_in_users_array = !text.is_introduced;
            items.push(Expr::Var(var));
        }
        Ok(Expr::Array(items.into()))
    }

    /// A constant, an array with a list, or another name for a variable.
    fn alias(&mut self, head: &Head<'_>, value: Expr, item: Span) -> Expr {
        self.narrow_alias(&value, &head.declared);
        match &value {
            Expr::Array(items) if head.is_var => {
                for var in items.iter().filter_map(Expr::as_var) {
                    self.layout.variables[var].is_in_users_array |= !head.annotations.is_introduced;
                }
                let items = items.clone();
                self.layout.arrays.push(ArrayText { item, items });
            }
            alias => self.pin(alias),
        }
        value
    }

    /// MiniZinc 2.6.4 declares a variable twice if one of its annotations names a variable that
    /// depends on it. Both declarations mean the same.
    fn repeat(&mut self, head: &Head<'_>, earlier: Expr, given: Option<Expr>) -> Result<Expr> {
        let is_same = match (&earlier, &given) {
            (Expr::Var(var), None) => {
                head.length.is_none() && self.flat.vars[*var] == head.declared
            }
            (_, given) => given.as_ref() == Some(&earlier),
        };
        if !is_same {
            let message = format!(
                "`{}` is declared twice, and differently; rename one",
                head.name
            );
            return Err(Fault::new(head.name_span.start as usize, message));
        }
        self.narrow_alias(&earlier, &head.declared);
        self.layout.repeated_name.get_or_insert(head.name_span);
        Ok(earlier)
    }

    /// The domain in an alias's type narrows what the alias stands for.
    fn narrow_alias(&mut self, value: &Expr, declared: &Variable) {
        let name = match declared.sort {
            Sort::Int => "set_in",
            Sort::Set => "set_subset",
            Sort::Bool | Sort::Float => return,
        };
        if declared.domain == Ranges::all() {
            return;
        }
        let domain = Expr::Set(declared.domain.clone().into());
        for item in value.items() {
            self.flat.constraints.push(Constraint {
                name: name.into(),
                args: vec![item.clone(), domain.clone()],
                defines: None,
                place: None,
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

/// The least and the greatest index. What is not a set has no index.
fn index_bounds(index_set: &Expr) -> (i64, i64) {
    match index_set {
        Expr::Set(set) => set.bounds(),
        _ => (1, 0),
    }
}
