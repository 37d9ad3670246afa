//! The columns of a group's relation. All are integers: a Boolean is 0 or 1, a set is one Boolean
//! for each possible member, and an optional variable takes the value below its domain when it is
//! absent.

use super::call_group::CallGroup;
use super::predicate::Predicate;
use super::shape::{Part, Shape, Sort};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;

/// The most columns in a relation.
const MAX_COLUMNS: u64 = 100_000;

/// One of a group's variables.
pub(crate) struct Variable<'a> {
    pub part: Part<'a>,
    pub sort: Sort,
    pub domain: &'a Ranges,
    /// The operand that it is a part of.
    pub operand: usize,
    /// Whether the relation has to give it its value: it is a float, or in a function's result.
    pub is_output: bool,
}

/// Where in a call a column's value comes from.
#[derive(Clone, PartialEq)]
pub(crate) struct CallColumn {
    /// Its variable's index among the group's.
    pub variable: usize,
    /// For a set, the member that it tells about.
    pub member: Option<i64>,
    /// The values for which the relation says what holds.
    pub universe: Ranges,
    /// For a float, the values that the numbers from 1 stand for.
    pub floats: Vec<f64>,
}

/// The variables of a group, in the order of its domains.
pub(crate) fn variables<'a>(
    group: &'a CallGroup,
    predicate: &'a Predicate,
    prefix: &str,
) -> Result<Vec<Variable<'a>>, Stop> {
    let mut variables = Vec::new();
    for (operand, whole) in group.parts(predicate).enumerate() {
        whole.check()?;
        if !whole.declared.has_var() {
            continue;
        }
        for part in whole.leaves(prefix) {
            part.check()?;
            if let Shape::Var(sort) = *part.shape {
                variables.push(Variable {
                    part,
                    sort,
                    domain: &group.domains[variables.len()],
                    operand,
                    is_output: sort == Sort::Float || predicate.result == Some(operand),
                });
            }
        }
    }
    debug_assert_eq!(variables.len(), group.domains.len());
    let widths = variables.iter().map(Variable::width);
    if widths.fold(0, u64::saturating_add) > MAX_COLUMNS {
        return Err(Stop::unsupported(format!(
            "it has more than {MAX_COLUMNS} columns; table a smaller predicate"
        )));
    }
    Ok(variables)
}

/// The columns of all `variables`, in their order.
pub(crate) fn columns(variables: &[Variable<'_>]) -> Vec<CallColumn> {
    let mut columns = Vec::new();
    for (index, variable) in variables.iter().enumerate() {
        if variable.sort == Sort::Set {
            columns.extend(variable.domain.values().map(|member| CallColumn {
                variable: index,
                member: Some(member),
                universe: Ranges::range(0, 1),
                floats: Vec::new(),
            }));
            continue;
        }
        let universe = match variable.absent() {
            Some(absent) => variable.domain.union(&[(absent, absent)]),
            None => variable.domain.clone(),
        };
        columns.push(CallColumn {
            variable: index,
            member: None,
            universe,
            floats: Vec::new(),
        });
    }
    columns
}

impl Variable<'_> {
    /// How many columns it has.
    fn width(&self) -> u64 {
        match self.sort {
            Sort::Set => self.domain.size(),
            _ => 1,
        }
    }

    /// The value that stands for its being absent.
    pub fn absent(&self) -> Option<i64> {
        let is_optional = matches!(self.sort, Sort::OptInt | Sort::OptBool);
        is_optional.then(|| self.domain.bounds().0 - 1)
    }

    /// The expression `path`, which has this variable's type, without any enum.
    pub fn plain(&self, path: &str, prefix: &str) -> String {
        match self.sort {
            Sort::Bool => format!("bool2int({path})"),
            Sort::OptBool | Sort::Float => path.to_owned(),
            _ if !self.part.leaf().domain.may_be_enum => path.to_owned(),
            Sort::Int => format!("{prefix}int({path})"),
            Sort::Set => format!("{prefix}int_set({path})"),
            Sort::OptInt => format!("{prefix}int_opt({path})"),
        }
    }

    /// The expression for one of its columns, where `path` stands for the variable.
    pub fn column(&self, path: &str, member: Option<i64>, prefix: &str) -> String {
        let plain = self.plain(path, prefix);
        match (member, self.absent()) {
            (Some(member), _) => format!("bool2int({member} in {plain})"),
            (_, Some(absent)) => format!("{prefix}code({plain}, {absent})"),
            _ => plain,
        }
    }
}
