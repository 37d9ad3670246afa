//! Solves a problem by trying every assignment.

use std::collections::BTreeSet;

use super::meanings::{END_OF_SET, Value};
use super::{Arg, Call, Kind, Mode, Problem, Role, Variable};

impl Variable {
    /// Every value that it can take.
    pub fn values(&self) -> Vec<Value> {
        if self.kind != Kind::Set {
            return self.domain.iter().map(|&value| vec![value]).collect();
        }
        let mut subsets = vec![Vec::new()];
        for &member in &self.domain {
            for mut subset in subsets.clone() {
                subset.push(member);
                subsets.push(subset);
            }
        }
        subsets
    }

    /// A set has a Boolean column for each possible member.
    fn columns(&self, value: &Value) -> Vec<i64> {
        match (self.role, self.kind) {
            (Role::Local, _) => Vec::new(),
            (Role::Column, Kind::Set) => {
                let members = self.domain.iter();
                members
                    .map(|member| value.contains(member).into())
                    .collect()
            }
            (Role::Column, _) => value.clone(),
        }
    }
}

impl Arg {
    /// How many of the variables must have values for it to have one.
    fn variables_needed(&self) -> usize {
        match self {
            Self::Var(index) => index + 1,
            Self::Array(items) => variables_needed(items),
            Self::Int(_) | Self::Bool(_) | Self::Set(_) => 0,
        }
    }

    /// `end` follows each item of an array.
    fn value(&self, values: &[Value], end: Option<i64>) -> Value {
        match self {
            Self::Var(index) => values[*index].clone(),
            Self::Int(value) => vec![*value],
            Self::Bool(value) => vec![(*value).into()],
            Self::Set(members) => members.clone(),
            Self::Array(items) => {
                let mut all = Vec::new();
                for item in items {
                    all.extend(item.value(values, None));
                    all.extend(end);
                }
                all
            }
        }
    }
}

fn variables_needed(args: &[Arg]) -> usize {
    args.iter().map(Arg::variables_needed).max().unwrap_or(0)
}

impl Call {
    fn holds(&self, values: &[Value]) -> bool {
        let end = self.builtin.kinds.contains('S').then_some(END_OF_SET);
        let args: Vec<Value> = self.args.iter().map(|arg| arg.value(values, end)).collect();
        let truth = (self.builtin.holds)(&args);
        let control = args[args.len() - 1] == [1];
        match self.mode {
            Mode::Holds => truth,
            Mode::Reified => truth == control,
            Mode::Implied => truth || !control,
        }
    }
}

impl Problem {
    /// The columns' values in all solutions, in ascending order.
    pub fn tuples(&self) -> Vec<Vec<i64>> {
        let mut tuples = BTreeSet::new();
        self.extend(&mut Vec::new(), &mut tuples);
        tuples.into_iter().collect()
    }

    /// Adds the solutions whose first variables have `values`. Each call is tested as soon as its
    /// last variable has a value.
    fn extend(&self, values: &mut Vec<Value>, tuples: &mut BTreeSet<Vec<i64>>) {
        for call in &self.calls {
            if variables_needed(&call.args) == values.len() && !call.holds(values) {
                return;
            }
        }
        let Some(next) = self.variables.get(values.len()) else {
            let pairs = self.variables.iter().zip(values.iter());
            let columns = pairs.flat_map(|(variable, value)| variable.columns(value));
            tuples.insert(columns.collect());
            return;
        };
        for value in next.values() {
            values.push(value);
            self.extend(values, tuples);
            values.pop();
        }
    }
}
