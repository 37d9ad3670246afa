//! A problem as FlatZinc.

use std::fmt;

use super::{Arg, Call, Kind, Mode, Problem, Role, Variable};

/// Builtins whose reified form has the same name, and one more argument.
const GATES: [&str; 3] = ["bool_and", "bool_or", "bool_xor"];

fn listed<T: ToString>(items: &[T]) -> String {
    let texts: Vec<String> = items.iter().map(T::to_string).collect();
    texts.join(",")
}

impl fmt::Display for Arg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(index) => write!(f, "v{index}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Set(members) => write!(f, "{{{}}}", listed(members)),
            Self::Array(items) => write!(f, "[{}]", listed(items)),
        }
    }
}

impl Variable {
    fn declaration(&self, index: usize) -> String {
        let domain = match self.kind {
            Kind::Bool => "bool".to_owned(),
            Kind::Int => format!("{{{}}}", listed(&self.domain)),
            Kind::Set => format!("set of {{{}}}", listed(&self.domain)),
        };
        let annotation = match self.role {
            Role::Column => " :: output_var",
            Role::Local => "",
        };
        format!("var {domain}: v{index}{annotation};\n")
    }
}

impl Call {
    fn constraint(&self) -> String {
        let name = self.builtin.name;
        let is_gate = GATES.iter().any(|gate| name.ends_with(gate));
        let suffix = match self.mode {
            Mode::Implied => "_imp",
            Mode::Reified if !is_gate => "_reif",
            Mode::Reified | Mode::Holds => "",
        };
        format!("constraint {name}{suffix}({});\n", listed(&self.args))
    }
}

impl Problem {
    pub fn flatzinc(&self) -> String {
        let mut text = String::new();
        for (index, variable) in self.variables.iter().enumerate() {
            text += &variable.declaration(index);
        }
        for call in &self.calls {
            text += &call.constraint();
        }
        text + "solve satisfy;\n"
    }
}

impl fmt::Debug for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.flatzinc())
    }
}
