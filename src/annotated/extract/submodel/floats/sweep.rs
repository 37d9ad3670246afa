//! The constraint that calls a body for each combination of its discrete variables.

use std::cmp::Reverse;

use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::columns::{CallColumn, Variable};
use crate::annotated::extract::shape::{Declared, Sort};
use crate::annotated::extract::submodel::Flattener;
use crate::annotated::extract::submodel::text::Script;
use crate::base::budget::Stop;

/// The most combinations for one group. MiniZinc evaluates some ten thousand in a second.
const MAX_COMBINATIONS: u64 = 300_000;

pub(super) struct Sweep<'a> {
    pub group: &'a CallGroup,
    /// The group's place among its predicate's.
    pub position: usize,
    pub variables: Vec<Variable<'a>>,
    /// For each variable, whether the body has to give it its value.
    is_open: Vec<bool>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        flattener: &Flattener<'a>,
        group: &'a CallGroup,
        position: usize,
    ) -> Result<Self, Stop> {
        let predicate = flattener.predicate;
        if predicate.reads_indirectly || predicate.conditions.needs_equal_domains {
            return Err(refusal("depends on more than the values of its arguments"));
        }
        let variables = flattener.variables(group)?;
        for variable in &variables {
            let name = &variable.part.name;
            let is_argument = variable.operand < predicate.arguments;
            match variable.sort {
                Sort::Int | Sort::Bool => {}
                Sort::Float if is_argument => {}
                Sort::Float => return Err(refusal(&format!("`{name}` is a top-level one"))),
                _ => return Err(refusal(&format!("`{name}` is a set or optional"))),
            }
        }
        let mut sweep = Self {
            is_open: variables.iter().map(|it| it.is_output).collect(),
            group,
            position,
            variables,
        };
        // The widest argument is often a function of the others, such as a rounded cost.
        if sweep.combinations() > MAX_COMBINATIONS && predicate.result.is_none() {
            let closed = (0..sweep.variables.len()).filter(|&index| !sweep.is_open[index]);
            let widest = closed.min_by_key(|&index| Reverse(group.domains[index].size()));
            sweep.is_open[widest.expect("the combinations are of some variables")] = true;
        }
        if sweep.combinations() > MAX_COMBINATIONS {
            return Err(Stop::unsupported(format!(
                "it has floats, and its other variables have more than {MAX_COMBINATIONS} \
                 combinations; table the part that computes with floats, or scale them to integers"
            )));
        }
        Ok(sweep)
    }

    pub fn combinations(&self) -> u64 {
        let variables = self.variables.iter().zip(&self.is_open);
        let closed = variables.filter(|(_, is_open)| !**is_open);
        closed.fold(1, |all, (it, _)| all.saturating_mul(it.domain.size()))
    }

    pub fn is_float(&self, column: &CallColumn) -> bool {
        self.variables[column.variable].sort == Sort::Float
    }

    /// Leaves a marker for each combination. The call is under a condition, so none fails the run.
    pub fn constraint(&self, script: &Script<'_>, constants: &mut Declared) -> String {
        let prefix = &script.source.prefix;
        let holds = format!("{prefix}holds");
        let mut generators = vec![format!("{prefix}once in 1..1")];
        let mut locals = vec![format!("var bool: {holds}")];
        let mut names = Vec::new();
        let mut integers = Vec::new();
        let mut floats = Vec::new();
        for (index, variable) in self.variables.iter().enumerate() {
            let name = format!("{prefix}value_{index}");
            if self.is_open[index] {
                locals.push(format!("var {}: {name}", open_type(variable)));
            } else {
                generators.push(format!("{name} in {}", values(variable)));
            }
            match variable.sort {
                Sort::Float => floats.push(name.clone()),
                _ => integers.push(variable.plain(&name, prefix)),
            }
            names.push(name);
        }
        let arguments = script.values(self.group, &names, "", constants);
        format!(
            "constraint forall({})(let {{ {} }} in \
             {prefix}row({}, {holds}, [{}], [{}]) /\\ ({holds} -> {}));\n",
            generators.join(", "),
            locals.join("; "),
            self.position,
            integers.join(", "),
            floats.join(", "),
            script.predicate.call_of_copy(prefix, arguments)
        )
    }
}

fn refusal(cause: &str) -> Stop {
    Stop::unsupported(format!(
        "it has floats, and {cause}; pass plain integers, Booleans and floats as its arguments"
    ))
}

/// The type of an open variable. A narrower domain could lose a value that is rounded otherwise.
fn open_type<'v>(variable: &'v Variable<'_>) -> &'v str {
    let declared = &variable.part.leaf().domain;
    match variable.sort {
        Sort::Float => "float",
        Sort::Bool => "bool",
        _ => declared
            .set()
            .filter(|_| declared.may_be_enum)
            .unwrap_or("int"),
    }
}

fn values(variable: &Variable<'_>) -> String {
    if variable.sort != Sort::Bool {
        return variable.part.leaf().domain.values(variable.domain);
    }
    let truths = variable
        .domain
        .values()
        .map(|value| (value == 1).to_string());
    format!("[{}]", Vec::from_iter(truths).join(", "))
}
