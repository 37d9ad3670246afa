//! Writes the MiniZinc expressions that describe a call's operands. MiniZinc has no functions over
//! all types, so each expression is spelt out along its operand's declared type, and only the
//! leaves go to the functions of `encodings/probe.mzn`.

use crate::annotated::extract::predicate::Operand;
use crate::annotated::extract::shape::index_set;
use crate::minizinc::source::types::{Domain, Field, Leaf, Type};

/// Which values a variable is said to have.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Domains {
    /// Those that it has at the call.
    Actual,
    /// Those, and all that the parameter's declaration allows.
    WithDeclared,
}

/// Describes the operands of all predicates of one probe.
pub(super) struct Describer<'a> {
    prefix: &'a str,
    /// The definitions that the descriptions call, one for each fixed array.
    pub functions: Vec<String>,
}

impl<'a> Describer<'a> {
    pub fn new(prefix: &'a str) -> Self {
        let functions = Vec::new();
        Self { prefix, functions }
    }

    /// A marker's arguments for these operands: their JSON, their witnesses, and the variables that
    /// stand for their fixed arrays. The operand `left_out` is described as absent.
    pub fn operands(
        &mut self,
        operands: &[Operand],
        left_out: Option<usize>,
        domains: Domains,
    ) -> String {
        let writer = Writer {
            prefix: self.prefix,
            domains,
            depth: 0,
        };
        let mut values = Vec::new();
        let mut witnesses = Vec::new();
        let mut constants = Vec::new();
        for (position, Operand { name, declared }) in operands.iter().enumerate() {
            if left_out == Some(position) {
                values.push(r#""\"Absent\"""#.into());
                continue;
            }
            values.push(self.value(writer, declared, name, &mut constants));
            if declared.has_var() {
                witnesses.push(writer.witnesses(declared, name));
            }
        }
        if witnesses.is_empty() {
            witnesses.push("[]".into());
        }
        let witnesses = witnesses.join(" ++ ");
        format!(
            "{}, {witnesses}, [{}]",
            writer.list(&values),
            constants.join(", ")
        )
    }

    /// As [`Writer::value`], but a fixed array that is in no other array goes to `constants`.
    fn value(
        &mut self,
        writer: Writer<'_>,
        declared: &Type,
        path: &str,
        constants: &mut Vec<String>,
    ) -> String {
        match declared {
            Type::Array(..) if !declared.has_var() => {
                constants.push(format!("{}({path})", self.function_for(writer, declared)));
                r#""\"Constant\"""#.into()
            }
            Type::Fields(fields) => {
                let mut values = Vec::new();
                for Field { label, declared } in fields {
                    let path = format!("({path}).{label}");
                    values.push(self.value(writer, declared, &path, constants));
                }
                writer.fields(&values)
            }
            _ => writer.value(declared, path),
        }
    }

    /// Defines a function that describes an array of this type, and returns its name.
    fn function_for(&mut self, writer: Writer<'_>, declared: &Type) -> String {
        let prefix = self.prefix;
        let position = self.functions.len();
        let name = format!("{prefix}constant_{position}");
        let array = format!("{prefix}values");
        let json = writer.list(&[writer.value(declared, &array)]);
        self.functions.push(format!(
            "function var int: {name}({}: {array}) :: promise_total =\n  \
             {prefix}identify({position}, {json});\n",
            declared
        ));
        name
    }
}

/// A string with the JSON of a list that has just the value at `path`.
pub(in crate::annotated::extract) fn description(
    prefix: &str,
    declared: &Type,
    path: &str,
) -> String {
    let writer = Writer {
        prefix,
        domains: Domains::Actual,
        depth: 0,
    };
    writer.list(&[writer.value(declared, path)])
}

/// Writes the expressions for one value.
#[derive(Clone, Copy)]
struct Writer<'a> {
    prefix: &'a str,
    domains: Domains,
    /// How many comprehensions the expression is in. Each binds a name of its own.
    depth: usize,
}

impl Writer<'_> {
    fn fields(self, values: &[String]) -> String {
        format!("{}tagged(\"Fields\", {})", self.prefix, self.list(values))
    }

    /// The name that a comprehension binds here.
    fn element(self) -> String {
        format!("{}e{}", self.prefix, self.depth)
    }

    fn deeper(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }

    fn list(self, items: &[String]) -> String {
        format!("{}list([{}])", self.prefix, items.join(", "))
    }

    /// A string with the JSON of the value at `path`.
    fn value(self, declared: &Type, path: &str) -> String {
        let prefix = self.prefix;
        match declared {
            Type::Leaf(leaf) if leaf.is_var => {
                format!("{prefix}variable({path}, {})", self.added_values(leaf))
            }
            Type::Leaf(leaf) if leaf.is_opt => format!(
                r#"if absent({path}) then "\"Absent\"" else {prefix}fixed(deopt({path})) endif"#
            ),
            Type::Leaf(leaf) if leaf.domain.text == "ann" => {
                format!(r#"{prefix}tagged("Annotation", showJSON(show({path})))"#)
            }
            Type::Leaf(_) | Type::Unknown => format!("{prefix}fixed({path})"),
            Type::Array(index, element) => self.array(index, element, path),
            Type::Fields(fields) => {
                let fields: Vec<String> = fields
                    .iter()
                    .map(|Field { label, declared }| {
                        self.value(declared, &format!("({path}).{label}"))
                    })
                    .collect();
                self.fields(&fields)
            }
        }
    }

    /// The set that a variable's domain is widened by.
    fn added_values(self, leaf: &Leaf) -> &str {
        match (self.domains, leaf.domain.set()) {
            (Domains::WithDeclared, Some(set)) => set,
            (Domains::WithDeclared, None) if leaf.domain.text == "bool" => "0..1",
            _ => "1..0",
        }
    }

    /// A generator takes an array within another only through `array1d`.
    fn array(self, index: &[Domain], element: &Type, path: &str) -> String {
        let prefix = self.prefix;
        let array = if index.iter().any(Domain::is_any_index) {
            format!("array1d({path})")
        } else {
            path.to_owned()
        };
        let sets: Vec<String> = (1..=index.len())
            .map(|dimension| index_set(dimension, index.len()))
            .map(|function| format!("{prefix}index({function}({array}))"))
            .collect();
        let each = self.element();
        let item = self.deeper().value(element, &each);
        format!(
            "{prefix}array([{}], [{item} | {each} in array1d({path})])",
            sets.join(", ")
        )
    }

    /// An array with an integer variable for each variable in the value at `path`, which has some.
    fn witnesses(self, declared: &Type, path: &str) -> String {
        debug_assert!(declared.has_var());
        let prefix = self.prefix;
        let each = self.element();
        match declared {
            Type::Leaf(_) | Type::Unknown => format!("[{prefix}witness({path})]"),
            Type::Array(_, element) if matches!(**element, Type::Leaf(_)) => {
                format!("[{prefix}witness({each}) | {each} in array1d({path})]")
            }
            Type::Array(_, element) => {
                let inner = self.deeper().witnesses(element, &each);
                format!("[{each}w | {each} in array1d({path}), {each}w in {inner}]")
            }
            Type::Fields(fields) => {
                let fields: Vec<String> = fields
                    .iter()
                    .filter(|field| field.declared.has_var())
                    .map(|Field { label, declared }| {
                        self.witnesses(declared, &format!("({path}).{label}"))
                    })
                    .collect();
                fields.join(" ++ ")
            }
        }
    }
}
