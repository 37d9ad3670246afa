//! The case of a predicate's new body that leads to one relation: a guard, and a call with the
//! arguments as columns.

mod constants;
mod guard;
mod outputs;

use std::fmt::Write;

use super::Tabled;
use super::library::{Library, Snippet};
use super::list::list;
use crate::annotated::extract::columns::{CallColumn, Variable, columns, variables};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::{Part, Shape, Sort};
use crate::minizinc::source::types::Type;
pub(super) use constants::Constants;
use guard::Guard;

/// Writes the case for one relation.
pub(super) struct Case<'a> {
    predicate: &'a Predicate,
    relation: &'a Tabled<'a>,
    /// The name of the relation's definition.
    name: &'a str,
    /// The names of all its parts. The first is `name`.
    parts: &'a [String],
    /// The arguments, and then the top-level variables that the body reads.
    operands: Vec<Part<'a>>,
    variables: Vec<Variable<'a>>,
    /// The columns that the relation is called with. They are all, unless it has outputs.
    inputs: Vec<CallColumn>,
}

impl<'a> Case<'a> {
    pub fn new(
        predicate: &'a Predicate,
        relation: &'a Tabled<'a>,
        parts: &'a [String],
        prefix: &str,
    ) -> Self {
        let mut inputs = relation.layout.columns.clone();
        let outputs = relation.definition().outputs.iter();
        for &column in outputs.flat_map(|outputs| &outputs.columns).rev() {
            inputs.remove(column);
        }
        Self {
            inputs,
            predicate,
            relation,
            name: &parts[0],
            parts,
            operands: relation.group.parts(predicate).collect(),
            variables: variables(relation.group, predicate, prefix).expect("the group was built"),
        }
    }

    /// `GUARD then CALL`. Anything else that it needs is added to `definitions`.
    pub fn write(
        &self,
        definitions: &mut String,
        constants: &mut Constants,
        library: &mut Library<'_>,
    ) -> String {
        let name = self.name;
        let mut guard = self.guard_of_arguments(constants, library);
        self.guard_domains_of_reads(&mut guard, library);
        if self.relation.layout.columns.is_empty() {
            return format!(
                "{guard} then {}",
                !self.relation.definition().mdd().is_empty()
            );
        }
        let columns = self.all_columns(definitions, library);
        if self.predicate.conditions.needs_equal_domains {
            let exactly = library.name(Snippet::Exact, "exactly");
            let arguments = self.argument_columns();
            guard.add(format!("{exactly}({columns}, {name}_domains, {arguments})"));
        } else {
            let within = library.name(Snippet::Guard, "within");
            guard.add(format!("{within}({columns}, {name}_domains)"));
        }
        let calls = self.parts.iter().map(|part| format!("{part}({columns})"));
        let call = Vec::from_iter(calls).join(" /\\ ");
        match &self.relation.definition().outputs {
            Some(outputs) => self.with_outputs(guard, &call, outputs, definitions, library),
            None => format!("{guard}\n  then {call}"),
        }
    }

    /// Those that a caller passes, and so not a result.
    fn arguments(&self) -> &[Part<'a>] {
        &self.operands[..self.predicate.result.unwrap_or(self.predicate.arguments)]
    }

    fn is_in_argument(&self, variable: &Variable<'_>) -> bool {
        variable.operand < self.predicate.arguments
    }

    /// How many columns come from the arguments. They are the first.
    fn argument_columns(&self) -> usize {
        self.inputs
            .partition_point(|column| self.is_in_argument(&self.variables[column.variable]))
    }

    /// The tests for all that the columns' domains do not show.
    fn guard_of_arguments(&self, constants: &mut Constants, library: &mut Library<'_>) -> Guard {
        let mut guard = Guard::default();
        for argument in self.arguments() {
            guard.add_shape(argument, constants, library);
        }
        let comparison = if self.predicate.conditions.needs_equal_domains {
            "="
        } else {
            "subset"
        };
        for variable in self.variables.iter().filter(|it| !it.is_output) {
            if variable.sort == Sort::Set && variable.operand < self.predicate.operands_of_call() {
                record_conversions(variable, library);
                let set = variable.plain(&variable.part.path, library.prefix());
                guard.add(format!("ub({set}) {comparison} {}", variable.domain));
            }
            if is_optional_in_type_only(variable) && self.is_in_argument(variable) {
                let occurs = format!("occurs({})", variable.part.path);
                guard.add(format!("is_fixed({occurs}) /\\ fix({occurs})"));
            }
        }
        guard
    }

    /// A body can ask about the domain of a top-level variable that is no column of its relation.
    fn guard_domains_of_reads(&self, guard: &mut Guard, library: &mut Library<'_>) {
        if self.predicate.operands_of_call() == self.predicate.arguments {
            return;
        }
        let mut reads = columns(&self.variables);
        reads.retain(|column| self.operand(column) >= self.predicate.arguments);
        if !reads.is_empty() {
            let test = library.name(Snippet::Exact, "have_domains");
            let domains = list(reads.iter().map(|column| &column.universe));
            guard.add(format!(
                "{test}({}, {domains})",
                self.array(&reads, library)
            ));
        }
    }

    /// An array with an integer for each column.
    fn all_columns(&self, definitions: &mut String, library: &mut Library<'_>) -> String {
        let columns = &self.inputs;
        // MiniZinc prints the variables in the order in which it first meets them, so the guard
        // must not name one ahead of the body.
        if !self.hides_a_read() && !self.predicate.reads_ahead {
            return self.array(columns, library);
        }
        let (of_arguments, of_reads) = columns.split_at(self.argument_columns());
        let reader = format!("{}_reads_{}", self.name, definitions.len());
        let reads = self.array(of_reads, library);
        _ = writeln!(
            definitions,
            "function array[int] of var int: {reader}() = {reads};"
        );
        format!("{} ++ {reader}()", self.array(of_arguments, library))
    }

    /// Whether an argument has the name of a top-level variable that another function reads for
    /// the body. That variable then has to be fetched by a function too.
    fn hides_a_read(&self) -> bool {
        self.predicate.reads().iter().any(|read| {
            let name = read.name.trim_matches('\'');
            self.arguments().iter().any(|part| part.name == name)
        })
    }

    /// An array with an integer for each of `columns`.
    fn array(&self, columns: &[CallColumn], library: &mut Library<'_>) -> String {
        let mut pieces = Vec::new();
        let mut singles = Vec::new();
        for of_operand in columns.chunk_by(|a, b| self.operand(a) == self.operand(b)) {
            for column in of_operand {
                record_conversions(&self.variables[column.variable], library);
            }
            let prefix = library.prefix();
            let Some(whole) = self.whole_array(of_operand, prefix) else {
                singles.extend(of_operand.iter().map(|column| self.single(column, prefix)));
                continue;
            };
            if !singles.is_empty() {
                pieces.push(list(singles.drain(..)));
            }
            pieces.push(whole);
        }
        if !singles.is_empty() || pieces.is_empty() {
            pieces.push(list(singles));
        }
        pieces.join(" ++ ")
    }

    fn operand(&self, column: &CallColumn) -> usize {
        self.variables[column.variable].operand
    }

    fn single(&self, column: &CallColumn, prefix: &str) -> String {
        let variable = &self.variables[column.variable];
        let path = &variable.part.path;
        if is_optional_in_type_only(variable) {
            return variable.column(&format!("deopt({path})"), column.member, prefix);
        }
        variable.column(path, column.member, prefix)
    }

    /// One short expression for the `columns` of an operand, if they are all the elements of an
    /// array of integers or Booleans.
    fn whole_array(&self, columns: &[CallColumn], prefix: &str) -> Option<String> {
        let first = &self.variables[columns[0].variable];
        let operand = &self.operands[first.operand];
        let Type::Array(domains, element) = operand.declared else {
            return None;
        };
        let Shape::Array(index, items) = operand.shape else {
            return None;
        };
        let is_flat = matches!(**element, Type::Leaf(_));
        let is_scalar = matches!(first.sort, Sort::Int | Sort::Bool) && !first.part.leaf().is_opt;
        if !is_flat || !is_scalar || items.len() != columns.len() {
            return None;
        }
        let each = format!("{prefix}e");
        let column = first.column(&each, None, prefix);
        let is_list =
            matches!(index[..], [(1, _)]) && !domains[0].may_be_enum && !domains[0].is_any_index();
        if is_list && column == each {
            Some(operand.path.clone())
        } else {
            Some(format!("[{column} | {each} in {}]", operand.path))
        }
    }
}

/// Whether a variable that cannot be absent stands where the declaration says `opt`.
fn is_optional_in_type_only(variable: &Variable<'_>) -> bool {
    variable.part.leaf().is_opt && variable.absent().is_none()
}

/// Records the functions that turn `variable` into integers.
fn record_conversions(variable: &Variable<'_>, library: &mut Library<'_>) {
    let is_boolean = matches!(variable.sort, Sort::Bool | Sort::OptBool);
    if !is_boolean && variable.part.leaf().domain.may_be_enum {
        library.add(Snippet::Enum);
    }
    if variable.absent().is_some() {
        library.add(Snippet::Optional);
    }
}
