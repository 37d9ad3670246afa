//! Keeps MiniZinc from losing a float's `!=`.
//!
//! It turns `f != 0.2` into a gap in the domain of `f`, between the two floats next to 0.2, and
//! then prints both as 0.2. A `!=` whose truth it cannot know stays a constraint.

use crate::annotated::extract::submodel::membership::suspect::{Side, operand_length};
use crate::base::budget::Stop;
use crate::minizinc::flatzinc::{Flat, Sort};
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::render::Edits;
use crate::minizinc::source::{ItemId, Source};

/// The token of each `!=` that a constraint can depend on.
fn operators(source: &Source) -> impl Iterator<Item = (ItemId, usize)> {
    let items = source.items.iter_enumerated();
    let items = items.filter(|(_, item)| !matches!(item.kind, ItemKind::Output | ItemKind::Solve));
    items.flat_map(|(id, item)| {
        let file = source.file(id);
        let tokens = item
            .tokens
            .clone()
            .filter(|&it| matches!(file.word(it), "!=" | "≠"));
        tokens.map(move |token| (id, token))
    })
}

/// Whether `flat`, which is the model's, may have lost one.
pub(super) fn are_at_risk(source: &Source, flat: &Flat) -> bool {
    flat.vars.iter().any(|var| var.sort == Sort::Float) && operators(source).next().is_some()
}

/// Puts each within a call of `mddc_hidden`.
pub(super) fn hide(source: &Source, edits: &mut Edits<'_>) -> Result<(), Stop> {
    for (item, operator) in operators(source) {
        let file = source.file(item);
        let start = operator - operand_length(file, operator, Side::Left);
        let end = operator + 1 + operand_length(file, operator, Side::Right);
        if start == operator || end == operator + 1 || file.word(end) == "let" {
            return Err(Stop::unsupported(format!(
                "it has floats, and mddc cannot find the ends of the `!=` on line {}; \
                 put brackets around both its sides",
                file.line(operator)
            )));
        }
        let call = format!(" {}hidden(", source.prefix);
        edits.wrap(item, start..end, call, ")".into());
    }
    Ok(())
}

/// Gives the constraints that those calls leave their meaning.
pub(super) fn reveal(flat: &mut Flat, prefix: &str) {
    for constraint in &mut flat.constraints {
        if constraint.name.strip_prefix(prefix) == Some("same_truth") {
            constraint.name = "bool_eq".into();
        }
    }
}
