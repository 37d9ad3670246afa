//! Lists in the arguments of flags. A comma or a `=` within brackets or double quotes is text.

use crate::base::error::{Error, Result};
use crate::diagram::relation::quoted;

/// `COLUMN=VALUE,VALUE`.
pub(super) struct Setting<'a> {
    pub column: &'a str,
    pub values: Vec<&'a str>,
}

/// The items of a list with commas, without empty ones.
pub(super) fn items(mut list: &str) -> Vec<&str> {
    let mut items = Vec::new();
    while let Some(comma) = find_outside_brackets(list, ',') {
        items.push(list[..comma].trim());
        list = &list[comma + 1..];
    }
    items.push(list.trim());
    items.retain(|item| !item.is_empty());
    items
}

/// The settings in the `arguments` of `flag`. In `a=1,2,b=3`, `a` has two values and `b` one.
pub(super) fn settings<'a>(flag: &str, arguments: &'a [String]) -> Result<Vec<Setting<'a>>> {
    let mut all = Vec::new();
    for argument in arguments {
        let mut own: Vec<Setting<'_>> = Vec::new();
        for item in items(argument) {
            match (split_outside_brackets(item, '='), own.last_mut()) {
                (Some((column, value)), _) if !value.is_empty() => own.push(Setting {
                    column,
                    values: vec![without_quotes(value)],
                }),
                (None, Some(last)) => last.values.push(without_quotes(item)),
                _ => return Err(malformed(flag, item)),
            }
        }
        if own.is_empty() {
            return Err(malformed(flag, argument));
        }
        all.append(&mut own);
    }
    Ok(all)
}

pub(super) fn in_flag(flag: &str, error: &Error) -> Error {
    Error::new(format!("{flag}: {error}")).of_kind(error.kind())
}

pub(super) fn malformed(flag: &str, item: &str) -> Error {
    let item = quoted(item);
    Error::new(format!(
        "{flag}: {item} needs a column, then `=`, then a value"
    ))
}

/// The text before the first `separator` and that after it.
pub(super) fn split_outside_brackets(text: &str, separator: char) -> Option<(&str, &str)> {
    let at = find_outside_brackets(text, separator)?;
    Some((text[..at].trim(), text[at + 1..].trim()))
}

fn find_outside_brackets(text: &str, wanted: char) -> Option<usize> {
    outside_brackets(text).find_map(|(at, character)| (character == wanted).then_some(at))
}

/// The characters that are neither brackets nor quotes nor within any, each after its position.
pub(super) fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0_usize;
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, character)| {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' | '(' => depth += 1,
            ']' | ')' => depth = depth.saturating_sub(1),
            _ => return depth == 0,
        }
        false
    })
}

pub(super) fn without_quotes(text: &str) -> &str {
    let inner = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    inner.unwrap_or(text)
}
