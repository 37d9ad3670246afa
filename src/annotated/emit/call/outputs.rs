//! What a call does with the outputs of a relation that is written as a function.

use super::Case;
use super::guard::Guard;
use crate::annotated::emit::definition::Relation;
use crate::annotated::emit::function::Outputs;
use crate::annotated::emit::library::{Library, Snippet};
use crate::annotated::emit::list::{declare, list};
use crate::annotated::extract::columns::{CallColumn, Variable};
use crate::annotated::extract::shape::{Declared, Literal, Sort};

/// A column with the expression for its value.
struct Given<'a> {
    column: &'a CallColumn,
    value: String,
}

impl Case<'_> {
    /// `GUARD then let { … = call } in …`, which ends in a function's result or in a predicate's
    /// truth. Where the relation has no outputs, the `let` is undefined, as the body would be.
    pub(super) fn with_outputs(
        &self,
        mut guard: Guard,
        call: &str,
        outputs: &Outputs,
        definitions: &mut String,
        library: &mut Library<'_>,
    ) -> String {
        let array = format!("{}outputs", library.prefix());
        let mut given = Vec::new();
        for (position, &column) in (1..).zip(&outputs.columns) {
            given.push(Given {
                column: &self.relation.layout.columns[column],
                value: format!("{array}[{position}]"),
            });
        }
        let mut items = vec![format!("array[int] of var int: {array} = {call}")];
        if outputs.has_truth {
            items.push(format!("constraint {array}[{}] = 1", given.len() + 1));
        }
        let value = if let Relation::Weighted { allowed, .. } = &self.relation.definition().relation
        {
            let member = library.name(Snippet::Member, "in");
            items.push(format!(
                "constraint {member}({}, {allowed})",
                given[0].value
            ));
            self.of_cost(&given, &mut guard, definitions, library)
        } else {
            self.of_outputs(&given, definitions, library)
        };
        format!("{guard}\n  then let {{ {} }} in {value}", items.join("; "))
    }

    /// A cost that is an argument is known only within its universe, like any other.
    fn of_cost(
        &self,
        given: &[Given<'_>],
        guard: &mut Guard,
        definitions: &mut String,
        library: &mut Library<'_>,
    ) -> String {
        let Given { column, value } = &given[0];
        if self.variables[column.variable].is_output {
            return self.of_outputs(given, definitions, library);
        }
        let own = self.array(std::slice::from_ref(*column), library);
        let domain = library.name(Snippet::Guard, "domain");
        let comparison = match self.predicate.conditions.needs_equal_domains {
            true => "=",
            false => "subset",
        };
        guard.add(format!(
            "{domain}({own}[1]) {comparison} {}",
            column.universe
        ));
        format!("{own}[1] = {value}")
    }

    fn of_outputs(
        &self,
        given: &[Given<'_>],
        definitions: &mut String,
        library: &mut Library<'_>,
    ) -> String {
        let mut results = Vec::new();
        let mut equations = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            if !variable.is_output {
                continue;
            }
            let first = given.partition_point(|it| it.column.variable < index);
            let end = given.partition_point(|it| it.column.variable <= index);
            let value = self.value_of(variable, &given[first..end], definitions, library);
            if self.predicate.result == Some(variable.operand) {
                results.push(value);
            } else {
                equations.push(format!("{} = {value}", variable.part.path));
            }
        }
        let Some(result) = self.predicate.result else {
            return equations.join(" /\\ ");
        };
        let mut literal = Literal {
            variables: results.iter(),
            stand_in: "",
            constants: &mut Declared::new(library.prefix()),
        };
        let part = &self.operands[result];
        let value = literal.write(part.declared, part.shape);
        match &equations[..] {
            [] => value,
            _ => format!(
                "let {{ constraint {} }} in {value}",
                equations.join(" /\\ ")
            ),
        }
    }

    /// The expression of a variable's own type that its columns stand for.
    fn value_of(
        &self,
        variable: &Variable<'_>,
        columns: &[Given<'_>],
        definitions: &mut String,
        library: &mut Library<'_>,
    ) -> String {
        let declared = &variable.part.leaf().domain;
        match variable.sort {
            Sort::Set => {
                let members = list(columns.iter().filter_map(|it| it.column.member));
                let flags = list(columns.iter().map(|it| &it.value));
                let set = library.name(Snippet::Set, "set");
                declared.typed(&format!("{set}({members}, {flags})"))
            }
            Sort::Float => {
                let floats = format!("{}_floats_{}", self.name, definitions.len());
                let values = columns[0].column.floats.iter();
                declare(
                    definitions,
                    "float",
                    &floats,
                    values.map(|it| format!("{it:?}")),
                );
                let float = library.name(Snippet::Float, "float");
                format!("{float}({}, {floats})", columns[0].value)
            }
            Sort::Bool => format!("({} = 1)", columns[0].value),
            _ => declared.typed(&columns[0].value),
        }
    }
}
