//! Turns JSON data into assignments, so that the output can carry it. As in MiniZinc, the declared types say whether a
//! list is an array or a set and whether a string names an enum's member, and keys that nothing declares are ignored.

use std::path::Path;

use serde_json::{Map, Value};

use super::Source;
use super::item::ItemKind;
use super::token::{line_of, quote};
use super::types::{Domain, Type};
use crate::base::error::{Error, Result};

/// The assignments, one on each line, and the line of the JSON text that each comes from.
pub(super) fn to_dzn(source: &Source, path: &Path, text: &str) -> Result<(String, Vec<usize>)> {
    let data: Map<String, Value> = serde_json::from_str(text).map_err(|error| {
        let cause = error.to_string();
        let cause = cause.split(" at line ").next().unwrap_or_default();
        Error::at(
            path,
            error.line().max(1),
            format!("{cause}; JSON data is one object, such as {{\"n\": 3}}"),
        )
    })?;
    let (mut assignments, mut lines) = (String::new(), Vec::new());
    for (key, value) in &data {
        let spelled = format!("\"{key}\"");
        let uses = text
            .match_indices(&spelled)
            .find(|(at, _)| text[at + spelled.len()..].trim_start().starts_with(':'));
        let line = line_of(text, uses.map_or(0, |found| found.0));
        for &item in source.named(key) {
            let converted = match (&source.items[item].kind, source.declared_type(item)) {
                (ItemKind::Enum, _) => enumeration(value),
                (_, Some(declared)) => convert(value, &declared),
                _ => continue,
            };
            let fault = |cause| {
                Error::at(
                    path,
                    line,
                    format!(
                        "`{key}` {cause}; see its declaration on line {}",
                        source.line(item)
                    ),
                )
            };
            assignments += &format!(
                "{} = {};\n",
                identifier(key).map_err(fault)?,
                converted.map_err(fault)?
            );
            lines.push(line);
        }
    }
    Ok((assignments, lines))
}

type Converted = std::result::Result<String, String>;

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
    Ok(values
        .into_iter()
        .map(each)
        .collect::<std::result::Result<Vec<_>, _>>()?
        .join(", "))
}

fn enumeration(value: &Value) -> Converted {
    let members = value
        .get("set")
        .unwrap_or(value)
        .as_array()
        .ok_or("must be a list of its members")?;
    let is_constructor = |member: &Value| member.get("a").is_some();
    let part = |members: &[Value]| match members {
        [only] if is_constructor(only) => {
            let name = only["c"]
                .as_str()
                .map_or(Ok("anon_enum".to_owned()), identifier)?;
            Ok(format!(
                "{name}({})",
                if only["a"].is_array() {
                    set(&only["a"], true)?
                } else {
                    scalar(&only["a"], true)?
                }
            ))
        }
        _ => Ok(format!(
            "{{{}}}",
            joined(members, |member| scalar(member, true))?
        )),
    };
    let parts = members
        .chunk_by(|a, b| !is_constructor(a) && !is_constructor(b))
        .map(part);
    let parts = parts.collect::<std::result::Result<Vec<_>, String>>()?;
    Ok(if parts.is_empty() {
        "{}".into()
    } else {
        parts.join(" ++ ")
    })
}

fn convert(value: &Value, declared: &Type) -> Converted {
    match (declared, value) {
        (Type::Array(index, element), Value::Array(_)) => array(value, index, element),
        (Type::Fields(fields), Value::Array(values)) if values.len() == fields.len() => {
            let each = fields
                .iter()
                .zip(values)
                .map(|(field, value)| Ok(convert(value, &field.1)? + ","));
            Ok(format!("({})", each.collect::<Converted>()?))
        }
        (Type::Fields(fields), Value::Object(values)) => {
            let each = fields.iter().map(|(name, declared)| {
                let value = values
                    .get(name.trim_matches('\''))
                    .ok_or(format!("lacks the field `{name}`"))?;
                Ok(format!("{name}: {},", convert(value, declared)?))
            });
            Ok(format!("({})", each.collect::<Converted>()?))
        }
        (Type::Leaf(leaf), Value::Array(_)) if leaf.is_set => {
            set(value, leaf.domain.text != "string")
        }
        (Type::Leaf(leaf), Value::Number(number))
            if number.is_f64() && leaf.domain.text == "int" =>
        {
            Err(format!("needs an integer, not {number}"))
        }
        (Type::Leaf(leaf), Value::Null) if !leaf.is_opt => {
            Err("is null, which only an `opt` type can be".into())
        }
        (Type::Leaf(leaf), _) => scalar(value, leaf.domain.text != "string"),
        _ => Err("does not have the shape of its type".into()),
    }
}

fn array(value: &Value, index: &[Domain], element: &Type) -> Converted {
    let (mut items, mut sets) = (vec![value], Vec::new());
    for domain in index {
        let rows: Option<Vec<&Vec<Value>>> = items.iter().map(|item| item.as_array()).collect();
        let length = rows
            .as_ref()
            .map(|rows| rows.first().map_or(0, |row| row.len()));
        match (rows, domain.set()) {
            (Some(rows), _) if rows.iter().all(|row| Some(row.len()) == length) => {
                items = rows.into_iter().flatten().collect()
            }
            // A flat list may fill an array whose index sets are declared.
            (None, Some(_)) => {}
            _ => {
                return Err(format!(
                    "must be lists nested {} deep, of equal lengths at each depth",
                    index.len()
                ));
            }
        }
        sets.push(
            domain
                .set()
                .map_or_else(|| format!("1..{}", length.unwrap_or(0)), str::to_owned),
        );
    }
    Ok(format!(
        "array{}d({}, [{}])",
        index.len(),
        sets.join(", "),
        joined(items, |item| convert(item, element))?
    ))
}

fn set(members: &Value, names: bool) -> Converted {
    let members = members.as_array().ok_or("has a set that is not a list")?;
    let (ranges, singles): (Vec<&Value>, Vec<&Value>) =
        members.iter().partition(|member| member.is_array());
    let mut parts = Vec::new();
    for range in ranges {
        let Some([lo, hi]) = range.as_array().map(Vec::as_slice) else {
            return Err("has a range that is not [low, high]".into());
        };
        parts.push(format!("({}..{})", scalar(lo, names)?, scalar(hi, names)?));
    }
    if parts.is_empty() || !singles.is_empty() {
        parts.push(format!(
            "{{{}}}",
            joined(singles, |member| scalar(member, names))?
        ));
    }
    Ok(parts.join(" union "))
}

/// `names` says whether a string names an enum's member.
fn scalar(value: &Value, names: bool) -> Converted {
    match (
        value,
        value.get("e"),
        value.get("c").and_then(Value::as_str),
        value.get("i").and_then(Value::as_i64),
    ) {
        (Value::Null, ..) => Ok("<>".into()),
        (Value::Bool(_) | Value::Number(_), ..) => Ok(value.to_string()),
        (Value::String(text), ..) => {
            if names {
                identifier(text)
            } else {
                Ok(quote(text))
            }
        }
        (_, Some(argument), Some(constructor), _) => Ok(format!(
            "{}({})",
            identifier(constructor)?,
            scalar(argument, true)?
        )),
        (_, Some(name), None, Some(number)) => {
            Ok(format!("to_enum({}, {number})", scalar(name, true)?))
        }
        (_, Some(name), None, None) => scalar(name, true),
        _ => set(
            value
                .get("set")
                .ok_or("does not have the shape of its type")?,
            true,
        ),
    }
}
