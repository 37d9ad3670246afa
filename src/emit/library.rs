//! The parts of `encodings/output/` that a model needs.

use std::collections::BTreeSet;

use super::choose::{Encoding, Form};
use crate::source::Source;

macro_rules! part {
    ($name:literal) => {
        include_str!(concat!("../../encodings/output/", $name, ".mzn"))
    };
}

/// Each part, after the starts of the names that it defines. A part uses only those after it.
const PARTS: [(&str, &str); 11] = [
    ("exactly(", part!("exact")),
    ("copy(", part!("copy")),
    ("within(", part!("guard")),
    ("int", part!("enum")),
    ("code(", part!("optional")),
    ("symbol(", part!("symbol")),
    ("in(", part!("member")),
    ("steps(", part!("mdd_tables")),
    ("table(", part!("table")),
    ("regular(", part!("regular")),
    ("mdd", part!("mdd")),
];

/// The definitions of all that `texts` call. `forms` tell which encoding of a diagram or an automaton is meant.
pub(super) fn needed_by(
    source: &Source,
    texts: &[&str],
    forms: impl Iterator<Item = Form>,
) -> String {
    let encoding = |form| match form {
        Form::Regular(false) => Some(part!("automaton")),
        Form::Regular(true) => Some(part!("automaton_mdd")),
        Form::Mdd(Encoding::Elements) => Some(part!("mdd_elements")),
        Form::Mdd(Encoding::Flow) => Some(part!("mdd_flow")),
        Form::Mdd(Encoding::Native) => Some(part!("mdd_native")),
        Form::Mdd(Encoding::Standard) => Some(part!("mdd_standard")),
        _ => None,
    };
    let mut library: String = forms
        .filter_map(encoding)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(|part| source.localised(part) + "\n")
        .collect();
    for (name, part) in PARTS {
        let name = source.prefix.clone() + name;
        if library.contains(&name) || texts.iter().any(|text| text.contains(&name)) {
            library += &(source.localised(part) + "\n");
        }
    }
    format!("\n{}\n", library.trim_end())
}
