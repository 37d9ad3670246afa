//! Reads a parameter file (`.mpc`), a JSON object with one key for each flag.

use std::path::Path;

use serde_json::Value;

use super::Flag;
use crate::base::error::{Error, Result};
use crate::minizinc::source::decode;
use crate::minizinc::source::json::entries;

/// The flags that `false` turns into their opposites. For any other it means nothing.
const OPPOSITES: [[&str; 2]; 4] = [
    ["-i", "-n-i"],
    ["--intermediate", "--no-intermediate"],
    ["--intermediate-solutions", "--no-intermediate-solutions"],
    ["--all-satisfaction", "--disable-all-satisfaction"],
];

/// The file's flags, in its order.
pub(super) fn read(path: &Path) -> Result<Vec<Flag>> {
    let text = decode::read(path, &mut Vec::new())?;
    let mut flags = Vec::new();
    for entry in entries::read(path, &text)? {
        let value = entry.strict_value().unwrap_or(Value::Null);
        let Some(of_entry) = flags_of(&entry.key, &value) else {
            let message = format!(
                "the value of `{}` is not one that a flag can have; give a string, a number, \
                 `true`, `false` or a list of them",
                entry.key
            );
            return Err(Error::at(path, entry.line, message));
        };
        flags.extend(of_entry);
    }
    Ok(flags)
}

/// There are none if `value` has a `null`.
fn flags_of(key: &str, value: &Value) -> Option<Vec<Flag>> {
    if key.starts_with('_') {
        return Some(Vec::new());
    }
    let dashes = if key.starts_with('-') { "" } else { "--" };
    let name = format!("{dashes}{key}");
    let text = match value {
        Value::Null => return None,
        Value::Bool(true) => return Some(vec![Flag::new(&name, None)]),
        Value::Bool(false) => {
            let opposite = OPPOSITES.iter().filter(|pair| pair[0] == name);
            return Some(opposite.map(|pair| Flag::new(pair[1], None)).collect());
        }
        Value::Array(values) => {
            let each: Option<Vec<_>> = values.iter().map(|value| flags_of(key, value)).collect();
            return Some(each?.concat());
        }
        Value::Number(number) => number.to_string(),
        Value::String(text) => text.clone(),
        Value::Object(inner) => command_line(inner)?,
    };
    Some(vec![Flag::new(&name, Some(text.as_ref()))])
}

/// The flags of a nested object as one value, which is what `backend-flags` takes.
fn command_line(object: &serde_json::Map<String, Value>) -> Option<String> {
    let mut words = Vec::new();
    for (key, value) in object {
        for flag in flags_of(key, value)? {
            words.extend(flag.words().map(|word| word.to_string_lossy().into_owned()));
        }
    }
    Some(words.join(" "))
}
