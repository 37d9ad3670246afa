//! The MiniZinc text of a batch of submodels: the model's declarations, a copy of the predicate,
//! and for each group fresh variables, a marker and one call.

mod declare;

use std::fmt::Write;

use super::prune::unneeded;
use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::columns::{Variable, columns, variables};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::probe;
use crate::annotated::extract::shape::{Declared, Literal, Sort};
use crate::base::budget::Stop;
use crate::minizinc::source::Source;
use crate::minizinc::source::render::Edits;
pub(crate) use declare::declaration;

/// The most values of one variable whose names are asked for.
const MAX_NAMES: u64 = 2000;
const SUPPORT: [&str; 3] = [
    include_str!("../../../../encodings/submodel.mzn"),
    include_str!("../../../../encodings/output/enum.mzn"),
    include_str!("../../../../encodings/output/optional.mzn"),
];

/// What a submodel has for the top-level variables that the body reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reads {
    /// Copies of its own, which are passed as further arguments.
    Copied,
    /// The model's own variables.
    Shared,
}

impl Reads {
    /// Copies, unless another function reads the variables too, and would not see them.
    pub fn of(predicate: &Predicate) -> Self {
        if predicate.reads_indirectly {
            Self::Shared
        } else {
            Self::Copied
        }
    }
}

/// Where a submodel calls the body.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Context {
    Root,
    /// Under a condition if the model has no call of the group at the root.
    AsCalled,
    /// Under a condition.
    Reified,
}

/// How a batch is written.
pub(super) struct Script<'a> {
    pub source: &'a Source,
    pub predicate: &'a Predicate,
    pub reads: Reads,
    pub context: Context,
}

/// One group within a batch.
struct Member<'a> {
    number: usize,
    group: &'a CallGroup,
    variables: Vec<Variable<'a>>,
    /// The expression for each variable.
    paths: Vec<String>,
}

/// The user's model with only what it takes to call the body of `predicate`.
pub(crate) fn model_for(source: &Source, predicate: &Predicate) -> String {
    pruned(source, predicate, Reads::of(predicate))
}

fn pruned(source: &Source, predicate: &Predicate, reads: Reads) -> String {
    let mut edits = Edits::new(source);
    for item in unneeded(source, predicate, reads) {
        edits.remove(item);
    }
    edits.render().text
}

impl<'a> Script<'a> {
    /// The group `stand_ins` comes last, and is not called.
    pub fn model(
        &self,
        groups: &[&'a CallGroup],
        stand_ins: Option<&'a CallGroup>,
    ) -> Result<String, Stop> {
        let mut text = self.preamble();
        let stand_in = self.stem(groups.len());
        let mut constants = Declared::new(&self.source.prefix);
        for (number, group) in groups.iter().enumerate() {
            let member = self.member(number, group)?;
            self.declare(&mut text, &member);
            self.tie_to_model(&mut text, &member);
            self.ask_for_names(&mut text, &member);
            self.mark(&mut text, &member);
            self.call(&mut text, &member, &stand_in, &mut constants);
        }
        if let Some(group) = stand_ins {
            let member = self.member(groups.len(), group)?;
            self.declare(&mut text, &member);
            self.mark(&mut text, &member);
        }
        Ok(text + &constants.text + "solve satisfy;\n")
    }

    /// A model that describes the result of a function for each group.
    pub fn model_of_results(&self, groups: &[&'a CallGroup]) -> Result<String, Stop> {
        let prefix = &self.source.prefix;
        let mut text = self.preamble() + &self.source.localised(probe::MARKERS);
        let mut constants = Declared::new(prefix);
        let result = self.predicate.result.expect("it is a function");
        let declared = &self.predicate.operands[result].declared;
        for (number, group) in groups.iter().enumerate() {
            let member = self.member(number, group)?;
            self.declare(&mut text, &member);
            self.tie_to_model(&mut text, &member);
            let values = self.values(group, &member.paths, "", &mut constants);
            let value = self.predicate.value_of_copy(prefix, values);
            let description = probe::description(prefix, declared, &format!("{prefix}value"));
            _ = writeln!(
                text,
                "constraint let {{ any: {prefix}value = {value} }} in \
                 {prefix}result({number}, {description});"
            );
        }
        Ok(text + &constants.text + "solve satisfy;\n")
    }

    /// What every model of it starts with.
    pub fn preamble(&self) -> String {
        self.before_copy() + &self.predicate.copy(self.source, self.passed())
    }

    /// The line, from 1, on which the copy of the predicate starts.
    pub fn line_of_copy(&self) -> usize {
        1 + self.before_copy().matches('\n').count()
    }

    fn before_copy(&self) -> String {
        let model = pruned(self.source, self.predicate, self.reads);
        model + &self.source.localised(&SUPPORT.concat())
    }

    /// The value of each operand that is passed, with `paths` for the variables of `group`.
    pub fn values(
        &self,
        group: &CallGroup,
        paths: &[String],
        stand_in: &str,
        constants: &mut Declared,
    ) -> Vec<String> {
        let mut literal = Literal {
            variables: paths.iter(),
            stand_in,
            constants,
        };
        let parts = group.parts(self.predicate).take(self.passed());
        Vec::from_iter(parts.map(|part| literal.write(part.declared, part.shape)))
    }

    /// How many of the operands are passed to the copy of the predicate.
    fn passed(&self) -> usize {
        match self.reads {
            Reads::Copied => self.predicate.operands.len(),
            Reads::Shared => self.predicate.arguments,
        }
    }

    /// What the names of a member's fresh variables start with.
    fn stem(&self, number: usize) -> String {
        format!("{}{number}_", self.source.prefix)
    }

    fn member(&self, number: usize, group: &'a CallGroup) -> Result<Member<'a>, Stop> {
        let variables = variables(group, self.predicate, &self.source.prefix)?;
        let stem = self.stem(number);
        let mut paths = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            paths.push(if self.is_fresh(variable) {
                format!("{stem}{index}")
            } else {
                variable.part.path.clone()
            });
        }
        Ok(Member {
            number,
            group,
            variables,
            paths,
        })
    }

    /// Whether the submodel declares a variable anew. The model's own can have a wider domain here
    /// than in the model, if a declaration that narrows it is left out. For an integer that is made
    /// good by the column's universe, unless the body asks.
    fn is_fresh(&self, variable: &Variable<'_>) -> bool {
        variable.operand < self.passed()
            || !matches!(variable.sort, Sort::Int | Sort::Bool)
            || self.predicate.is_reflective()
    }

    /// Makes each fresh variable that is not passed equal to the model's own.
    fn tie_to_model(&self, text: &mut String, member: &Member<'_>) {
        for (variable, path) in member.variables.iter().zip(&member.paths) {
            if variable.operand >= self.passed() && self.is_fresh(variable) {
                _ = writeln!(text, "constraint {path} = {};", variable.part.path);
            }
        }
    }

    fn declare(&self, text: &mut String, member: &Member<'_>) {
        for (variable, path) in member.variables.iter().zip(&member.paths) {
            if self.is_fresh(variable) {
                _ = writeln!(text, "{};", declaration(variable, path));
            }
        }
    }

    /// Has MiniZinc show the values of each variable that may be of an enum.
    fn ask_for_names(&self, text: &mut String, member: &Member<'_>) {
        let prefix = &self.source.prefix;
        let number = member.number;
        for (index, variable) in member.variables.iter().enumerate() {
            let declared = &variable.part.leaf().domain;
            let is_short = (1..=MAX_NAMES).contains(&variable.domain.size());
            if declared.may_be_enum && declared.set().is_some() && is_short {
                let values = declared.values(variable.domain);
                let names = format!(r#"join("\n", [show(e) | e in {values}])"#);
                _ = writeln!(
                    text,
                    "constraint {prefix}names({number}, {index}, {names});"
                );
            }
        }
    }

    fn is_reified(&self, member: &Member<'_>) -> bool {
        match self.context {
            Context::Root => false,
            Context::AsCalled => !member.group.has_root_call,
            Context::Reified => true,
        }
    }

    /// The name of a member's truth.
    fn holds(&self, member: &Member<'_>) -> String {
        format!("{}holds_{}", self.source.prefix, member.number)
    }

    fn mark(&self, text: &mut String, member: &Member<'_>) {
        let prefix = &self.source.prefix;
        let holds = self.holds(member);
        let value = if self.is_reified(member) {
            ""
        } else {
            " = true"
        };
        _ = writeln!(text, "var bool: {holds}{value};");
        let mut values = Vec::new();
        for column in columns(&member.variables) {
            let path = &member.paths[column.variable];
            values.push(member.variables[column.variable].column(path, column.member, prefix));
        }
        let number = member.number;
        let values = values.join(", ");
        _ = writeln!(
            text,
            "constraint {prefix}submodel({number}, {holds}, [{values}]);"
        );
    }

    fn call(
        &self,
        text: &mut String,
        member: &Member<'_>,
        stand_in: &str,
        constants: &mut Declared,
    ) {
        let values = self.values(member.group, &member.paths, stand_in, constants);
        text.push_str("constraint ");
        if self.is_reified(member) {
            _ = write!(text, "{} -> ", self.holds(member));
        }
        let call = self.predicate.call_of_copy(&self.source.prefix, values);
        _ = writeln!(text, "{call};");
    }
}
