//! Names some rules as their author would: by their kind and their line.

use std::collections::BTreeSet;
use std::path::Path;

use super::rules::{Family, Kind, RuleId, Rulebook};
use crate::base::report::rounded;

/// The most things that one list names.
const MOST_NAMED: usize = 6;

/// Such as "2 of the 4 counts on line 8".
#[derive(Clone)]
pub(crate) struct Phrase {
    pub text: String,
    is_plural: bool,
    /// The lines of the rules, as far as they are known. They ascend.
    pub lines: Vec<usize>,
}

impl Phrase {
    /// The name of a file is left out if it is `home`.
    pub(super) fn of(book: &Rulebook, rules: BTreeSet<RuleId>, home: &Path) -> Self {
        let mut names = Vec::new();
        let mut lines = BTreeSet::new();
        let mut are_whole_and_at_home = true;
        for (family, all) in &book.families {
            let count = rules.range(all.clone()).count();
            if count > 0 {
                names.push(name(family, count, all.len(), home));
                lines.extend(family.place.iter().map(|place| place.line));
                let is_at_home = family.place.as_ref().is_some_and(|it| it.file == home);
                are_whole_and_at_home &= is_at_home && count == all.len();
            }
        }
        names.dedup();
        let text = match are_whole_and_at_home && lines.len() > 1 {
            true => format!("the rules on lines {}", listed(lines.iter())),
            false => listed(names.iter()),
        };
        Self {
            text,
            is_plural: rules.len() > 1,
            lines: lines.into_iter().collect(),
        }
    }

    /// It, and then the words that agree with it.
    pub(super) fn doing(&self, singular: &str, plural: &str) -> String {
        format!("{} {}", self.text, self.agreeing(singular, plural))
    }

    /// The sentence for rules that have so many `diagrams` to themselves.
    pub(super) fn set_apart(&self, factor: f64, diagrams: usize) -> String {
        let (about, diagrams) = match diagrams {
            1 => ("", "a diagram".to_owned()),
            _ => ("about ", format!("{diagrams} diagrams")),
        };
        format!(
            "{} the width by {about}{}, so {} {diagrams} of {} own",
            self.doing("multiplies", "multiply"),
            rounded(factor),
            self.agreeing("it has", "they have"),
            self.agreeing("its", "their")
        )
    }

    fn agreeing<'a>(&self, singular: &'a str, plural: &'a str) -> &'a str {
        if self.is_plural { plural } else { singular }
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

/// As in "1, 2 and 3".
fn listed(items: impl Iterator<Item = impl ToString>) -> String {
    let mut items = Vec::from_iter(items.map(|item| item.to_string()));
    if items.len() > MOST_NAMED {
        items.truncate(MOST_NAMED - 1);
        items.push("more".to_owned());
    }
    let last = items.pop().unwrap_or_default();
    match items.is_empty() {
        true => last,
        false => format!("{} and {last}", items.join(", ")),
    }
}
