//! Reads the items of FlatZinc text into a JSON model.

mod value;

use rustc_hash::FxHashMap;

use super::model::{Array, Constraint, Method, Model, Notes, Type, Value, Variable};
use crate::minizinc::flatzinc::read::MAX_UNLISTED;
use crate::minizinc::flatzinc::read::cursor::Cursor;
use crate::minizinc::source::token::Fault;

type Result<T = ()> = std::result::Result<T, Fault>;

struct Parser<'a> {
    cursor: Cursor<'a>,
    model: Model,
    /// The constants that are no arrays. JSON has no names for them.
    constants: FxHashMap<String, Value>,
    /// The place of each array in the model.
    arrays: FxHashMap<String, usize>,
}

pub(super) fn model(text: &str) -> Result<Model> {
    let mut parser = Parser {
        cursor: Cursor::new(text)?,
        model: Model::default(),
        constants: FxHashMap::default(),
        arrays: FxHashMap::default(),
    };
    parser.model.version = "1.0".to_owned();
    while !parser.cursor.eat("solve")? {
        match parser.cursor.peek() {
            "" => return Err(parser.cursor.expected("a solve item")),
            "predicate" => parser.cursor.skip_item()?,
            "constraint" => parser.constraint()?,
            _ => parser.declaration()?,
        }
        parser.cursor.expect(";")?;
    }
    parser.solve()?;
    Ok(parser.model)
}

impl Parser<'_> {
    fn declaration(&mut self) -> Result {
        let index_set = self.index_set()?;
        let is_var = self.cursor.eat("var")?;
        let mut declared = self.element_type()?;
        self.cursor.expect(":")?;
        let name = self.name()?;
        let notes = self.notes(&name)?;
        let value = self.cursor.eat("=")?.then(|| self.value()).transpose()?;
        match (index_set, value) {
            (Some(length), value) => {
                let items = self.items(&name, length, &declared, value)?;
                self.arrays.insert(name.clone(), self.model.arrays.0.len());
                self.model.arrays.0.push((name, Array { items, notes }));
            }
            (None, rhs) if is_var => {
                (declared.rhs, declared.notes) = (rhs, notes);
                self.model.variables.0.push((name, declared));
            }
            (None, Some(value)) => _ = self.constants.insert(name, value),
            (None, None) => return Err(self.cursor.expected("`=`")),
        }
        Ok(())
    }

    /// Takes `array [...] of` if it is there, and returns the length that it gives, or else 0.
    fn index_set(&mut self) -> Result<Option<u64>> {
        if !self.cursor.eat("array")? {
            return Ok(None);
        }
        self.cursor.expect("[")?;
        let last = match self.value()? {
            Value::Set { set } => set.last().and_then(|(_, hi)| hi.as_u64()),
            _ => None,
        };
        self.cursor.expect("]")?;
        self.cursor.expect("of")?;
        Ok(Some(last.unwrap_or(0)))
    }

    fn element_type(&mut self) -> Result<Variable> {
        let is_set = self.cursor.eat("set")? && self.cursor.eat("of")?;
        let (sort, domain) = match self.value()? {
            Value::Name(name) if name == "bool" => (Type::Bool, None),
            Value::Name(name) if name == "int" => (Type::Int, None),
            Value::Name(name) if name == "float" => (Type::Float, None),
            Value::Set { set } if set.iter().any(|(lo, _)| lo.is_f64()) => (Type::Float, Some(set)),
            Value::Set { set } => (Type::Int, Some(set)),
            _ => return Err(self.cursor.expected("a type before this")),
        };
        Ok(Variable {
            sort: if is_set { Type::Set } else { sort },
            domain,
            rhs: None,
            notes: Notes::default(),
        })
    }

    /// The items of an array. JSON has no type for them, so a domain becomes constraints, or goes
    /// to new variables if there is no list.
    fn items(
        &mut self,
        name: &str,
        length: u64,
        element: &Variable,
        value: Option<Value>,
    ) -> Result<Vec<Value>> {
        let items = match value {
            Some(Value::List(items)) => items,
            Some(Value::Name(other)) if self.arrays.contains_key(&other) => {
                self.model.arrays.0[self.arrays[&other]].1.items.clone()
            }
            None if length + self.model.variables.0.len() as u64 <= MAX_UNLISTED => {
                let names = (1..=length).map(|index| format!("{name}[{index}]"));
                let variables = names.clone().map(|name| (name, element.clone()));
                self.model.variables.0.extend(variables);
                return Ok(names.map(Value::Name).collect());
            }
            _ => return Err(self.cursor.expected("a list before this")),
        };
        if let Some(set) = element.domain.clone() {
            let id = match element.sort {
                Type::Set => "set_subset",
                Type::Float => "float_dom",
                Type::Int | Type::Bool => "set_in",
            };
            let domains = items.iter().map(|item| Constraint {
                id: id.to_owned(),
                args: vec![item.clone(), Value::Set { set: set.clone() }],
                ann: Vec::new(),
                defines: None,
            });
            self.model.constraints.extend(domains);
        }
        Ok(items)
    }

    /// The annotations of the declaration of `name`, which may make it an output.
    fn notes(&mut self, name: &str) -> Result<Notes> {
        let mut notes = Notes::default();
        for annotation in self.annotations()? {
            let word = match &annotation {
                Value::Name(id) | Value::Call { id, .. } => id.as_str(),
                _ => "",
            };
            match word {
                "output_var" | "output_array" => self.model.output.push(name.to_owned()),
                "var_is_introduced" => notes.introduced = true,
                "is_defined_var" => notes.defined = true,
                _ => notes.ann.push(annotation),
            }
        }
        Ok(notes)
    }

    fn constraint(&mut self) -> Result {
        self.cursor.expect("constraint")?;
        let id = self.name()?;
        self.cursor.expect("(")?;
        let args = self.list(")")?;
        let mut defines = None;
        let mut ann = self.annotations()?;
        ann.retain(|annotation| {
            if let Value::Call { id, args } = annotation
                && id == "defines_var"
            {
                if let [Value::Name(name)] = &args[..] {
                    defines = Some(name.clone());
                }
                return false;
            }
            true
        });
        self.model.constraints.push(Constraint {
            id,
            args,
            ann,
            defines,
        });
        Ok(())
    }

    /// What follows the keyword of the solve item, which has to be the last.
    fn solve(&mut self) -> Result {
        self.model.solve.ann = self.annotations()?;
        if self.cursor.eat("minimize")? {
            self.model.solve.method = Method::Minimize;
        } else if self.cursor.eat("maximize")? {
            self.model.solve.method = Method::Maximize;
        } else {
            self.cursor.expect("satisfy")?;
        }
        if self.model.solve.method != Method::Satisfy {
            self.model.solve.objective = Some(self.value()?);
        }
        self.cursor.eat(";")?;
        if !self.cursor.is_at_end() {
            return Err(self.cursor.expected("nothing after the solve item"));
        }
        Ok(())
    }

    fn annotations(&mut self) -> Result<Vec<Value>> {
        let mut annotations = Vec::new();
        while self.cursor.eat("::")? {
            annotations.push(self.value()?);
        }
        Ok(annotations)
    }
}
