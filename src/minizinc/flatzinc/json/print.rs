//! Writes a JSON model as text, with its items in the order that FlatZinc has them.

mod value;

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Array, Constraint, Method, Model, Notes, Solve, Type, Value, Variable};
use crate::minizinc::flatzinc::INTRODUCED;

/// What is wrong with the use of a name.
pub(super) struct Flaw {
    pub name: String,
    pub what: &'static str,
}

type Result<T = ()> = std::result::Result<T, Flaw>;

fn flaw<T>(name: &str, what: &'static str) -> Result<T> {
    let name = name.to_owned();
    Err(Flaw { name, what })
}

struct Printer<'a> {
    text: String,
    types: FxHashMap<&'a str, Type>,
    arrays: FxHashSet<&'a str>,
    outputs: FxHashSet<&'a str>,
}

pub(super) fn text(model: &Model) -> Result<String> {
    let variables = model.variables.0.iter();
    let arrays = model.arrays.0.iter();
    let mut printer = Printer {
        text: String::new(),
        types: FxHashMap::from_iter(variables.clone().map(|(name, it)| (&**name, it.sort))),
        arrays: arrays.clone().map(|(name, _)| &**name).collect(),
        outputs: model.output.iter().map(String::as_str).collect(),
    };
    for name in &model.output {
        printer.check_declared(name)?;
    }
    let (constants, lists): (Vec<_>, Vec<_>) =
        arrays.partition(|(name, array)| printer.is_constant(name, array));
    let (own, aliases): (Vec<_>, Vec<_>) = variables.partition(|(_, it)| it.rhs.is_none());
    for (name, array) in constants {
        printer.array(name, array, "")?;
    }
    for (name, variable) in own.into_iter().chain(aliases) {
        printer.variable(name, variable)?;
    }
    for (name, array) in lists {
        printer.array(name, array, "var ")?;
    }
    for constraint in &model.constraints {
        printer.constraint(constraint)?;
    }
    printer.solve(&model.solve)?;
    Ok(printer.text)
}

impl Printer<'_> {
    /// The text has only variables as output.
    fn is_constant(&self, name: &str, array: &Array) -> bool {
        let has_names = array.items.iter().any(|it| matches!(it, Value::Name(_)));
        !has_names && !self.outputs.contains(name)
    }

    fn variable(&mut self, name: &str, variable: &Variable) -> Result {
        self.text += "var ";
        match (&variable.domain, variable.sort) {
            (None, sort) | (_, sort @ Type::Bool) => self.text += type_name(sort),
            (Some(domain), Type::Set) => {
                self.text += "set of ";
                self.set(domain);
            }
            (Some(domain), Type::Float) => self.floats(domain),
            (Some(domain), Type::Int) => self.set(domain),
        }
        self.text += ": ";
        self.name(name)?;
        if self.outputs.contains(name) {
            self.text += " :: output_var";
        }
        self.notes(&variable.notes)?;
        if let Some(value) = &variable.rhs {
            self.text += " = ";
            self.argument(value)?;
        }
        self.text += ";\n";
        Ok(())
    }

    fn array(&mut self, name: &str, array: &Array, var: &str) -> Result {
        let length = array.items.len();
        let element = type_name(self.element_type(&array.items));
        _ = write!(self.text, "array [1..{length}] of {var}{element}: ");
        self.name(name)?;
        let mut annotations = array.notes.ann.iter();
        let has_index_sets =
            annotations.any(|it| matches!(it, Value::Call { id, .. } if id == "output_array"));
        match self.outputs.contains(name) {
            true if has_index_sets => {}
            true => _ = write!(self.text, " :: output_array([1..{length}])"),
            // MiniZinc marks its own arrays in the text only.
            false if !var.is_empty() && name.starts_with(INTRODUCED) && !array.notes.introduced => {
                self.text += " :: var_is_introduced";
            }
            false => {}
        }
        self.notes(&array.notes)?;
        self.text += " = ";
        self.list("[]", &array.items, Self::argument)?;
        self.text += ";\n";
        Ok(())
    }

    /// A float may be written as an integer, so any float among the items decides.
    fn element_type(&self, items: &[Value]) -> Type {
        let mut types = items.iter().filter_map(|item| match item {
            Value::Name(name) => self.types.get(&**name).copied(),
            Value::Number(number) => number.is_f64().then_some(Type::Float),
            Value::Bool(_) => Some(Type::Bool),
            _ => Some(Type::Set),
        });
        types.next().unwrap_or(Type::Int)
    }

    fn constraint(&mut self, constraint: &Constraint) -> Result {
        self.text += "constraint ";
        self.name(&constraint.id)?;
        self.list("()", &constraint.args, Self::argument)?;
        self.annotations(&constraint.ann)?;
        if let Some(defined) = &constraint.defines {
            self.text += " :: defines_var";
            self.list("()", &[Value::Name(defined.clone())], Self::argument)?;
        }
        self.text += ";\n";
        Ok(())
    }

    fn solve(&mut self, solve: &Solve) -> Result {
        self.text += "solve";
        self.annotations(&solve.ann)?;
        self.text += match solve.method {
            Method::Satisfy => " satisfy",
            Method::Minimize => " minimize ",
            Method::Maximize => " maximize ",
        };
        match (solve.method, &solve.objective) {
            (Method::Satisfy, _) => {}
            (_, Some(objective)) => self.argument(objective)?,
            (_, None) => return flaw("solve", "has no objective"),
        }
        self.text += ";\n";
        Ok(())
    }

    fn notes(&mut self, notes: &Notes) -> Result {
        if notes.introduced {
            self.text += " :: var_is_introduced";
        }
        if notes.defined {
            self.text += " :: is_defined_var";
        }
        self.annotations(&notes.ann)
    }

    fn annotations(&mut self, annotations: &[Value]) -> Result {
        for annotation in annotations {
            self.text += " :: ";
            self.value(annotation)?;
        }
        Ok(())
    }
}

fn type_name(sort: Type) -> &'static str {
    match sort {
        Type::Bool => "bool",
        Type::Int => "int",
        Type::Float => "float",
        Type::Set => "set of int",
    }
}
