//! Turns JSON data into assignments, so that the output can carry it.
//!
//! As in MiniZinc, the declared types say whether a list is an array or a set and whether a string
//! names an enum's member, and keys that nothing declares are ignored.

use std::path::Path;

use serde_json::{Map, Value};

use super::item::ItemKind;
use super::token::{line_of, quote};
use super::types::{Domain, Field, Leaf, Type};
use super::{File, Role, Source};
use crate::base::error::{Error, Result};

/// MiniZinc text, or what is wrong with the value.
type Converted = Result<String, String>;

const WRONG_SHAPE: &str = "does not have the shape of its type";

/// What a string stands for.
#[derive(Clone, Copy)]
enum Strings {
    Text,
    EnumMembers,
}

/// The assignments, one on each line.
pub(super) fn translate(source: &Source, path: &Path, text: &str) -> Result<File> {
    let data: Map<String, Value> = serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or_default();
        let message = format!("{cause}; JSON data is one object, such as {{\"n\": 3}}");
        Error::at(path, error.line().max(1), message)
    })?;
    let mut assignments = String::new();
    let mut lines = Vec::new();
    for (key, value) in &data {
        let line = line_of_key(text, key);
        for &item in source.named(key) {
            let converted = match (&source.items[item].kind, source.declared_type(item)) {
                (ItemKind::Enum, _) => enumeration(value),
                (_, Some(declared)) => convert(value, &declared),
                _ => continue,
            };
            assignments += &assignment(key, converted).map_err(|cause| {
                let declared = source.line(item);
                let message = format!("`{key}` {cause}; see its declaration on line {declared}");
                Error::at(path, line, message)
            })?;
            lines.push(line);
        }
    }
    File::new(path, assignments, Role::Translated(lines))
}

fn assignment(key: &str, value: Converted) -> Converted {
    Ok(format!("{} = {};\n", identifier(key)?, value?))
}

fn line_of_key(text: &str, key: &str) -> usize {
    let spelled = format!("\"{key}\"");
    let mut places = text.match_indices(&spelled).map(|(at, _)| at);
    let at = places.find(|at| text[at + spelled.len()..].trim_start().starts_with(':'));
    line_of(text, at.unwrap_or(0))
}

fn identifier(name: &str) -> Converted {
    let name = name
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .unwrap_or(name);
    if name.is_empty() || name.contains(|c: char| c == '\'' || c.is_control()) {
        return Err(format!(
            "has the name {name:?}, which MiniZinc cannot spell"
        ));
    }
    Ok(format!("'{name}'"))
}

fn joined<'a>(
    values: impl IntoIterator<Item = &'a Value>,
    each: impl Fn(&Value) -> Converted,
) -> Converted {
    let texts: Result<Vec<String>, String> = values.into_iter().map(each).collect();
    Ok(texts?.join(", "))
}

fn enumeration(value: &Value) -> Converted {
    let members = value.get("set").unwrap_or(value);
    let members = members.as_array().ok_or("must be a list of its members")?;
    if members.is_empty() {
        return Ok("{}".into());
    }
    let mut parts = Vec::new();
    for run in members.chunk_by(|a, b| !is_constructor(a) && !is_constructor(b)) {
        parts.push(match run {
            [only] if is_constructor(only) => constructor(only)?,
            _ => set_literal(run, Strings::EnumMembers)?,
        });
    }
    Ok(parts.join(" ++ "))
}

fn is_constructor(member: &Value) -> bool {
    member.get("a").is_some()
}

fn constructor(value: &Value) -> Converted {
    let name = match value["c"].as_str() {
        Some(name) => identifier(name)?,
        None => "anon_enum".to_owned(),
    };
    let argument = match &value["a"] {
        members @ Value::Array(_) => set(members, Strings::EnumMembers)?,
        argument => scalar(argument, Strings::EnumMembers)?,
    };
    Ok(format!("{name}({argument})"))
}

fn convert(value: &Value, declared: &Type) -> Converted {
    match (declared, value) {
        (Type::Array(index, element), Value::Array(_)) => array(value, index, element),
        (Type::Fields(fields), Value::Array(values)) if values.len() == fields.len() => {
            let mut text = String::new();
            for (field, value) in fields.iter().zip(values) {
                text += &format!("{},", convert(value, &field.declared)?);
            }
            Ok(format!("({text})"))
        }
        (Type::Fields(fields), Value::Object(values)) => record(values, fields),
        (Type::Leaf(declared), _) => leaf(value, declared),
        _ => Err(WRONG_SHAPE.into()),
    }
}

fn record(values: &Map<String, Value>, fields: &[Field]) -> Converted {
    let mut text = String::new();
    for Field { label, declared } in fields {
        let value = values.get(label.trim_matches('\''));
        let value = value.ok_or(format!("lacks the field `{label}`"))?;
        text += &format!("{label}: {},", convert(value, declared)?);
    }
    Ok(format!("({text})"))
}

fn leaf(value: &Value, declared: &Leaf) -> Converted {
    let strings = match declared.domain.text.as_str() {
        "string" => Strings::Text,
        _ => Strings::EnumMembers,
    };
    match value {
        Value::Array(_) if declared.is_set => set(value, strings),
        Value::Number(number) if number.is_f64() && declared.domain.text == "int" => {
            Err(format!("needs an integer, not {number}"))
        }
        Value::Null if !declared.is_opt => Err("is null, which only an `opt` type can be".into()),
        _ => scalar(value, strings),
    }
}

fn array(value: &Value, index: &[Domain], element: &Type) -> Converted {
    let dimensions = index.len();
    let mut items = vec![value];
    let mut sets = Vec::new();
    for domain in index {
        let rows: Option<Vec<&Vec<Value>>> = items.iter().map(|item| item.as_array()).collect();
        let length = rows.iter().flatten().next().map_or(0, |row| row.len());
        match rows {
            Some(rows) if rows.iter().all(|row| row.len() == length) => {
                items = rows.into_iter().flatten().collect();
            }
            // A flat list may fill an array whose index sets are declared.
            None if domain.set().is_some() => {}
            _ => {
                return Err(format!(
                    "must be lists nested {dimensions} deep, of equal lengths at each depth"
                ));
            }
        }
        sets.push(domain.set().map_or(format!("1..{length}"), str::to_owned));
    }
    let sets = sets.join(", ");
    let items = joined(items, |item| convert(item, element))?;
    Ok(format!("array{dimensions}d({sets}, [{items}])"))
}

fn set(members: &Value, strings: Strings) -> Converted {
    let members = members.as_array().ok_or("has a set that is not a list")?;
    let mut parts = Vec::new();
    let mut singles = Vec::new();
    for member in members {
        match member.as_array().map(Vec::as_slice) {
            Some([lo, hi]) => {
                let lo = scalar(lo, strings)?;
                let hi = scalar(hi, strings)?;
                parts.push(format!("({lo}..{hi})"));
            }
            Some(_) => return Err("has a range that is not [low, high]".into()),
            None => singles.push(member),
        }
    }
    if parts.is_empty() || !singles.is_empty() {
        parts.push(set_literal(singles, strings)?);
    }
    Ok(parts.join(" union "))
}

fn set_literal<'a>(members: impl IntoIterator<Item = &'a Value>, strings: Strings) -> Converted {
    let members = joined(members, |member| scalar(member, strings))?;
    Ok(format!("{{{members}}}"))
}

fn scalar(value: &Value, strings: Strings) -> Converted {
    match (value, strings) {
        (Value::Null, _) => Ok("<>".into()),
        (Value::Bool(_) | Value::Number(_), _) => Ok(value.to_string()),
        (Value::String(text), Strings::Text) => Ok(quote(text)),
        (Value::String(name), Strings::EnumMembers) => identifier(name),
        _ if value.get("e").is_some() => enum_member(value),
        _ => set(value.get("set").ok_or(WRONG_SHAPE)?, Strings::EnumMembers),
    }
}

/// `{"e": name}`, `{"c": constructor, "e": argument}` or `{"e": enum, "i": number}`.
fn enum_member(value: &Value) -> Converted {
    let inner = scalar(&value["e"], Strings::EnumMembers)?;
    if let Some(constructor) = value["c"].as_str() {
        Ok(format!("{}({inner})", identifier(constructor)?))
    } else if let Some(number) = value["i"].as_i64() {
        Ok(format!("to_enum({inner}, {number})"))
    } else {
        Ok(inner)
    }
}
