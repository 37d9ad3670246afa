//! Names some rules as their author would: by their kind and their line.

use std::collections::BTreeSet;
use std::path::Path;

use super::rules::{Family, Kind, RuleId, Rulebook};

/// The most families that one phrase names.
const MOST_NAMED: usize = 6;

/// Such as "2 of the 4 counts on line 8".
#[derive(Clone)]
pub(crate) struct Phrase {
    pub text: String,
    pub is_plural: bool,
    /// The lines of the rules, as far as they are known. They ascend.
    pub lines: Vec<usize>,
}

impl Phrase {
    /// The name of a file is left out if it is `home`.
    pub(super) fn of(book: &Rulebook, rules: BTreeSet<RuleId>, home: &Path) -> Self {
        let mut names = Vec::new();
        let mut lines = BTreeSet::new();
        for (family, all) in &book.families {
            let count = rules.range(all.clone()).count();
            if count > 0 {
                names.push(name(family, count, all.len(), home));
                lines.extend(family.place.iter().map(|place| place.line));
            }
        }
        names.dedup();
        if names.len() > MOST_NAMED {
            names.truncate(MOST_NAMED - 1);
            names.push("more".to_owned());
        }
        Self {
            text: joined(names),
            is_plural: rules.len() > 1,
            lines: lines.into_iter().collect(),
        }
    }

    /// It, and then the form of a verb that agrees with it.
    pub fn doing(&self, singular: &str, plural: &str) -> String {
        let verb = if self.is_plural { plural } else { singular };
        format!("{} {verb}", self.text)
    }
}

/// The name of `count` rules of a family of `size`.
fn name(family: &Family, count: usize, size: usize, home: &Path) -> String {
    let noun = match family.kind {
        Kind::Count => "count",
        Kind::Sum => "sum",
        Kind::Other => "rule",
    };
    let rules = match size {
        1 => format!("the {noun}"),
        _ if count == size => format!("the {noun}s"),
        _ => format!("{count} of the {size} {noun}s"),
    };
    match &family.place {
        Some(place) if place.file == home => format!("{rules} on line {}", place.line),
        Some(place) => format!("{rules} on line {} of {}", place.line, place.file.display()),
        None if family.is_long => format!("{rules} on distant columns"),
        None => format!("{rules} on nearby columns"),
    }
}

fn joined(mut names: Vec<String>) -> String {
    let last = names.pop().unwrap_or_default();
    match names.is_empty() {
        true => last,
        false => format!("{} and {last}", names.join(", ")),
    }
}
