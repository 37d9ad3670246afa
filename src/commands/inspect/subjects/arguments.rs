//! The fixed arguments of a predicate's calls, as people would write them.

use std::fmt::Write;

use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::Shape;
use crate::minizinc::source::Source;
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::types::Type;

/// A longer value is cut short.
const MOST_CHARS: usize = 60;

/// The name and the value of each argument that has no variable.
#[derive(Clone, Debug, Default)]
pub struct Arguments(pub Vec<(String, String)>);

impl Arguments {
    pub(super) fn of(source: &Source, predicate: &Predicate, group: &CallGroup) -> Self {
        let parts = group.parts(predicate).take(predicate.arguments);
        let fixed = parts.filter(|part| part.shape.variables() == 0);
        let shown = fixed.map(|part| {
            let mut value = show(source, part.declared, part.shape);
            if let Some((end, _)) = value.char_indices().nth(MOST_CHARS) {
                value.replace_range(end.., "…");
            }
            (part.name, value)
        });
        Self(shown.collect())
    }

    /// A call of `name` that has only these.
    pub fn after(&self, name: &str) -> String {
        let mut text = name.to_owned();
        for (position, (argument, value)) in self.0.iter().enumerate() {
            let separator = if position == 0 { '(' } else { ',' };
            _ = write!(text, "{separator}{argument}={value}");
        }
        text + if self.0.is_empty() { "" } else { ")" }
    }
}

fn show(source: &Source, declared: &Type, shape: &Shape) -> String {
    let listed =
        |items: Vec<String>, [open, close]: [char; 2]| format!("{open}{}{close}", items.join(","));
    match (declared, shape) {
        (Type::Leaf(leaf), Shape::Int(value)) => {
            let name = member(source, &leaf.domain.text, *value);
            name.unwrap_or_else(|| value.to_string())
        }
        (_, Shape::Set(values)) => values.to_string().replace(", ", ","),
        (Type::Array(_, element), Shape::Array(_, items)) => {
            let items = items.iter().take(MOST_CHARS);
            listed(
                items.map(|it| show(source, element, it)).collect(),
                ['[', ']'],
            )
        }
        (Type::Fields(fields), Shape::Fields(shapes)) => {
            let fields = fields.iter().zip(shapes);
            let items = fields.map(|(field, shape)| show(source, &field.declared, shape));
            listed(items.collect(), ['(', ')'])
        }
        (_, Shape::Constant(constant)) => show(source, declared, &constant.shape),
        (_, Shape::Int(value)) => value.to_string(),
        (_, Shape::Literal(text) | Shape::Annotation(text)) => text.clone(),
        _ => "_".into(),
    }
}

/// The member that has this number in an enum that is defined by a plain list.
fn member(source: &Source, name: &str, value: i64) -> Option<String> {
    let items = source.named(name);
    let mut kinds = items.iter().map(|&item| &source.items[item].kind);
    if !kinds.any(|kind| matches!(kind, ItemKind::Enum)) {
        return None;
    }
    items.iter().find_map(|&item| {
        let file = source.file(item);
        let tokens = source.items[item].tokens.clone();
        let open = file.find(tokens, "=")? + 1;
        let close = (file.word(open) == "{").then(|| file.partner(open))?;
        let members = file.split(open + 1..close, ",");
        let member = members.get(usize::try_from(value - 1).ok()?)?;
        Some(file.name(member.start)?.to_owned())
    })
}
