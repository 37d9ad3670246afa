//! The comments `c 2 Lamp`, which name the variables of a feature model.
//!
//! A comment such as `c 40 clauses` looks the same. So they count as names only if they number the
//! variables from 1 on, or name most of them or all the columns.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Remark;
use crate::diagram::relation::quoted;

/// For each number that starts a comment, the rest of each such comment with its line.
#[derive(Default)]
pub(super) struct Names(BTreeMap<usize, Vec<(usize, String)>>);

/// What a variable without a name is called.
pub(super) fn unnamed(variable: usize) -> String {
    format!("x{variable}")
}

impl Names {
    /// Takes the words of a comment. FeatureIDE and KConfigReader put `$` after some numbers.
    pub fn read(&mut self, number: &str, name: &[&str], line: usize) {
        // A clause that has been commented out has only numbers.
        let is_name = name.iter().any(|word| word.parse::<i64>().is_err());
        if is_name && let Ok(variable @ 1..) = number.trim_end_matches('$').parse() {
            let name = name.join(" ");
            let inner = name.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
            let name = inner.unwrap_or(&name).to_owned();
            self.0.entry(variable).or_default().push((line, name));
        }
    }

    /// The names of those `columns` that have one. No two columns get the same.
    pub fn settle(
        mut self,
        variables: usize,
        columns: &BTreeSet<usize>,
        doubts: &mut Vec<Remark>,
    ) -> BTreeMap<usize, String> {
        self.0.retain(|&variable, _| variable <= variables);
        let mut names = BTreeMap::new();
        if !self.are_meant(variables, columns) {
            return names;
        }
        let nameless = columns.iter().filter(|it| !self.0.contains_key(it));
        let mut taken: FxHashSet<String> = nameless.copied().map(unnamed).collect();
        for (variable, mut candidates) in self.0 {
            candidates.dedup_by(|left, right| left.1 == right.1);
            // A summary such as `c 4 variables` stands above the list.
            let (line, name) = candidates.pop().expect("each entry has a name");
            if !columns.contains(&variable) {
                continue;
            }
            let shown = quoted(&name);
            if let Some((_, other)) = candidates.last() {
                let other = quoted(other);
                let both = format!("variable {variable} is called {other} and {shown}");
                doubts.push((line, format!("{both}; the second name is used")));
            }
            if !taken.insert(name.clone()) {
                let own = format!("{name}#{variable}");
                let clash = format!("{shown} names another variable too");
                doubts.push((
                    line,
                    format!("{clash}, so this one is called {}", quoted(&own)),
                ));
                names.insert(variable, own);
            } else {
                names.insert(variable, name);
            }
        }
        names
    }

    fn are_meant(&self, variables: usize, columns: &BTreeSet<usize>) -> bool {
        let has = |variable| self.0.contains_key(variable);
        let has_most = self.0.len() > 2 && 2 * self.0.len() > variables;
        (has(&1) && has(&2)) || has_most || columns.iter().all(has)
    }
}
