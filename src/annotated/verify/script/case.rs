//! One group's call, and how integers become the values of its variables.
//!
//! A submodel turns variables into columns. This goes the other way, and shares no text with that.

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use index_vec::IndexVec;

use super::{CaseId, passed};
use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::columns::{Variable, columns, variables};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::{Declared, Literal, Shape, Sort};
use crate::annotated::extract::submodel::{Submodel, declaration};
use crate::annotated::verify::values::finite;
use crate::base::ranges::Ranges;
use crate::minizinc::source::Source;

index_vec::define_index_type! {
    /// A slot's place in its case.
    pub(in crate::annotated::verify) struct SlotId = u32;
}

/// One integer of a call. The diagram need not have a column for it.
pub(in crate::annotated::verify) struct Slot {
    /// Its variable's index among the group's.
    pub variable: usize,
    /// For a set, the member that it tells about.
    pub member: Option<i64>,
    pub universe: Ranges,
}

/// The text for one group.
///
/// Invariant: the slots ascend by their variable, and then by their member.
#[derive(Default)]
pub(in crate::annotated::verify) struct Case {
    pub slots: IndexVec<SlotId, Slot>,
    /// The slot of each column of the group's diagram.
    pub slots_of_columns: Vec<SlotId>,
    /// All tuples for which the body holds, if MiniZinc has evaluated it for every one.
    pub evaluated: Option<Arc<[Vec<i64>]>>,
    /// The call of the body, with a name for each variable.
    pub call: String,
    /// The items of a `let` that give those names their values from [`Case::cell`]s.
    on_fixed_values: String,
    /// The items of a model that declare those names, and an integer [`Case::column`] for each
    /// slot.
    pub on_variables: String,
    /// Its fixed numbers, such as `i = 3`.
    pub fixed_arguments: Vec<String>,
    prefix: String,
    /// What its names start with.
    stem: String,
}

impl Case {
    /// It has no slots and never holds for a group that cannot be tabled.
    pub(super) fn new(
        id: CaseId,
        group: &CallGroup,
        predicate: &Predicate,
        source: &Source,
        constants: &mut Declared,
    ) -> Self {
        let prefix = &source.prefix;
        let mut case = Self {
            call: "false".into(),
            prefix: prefix.clone(),
            stem: format!("{prefix}case_{}_", id.index()),
            ..Self::default()
        };
        let Ok(variables) = variables(group, predicate, prefix) else {
            return case;
        };
        let slots = columns(&variables).into_iter().map(|column| Slot {
            variable: column.variable,
            member: column.member,
            universe: column.universe,
        });
        case.slots = slots.collect();
        let mut names = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            let name = format!("{}{index}", case.stem);
            let first = case.first_slot(index);
            let end = case.first_slot(index + 1);
            case.bind(variable, &name, first);
            case.declare(variable, &name, first..end);
            if variable.operand >= passed(predicate) {
                let own = &variable.part.path;
                _ = writeln!(case.on_variables, "constraint {name} = {own};");
            }
            names.push(name);
        }
        case.write_call(group, predicate, &names, constants);
        case
    }

    /// Notes where the columns of the group's submodel are among the slots.
    pub(super) fn tie_to(&mut self, submodel: &Submodel) {
        for column in &submodel.layout.columns {
            let place = (column.variable, column.member);
            let slot = self
                .slots
                .binary_search_by(|slot| (slot.variable, slot.member).cmp(&place));
            let slot = slot.expect("a column is a slot of its group");
            self.slots_of_columns.push(slot);
        }
        self.evaluated = submodel.evaluated.clone();
    }

    /// The name of the array that has the rows, one after the other.
    pub fn rows(&self) -> String {
        format!("{}rows", self.stem)
    }

    /// The name for the number of the row in hand, from 0.
    pub fn row(&self) -> String {
        format!("{}row", self.prefix)
    }

    /// Whether the body holds for the row in hand.
    pub fn in_row(&self) -> String {
        let offset = format!(
            "int: {} = {} * {}",
            self.offset(),
            self.row(),
            self.slots.len()
        );
        format!(
            "let {{ {offset}; {}}} in {}",
            self.on_fixed_values, self.call
        )
    }

    /// The name for the number of cells before the row in hand.
    fn offset(&self) -> String {
        format!("{}offset", self.prefix)
    }

    /// A slot's value in the row in hand.
    fn cell(&self, slot: SlotId) -> String {
        format!("{}[{} + {}]", self.rows(), self.offset(), slot.index() + 1)
    }

    /// The name of a slot's integer variable.
    pub fn column(&self, slot: SlotId) -> String {
        format!("{}column_{}", self.stem, slot.index())
    }

    /// `first` is the variable's first slot.
    fn bind(&mut self, variable: &Variable<'_>, name: &str, first: SlotId) {
        let cell = self.cell(first);
        let present = match variable.sort {
            Sort::Int | Sort::OptInt | Sort::Float => typed(variable, &cell),
            Sort::Bool | Sort::OptBool => format!("({cell} = 1)"),
            Sort::Set => self.set_in_row(variable, first),
        };
        let value = match variable.absent() {
            Some(absent) => format!("if {cell} = {absent} then <> else {present} endif"),
            None => present,
        };
        _ = write!(self.on_fixed_values, "any: {name} = {value}; ");
    }

    fn set_in_row(&self, variable: &Variable<'_>, first: SlotId) -> String {
        let position = format!("{}position", self.prefix);
        let mut members = String::new();
        for member in variable.domain.values() {
            _ = write!(members, "{member}, ");
        }
        // The last number is never chosen. It gives the list a type when there is no other.
        let member = typed(variable, &format!("[{members}0][{position}]"));
        format!(
            "{{{member} | {position} in 1..{} where {}[{} + {} + {position}] = 1}}",
            variable.domain.size(),
            self.rows(),
            self.offset(),
            first.index()
        )
    }

    fn declare(&mut self, variable: &Variable<'_>, name: &str, slots: Range<SlotId>) {
        _ = writeln!(self.on_variables, "{};", declaration(variable, name));
        for id in (slots.start.index()..slots.end.index()).map(SlotId::new) {
            self.on_variables += &tie(variable, name, &self.slots[id], &self.column(id));
        }
    }

    /// Where the slots of the variable with this index start.
    fn first_slot(&self, variable: usize) -> SlotId {
        let slots = &self.slots.raw;
        SlotId::new(slots.partition_point(|slot| slot.variable < variable))
    }

    fn write_call(
        &mut self,
        group: &CallGroup,
        predicate: &Predicate,
        names: &[String],
        constants: &mut Declared,
    ) {
        let mut literal = Literal {
            variables: names.iter(),
            stand_in: &unread_stem(&self.prefix),
            constants,
        };
        let mut values = Vec::new();
        for part in group.parts(predicate).take(passed(predicate)) {
            values.push(literal.write(part.declared, part.shape));
            match part.shape {
                Shape::Int(value) => self.note_fixed(&part.name, value),
                Shape::Set(values) => self.note_fixed(&part.name, values),
                Shape::Literal(text) => self.note_fixed(&part.name, text),
                _ => {}
            }
        }
        self.call = predicate.call_of_copy(&self.prefix, values);
    }

    fn note_fixed(&mut self, name: &str, value: impl std::fmt::Display) {
        self.fixed_arguments.push(format!("{name} = {value}"));
    }
}

/// The items that declare the integer `column`, and make it stand for a slot of the variable
/// `name`.
fn tie(variable: &Variable<'_>, name: &str, slot: &Slot, column: &str) -> String {
    let universe = &slot.universe;
    match (slot.member, variable.absent()) {
        (Some(member), _) => {
            let member = variable.part.leaf().domain.value(member);
            format!("var 0..1: {column} = bool2int({member} in {name});\n")
        }
        (_, Some(absent)) => {
            let same = match variable.sort {
                Sort::OptBool => format!("(({column} = 1) <-> deopt({name}))"),
                _ => format!("({column} = deopt({name}) + 0)"),
            };
            format!(
                "var {universe}: {column};\n\
                 constraint occurs({name}) <-> {column} != {absent};\n\
                 constraint occurs({name}) -> {same};\n"
            )
        }
        _ if variable.sort == Sort::Bool => format!("var 0..1: {column} = bool2int({name});\n"),
        _ => format!("var int: {column} = {name};\n"),
    }
}

/// The expression `integer` as a value of the variable's type.
fn typed(variable: &Variable<'_>, integer: &str) -> String {
    variable.part.leaf().domain.typed(integer)
}

/// What the names of the top-level variables that a case leaves out start with.
pub(super) fn unread_stem(prefix: &str) -> String {
    format!("{prefix}unread_")
}

/// A value for a variable that no case should depend on; by turns each end of its domain. Only an
/// integer or a Boolean is ever left out.
pub(super) fn some_value(variable: &Variable<'_>, number: usize) -> Option<String> {
    let (least, greatest) = finite(variable.domain, &Ranges::default()).bounds();
    let value = if number.is_multiple_of(2) {
        least
    } else {
        greatest
    };
    match variable.sort {
        Sort::Int => Some(typed(variable, &value.to_string())),
        Sort::Bool => Some((value == 1).to_string()),
        _ => None,
    }
}
