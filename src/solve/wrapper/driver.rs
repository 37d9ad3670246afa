//! Reads the command line of MiniZinc's driver, which is the parent of this process.
//!
//! The driver consumes `-a`, the time limit and some more flags without passing them on to a solver
//! that takes models, so there is no other way to learn of them.

use std::io;
use std::process::Command;

use serde_json::{Map, Value};

use crate::solve::flags::{CONSUMED_SWITCHES, CONSUMED_VALUED, lists};

pub(super) struct Flag {
    pub name: String,
    pub value: Option<String>,
}

/// The flags that the driver was given and has kept to itself.
pub(super) fn consumed_flags() -> Vec<Flag> {
    consumed_among(arguments().unwrap_or_default())
}

fn arguments() -> io::Result<Vec<String>> {
    let driver = std::os::unix::process::parent_id().to_string();
    if let Ok(bytes) = std::fs::read(format!("/proc/{driver}/cmdline")) {
        let line = String::from_utf8_lossy(&bytes);
        return Ok(line
            .split_terminator('\0')
            .skip(1)
            .map(Into::into)
            .collect());
    }
    let listing = Command::new("ps")
        .args(["-o", "args=", "-p", &driver])
        .output()?;
    let line = String::from_utf8_lossy(&listing.stdout);
    Ok(line.split_whitespace().skip(1).map(Into::into).collect())
}

fn consumed_among(args: Vec<String>) -> Vec<Flag> {
    let mut flags = Vec::new();
    let mut args = args.into_iter();
    while let Some(name) = args.next() {
        if name == "--param-file" {
            flags.extend(consumed_in_file(&args.next().unwrap_or_default()));
        } else if name.ends_with(".mpc") {
            flags.extend(consumed_in_file(&name));
        } else if lists(CONSUMED_SWITCHES, &name) {
            flags.push(Flag { name, value: None });
        } else if lists(CONSUMED_VALUED, &name) {
            let value = args.next();
            flags.push(Flag { name, value });
        }
    }
    flags
}

/// The IDE gives its flags in a parameter file.
fn consumed_in_file(path: &str) -> Vec<Flag> {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let parameters: Map<String, Value> = serde_json::from_str(&text).unwrap_or_default();
    let mut args = Vec::new();
    for (key, value) in parameters {
        let dashes = if key.starts_with('-') { "" } else { "--" };
        let flag = format!("{dashes}{key}");
        match value {
            Value::Bool(true) => args.push(flag),
            Value::Number(number) => args.extend([flag, number.to_string()]),
            Value::String(text) if lists(CONSUMED_VALUED, &flag) => args.extend([flag, text]),
            _ => {}
        }
    }
    consumed_among(args)
}
