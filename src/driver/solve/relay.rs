//! Passes on what MiniZinc prints, line by line, with the user's places in it.

use std::io::{self, BufRead, BufReader, Read, Write};

use serde_json::{Map, Value, json};

use super::staged::Staged;

/// Copies MiniZinc's standard error to this process's.
pub(super) fn messages(pipe: impl Read, staged: &Staged<'_>) {
    let mut pipe = BufReader::new(pipe);
    _ = copy(&mut pipe, io::stderr(), staged, Staged::trace);
    // A message that nobody reads must not end the search.
    _ = io::copy(&mut pipe, &mut io::sink());
}

/// Copies the output of `--json-stream`. When its reader goes away, MiniZinc's goes too.
pub(super) fn json_stream(pipe: impl Read, staged: &Staged<'_>) {
    _ = copy(BufReader::new(pipe), io::stdout(), staged, traced_json);
}

/// Copies `from` to `to`, and has `trace` rewrite each line that names a scratch file.
fn copy<'a>(
    mut from: impl BufRead,
    mut to: impl Write,
    staged: &Staged<'a>,
    trace: fn(&Staged<'a>, &str) -> String,
) -> io::Result<()> {
    let mut line = Vec::new();
    while from.read_until(b'\n', &mut line)? > 0 {
        let text = String::from_utf8_lossy(&line);
        if staged.paths().any(|path| text.contains(path)) {
            to.write_all(trace(staged, &text).as_bytes())?;
        } else {
            to.write_all(&line)?;
        }
        to.flush()?;
        line.clear();
    }
    Ok(())
}

fn traced_json(staged: &Staged<'_>, line: &str) -> String {
    let Ok(mut message) = serde_json::from_str(line) else {
        return staged.trace(line);
    };
    trace_value(staged, &mut message);
    format!("{message}\n")
}

fn trace_value(staged: &Staged<'_>, value: &mut Value) {
    match value {
        Value::String(text) => *text = staged.trace(text),
        Value::Array(items) => {
            for item in items {
                trace_value(staged, item);
            }
        }
        Value::Object(fields) => {
            trace_location(staged, fields);
            for field in fields.values_mut() {
                trace_value(staged, field);
            }
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => {}
    }
}

/// Changes an object that is a location in a scratch file.
fn trace_location(staged: &Staged<'_>, location: &mut Map<String, Value>) {
    let Some(Value::String(path)) = location.get("filename").cloned() else {
        return;
    };
    // The first line comes last, so its file is the one that stays.
    for key in ["lastLine", "firstLine"] {
        let line = location.get(key).and_then(Value::as_u64);
        let Some(place) = staged.find(&path, line.map(|line| line as usize)) else {
            return;
        };
        let users_path = std::path::absolute(place.path).unwrap_or(place.path.to_owned());
        location.insert("filename".into(), json!(users_path.to_string_lossy()));
        location.insert(key.into(), json!(place.line.unwrap_or(0)));
    }
}
