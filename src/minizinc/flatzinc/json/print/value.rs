//! Writes names and values as text.

use std::fmt::Write;

use serde_json::Number;

use super::{Printer, Result, flaw};
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::json::model::{Intervals, Value};
use crate::minizinc::flatzinc::spelled_set;
use crate::minizinc::source::token::quote;

/// The words that FlatZinc takes for its own where a name could stand.
const KEYWORDS: [&str; 4] = ["true", "false", "infinity", "union"];
/// A set with holes and more members than this is written as a union of ranges. That is no standard
/// FlatZinc, but a short JSON file then has a short text.
const MAX_LISTED: u64 = 100_000;

impl Printer<'_> {
    pub(super) fn check_declared(&self, name: &str) -> Result {
        if !self.types.contains_key(name) && !self.arrays.contains(name) {
            return flaw(name, "is not declared");
        }
        Ok(())
    }

    pub(super) fn name(&mut self, name: &str) -> Result {
        let is_word = name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_word && !KEYWORDS.contains(&name) {
            self.text += name;
        } else if name.is_empty() || name.contains(['\'', '\n', '\r']) {
            return flaw(name, "cannot be a name in FlatZinc");
        } else {
            _ = write!(self.text, "'{name}'");
        }
        Ok(())
    }

    /// A value whose names have to be declared, which those in an annotation need not be.
    pub(super) fn argument(&mut self, value: &Value) -> Result {
        match value {
            Value::Name(name) => self.check_declared(name)?,
            Value::List(items) => return self.list("[]", items, Self::argument),
            Value::Call { id, .. } => return flaw(id, "is called outside an annotation"),
            _ => {}
        }
        self.value(value)
    }

    pub(super) fn value(&mut self, value: &Value) -> Result {
        match value {
            Value::Number(number) => self.text += &spelled(number),
            Value::Name(name) => self.name(name)?,
            Value::Bool(truth) => _ = write!(self.text, "{truth}"),
            Value::List(items) => self.list("[]", items, Self::value)?,
            Value::Set { set } => self.set(set),
            Value::Text { string } => self.text += &quote(string),
            Value::Call { id, args } => {
                self.name(id)?;
                self.list("()", args, Self::value)?;
            }
        }
        Ok(())
    }

    /// The items with commas between them, within a pair of `brackets`.
    pub(super) fn list(
        &mut self,
        brackets: &str,
        items: &[Value],
        write: fn(&mut Self, &Value) -> Result,
    ) -> Result {
        self.text += &brackets[..1];
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                self.text.push(',');
            }
            write(self, item)?;
        }
        self.text += &brackets[1..];
        Ok(())
    }

    pub(super) fn set(&mut self, intervals: &Intervals) {
        match integers(intervals).filter(|set| set.size() <= MAX_LISTED) {
            Some(set) => self.text += &spelled_set(&set),
            None => self.union(intervals, spelled),
        }
    }

    pub(super) fn floats(&mut self, intervals: &Intervals) {
        self.union(intervals, |end| float(end.as_f64().unwrap_or_default()));
    }

    fn union(&mut self, intervals: &Intervals, spell: fn(&Number) -> String) {
        let ranges = intervals
            .iter()
            .map(|(lo, hi)| format!("{}..{}", spell(lo), spell(hi)));
        self.text += &Vec::from_iter(ranges).join(" union ");
    }
}

/// The set, if its ranges ascend and their ends are integers that mddc can compute with.
fn integers(intervals: &Intervals) -> Option<Ranges> {
    let exact = |end: &Number| end.as_i64().filter(|end| end.unsigned_abs() < INF as u64);
    let mut set = Ranges::default();
    for (lo, hi) in intervals {
        let (lo, hi) = (exact(lo)?, exact(hi)?);
        if !set.is_empty() && lo <= set.bounds().1 {
            return None;
        }
        set.push(lo, hi);
    }
    Some(set)
}

fn spelled(number: &Number) -> String {
    match number.as_f64().filter(|_| number.is_f64()) {
        Some(value) => float(value),
        None => number.to_string(),
    }
}

/// The shortest digits that give the same float again.
fn float(value: f64) -> String {
    format!("{value:?}")
}
