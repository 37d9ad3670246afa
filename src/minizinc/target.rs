//! The solver that the output is for: its globals, its traits, its numbers and its known faults.
//!
//! Both routes choose by this one value. An installed solver has it in its settings, so each field
//! that version 1 of those lacks has a default.

mod ask;
mod family;

use std::fmt;

use serde::{Deserialize, Serialize};

use family::Family;
pub(crate) use family::Fault;

/// One of the solver's own constraints.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Native {
    pub name: String,
    /// Its `predicate` item, as MiniZinc writes it. It may be empty.
    pub declaration: String,
}

/// By default, a solver that has no global of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Target {
    /// The table that FlatZinc can call, with the variables and then the cells row by row.
    pub table: Option<Native>,
    /// Whether it learns clauses.
    pub learns: bool,
    /// Whether it takes linear constraints only.
    pub is_mip: bool,
    #[serde(default)]
    pub globals: Globals,
}

/// For each of MiniZinc's globals that reaches the solver whole, the constraint that it becomes.
///
/// A library that is older than its MiniZinc, as Debian's for Gecode is, has its `table`
/// decomposed although the solver has one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Globals {
    pub table: Option<String>,
    pub regular: Option<String>,
    pub mdd: Option<String>,
    pub cost_regular: Option<String>,
    pub cost_mdd: Option<String>,
}

impl Target {
    /// No number that mddc works out for the solver may be further from 0 than this.
    pub fn largest_number(&self) -> i64 {
        self.family().largest_number
    }

    /// Whether it searches with a linear relaxation beside it, as CP-SAT does.
    pub fn relaxes(&self) -> bool {
        self.family().relaxes
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.family().faults.contains(&fault)
    }

    /// The solver's `cost_regular`, if that can be relied on.
    pub fn cost_regular(&self) -> Option<&str> {
        let name = self.globals.cost_regular.as_deref();
        name.filter(|_| !self.has(Fault::BrokenCostRegular))
    }

    /// Whether it has a `regular` that is fast only with the annotation `mdd`.
    pub fn has_slow_regular(&self) -> bool {
        self.globals.regular.is_some() && self.has(Fault::SlowPlainRegular)
    }

    fn family(&self) -> &'static Family {
        Family::of(self.names(), self.learns)
    }

    /// The names of its own constraints, with repeats.
    fn names(&self) -> impl Iterator<Item = &str> {
        let Globals {
            table,
            regular,
            mdd,
            ..
        } = &self.globals;
        let posted = self.table.iter().map(|table| &table.name);
        let called = [table, regular, mdd].into_iter().flatten();
        posted.chain(called).map(String::as_str)
    }
}

/// What follows the solver's name in a sentence.
impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_mip {
            return f.write_str("takes linear constraints only");
        }
        let mut names = Vec::from_iter(self.names());
        names.dedup();
        match names.is_empty() {
            true => f.write_str("has no table, regular or mdd behind MiniZinc's globals")?,
            false => write!(f, "has {}", names.join(", "))?,
        }
        if self.learns {
            f.write_str(", and learns clauses")?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A solver as the settings of version 1 have it.
    fn stored(table: &str, learns: bool) -> Target {
        let json = format!(r#"{{"table": {table}, "learns": {learns}, "is_mip": false}}"#);
        serde_json::from_str(&json).unwrap()
    }

    fn with_table(name: &str, learns: bool) -> Target {
        let table = format!(r#"{{"name": "{name}", "declaration": "predicate p();"}}"#);
        stored(&table, learns)
    }

    #[test]
    fn the_settings_of_version_1_are_read_whole() {
        assert_eq!(stored("null", false), Target::default());
        let chuffed = with_table("chuffed_table_int", true);
        let table = Native {
            name: "chuffed_table_int".into(),
            declaration: "predicate p();".into(),
        };
        assert_eq!(chuffed.table, Some(table));
        assert!(chuffed.learns && !chuffed.is_mip);
        let json = serde_json::to_string(&chuffed).unwrap();
        assert_eq!(serde_json::from_str::<Target>(&json).unwrap(), chuffed);
    }

    #[test]
    fn faults_and_numbers_follow_from_the_names() {
        let is_wrong = |name, learns| with_table(name, learns).has(Fault::NegativeCells);
        assert!(is_wrong("chuffed_table_int", true));
        assert!(is_wrong("unheard_of_table", true));
        assert!(!is_wrong("unheard_of_table", false));
        assert!(!is_wrong("ortools_table_int", true));
        let largest = |name| with_table(name, false).largest_number();
        assert!(largest("chuffed_table_int") < largest("gecode_table_int"));
        assert!(largest("gecode_table_int") < i32::MAX.into());
    }
}
