//! The flags that reach a solver configuration, and those that MiniZinc's driver keeps to itself.
//!
//! The driver rejects any flag that the configuration does not list. It also consumes `-a`, the time limit and a few
//! more without passing them on to a solver that takes models, so those are read from the driver's own command line.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::base::file::extension;
use crate::options::Input;

/// Flags that are passed on: without a value, and with one.
const SWITCHES: &str = "--output-objective --output-output-item --allow-multiple-assignments --free-search \
    --all-optimal --two-pass --no-optimize --use-gecode --shave --sac -O0 -O1 -O2 -O3 -O4 -O5 -Werror";
const VALUED: &str = "-D --cmdline-data -d --data --model -I --search-dir --output-mode --num-solutions --num-optimal \
    --parallel -O --only-sections --not-sections --fzn-flags --fzn-flag";
/// Flags that ask about the model without solving it, and may come without its data.
const ANALYSES: &str =
    "--model-interface-only --model-types-only --model-check-only --instance-check-only -e";
/// Flags that the driver consumes: without a value, and with one.
const CONSUMED_SWITCHES: &str = "-a --all --all-solns --all-solutions --all-satisfaction --intermediate \
    --intermediate-solutions -n-i --no-intermediate --no-intermediate-solutions --output-time --no-output-comments \
    --unique --non-unique --canonicalize --compiler-statistics";
const CONSUMED_VALUED: &str = "--time-limit -t --solver-time-limit --fzn-time-limit -r --seed --random-seed --soln-sep \
    --soln-separator --solution-separator --soln-comma --solution-comma --unsat-msg --unsatisfiable-msg --unknown-msg \
    --search-complete-msg";

fn lists(list: &str, flag: &str) -> bool {
    list.split_whitespace().any(|listed| listed == flag)
}

/// The standard flags and the extra flags of a configuration that wraps `solver`.
pub(super) fn accepted(solver: &Value) -> (Vec<Value>, Vec<Value>) {
    let own = |key: &str| solver[key].as_array().cloned().unwrap_or_default();
    let extra = |list: &'static str, kind: &'static str, default: &'static str| {
        list.split_whitespace()
            .map(move |flag| json!([flag, "Passed on to MiniZinc", kind, default]))
    };
    let switches = extra(SWITCHES, "bool", "false").chain(extra(ANALYSES, "bool", "false"));
    let standard = own("stdFlags")
        .into_iter()
        .filter(|flag| flag != "--json-stream")
        .chain([json!("--json-stream")]);
    (
        standard.collect(),
        own("extraFlags")
            .into_iter()
            .chain(switches)
            .chain(extra(VALUED, "string", ""))
            .collect(),
    )
}

/// What the driver asks for.
pub(super) struct Request {
    pub input: Input,
    /// For the MiniZinc that solves.
    pub flags: Vec<OsString>,
    pub only_analyses: bool,
}

impl Request {
    pub fn of(args: &[OsString]) -> Self {
        let (mut input, mut flags, mut args) = (Input::default(), Vec::new(), args.iter());
        while let Some(arg) = args.next() {
            match &*arg.to_string_lossy() {
                "-D" | "--cmdline-data" => input
                    .assignments
                    .extend(args.next().map(|data| data.to_string_lossy().into_owned())),
                "-I" | "--search-dir" => input.include_dirs.extend(args.next().map(Into::into)),
                "-d" | "--data" | "--model" => input.files.extend(args.next().map(Into::into)),
                name if !name.ends_with(".mzc.mzn")
                    && lists("mzn dzn json", &extension(Path::new(name))) =>
                {
                    input.files.push(arg.into())
                }
                _ => flags.push(arg.clone()),
            }
        }
        let only_analyses = flags
            .iter()
            .any(|flag| lists(ANALYSES, &flag.to_string_lossy()));
        let is_new = |flag: &Vec<String>| !flags.iter().any(|given| *given == *flag[0]);
        let consumed: Vec<Vec<String>> = consumed(&driver_arguments())
            .into_iter()
            .filter(is_new)
            .collect();
        flags.extend(consumed.into_iter().flatten().map(Into::into));
        Self {
            input,
            flags,
            only_analyses,
        }
    }
}

fn driver_arguments() -> Vec<String> {
    let driver = std::os::unix::process::parent_id().to_string();
    let listed = || {
        Command::new("ps")
            .args(["-o", "args=", "-p", &driver])
            .output()
            .map(|output| (output.stdout, b' '))
    };
    let (bytes, separator) = std::fs::read(format!("/proc/{driver}/cmdline"))
        .map(|bytes| (bytes, 0))
        .or_else(|_| listed())
        .unwrap_or_default();
    let words = bytes
        .strip_suffix(&[separator])
        .unwrap_or(&bytes)
        .split(|&byte| byte == separator);
    words
        .skip(1)
        .map(|word| {
            String::from_utf8_lossy(word)
                .trim_end_matches('\n')
                .to_owned()
        })
        .collect()
}

/// The consumed flags among `args`, each with its value. The IDE gives its flags in a `.mpc` file.
fn consumed(args: &[String]) -> Vec<Vec<String>> {
    let (mut flags, mut args) = (Vec::new(), args.iter());
    while let Some(arg) = args.next() {
        let parameters = if arg == "--param-file" {
            args.next()
        } else {
            Some(arg).filter(|arg| arg.ends_with(".mpc"))
        };
        match parameters {
            Some(path) => flags.extend(consumed(&parameter_file(path).unwrap_or_default())),
            None if lists(CONSUMED_SWITCHES, arg) => flags.push(vec![arg.clone()]),
            None if lists(CONSUMED_VALUED, arg) => {
                flags.extend(args.next().map(|value| vec![arg.clone(), value.clone()]))
            }
            None => {}
        }
    }
    flags
}

fn parameter_file(path: &str) -> Option<Vec<String>> {
    let parameters: serde_json::Map<String, Value> =
        serde_json::from_str(&std::fs::read_to_string(path).ok()?).ok()?;
    let words = |(key, value): (String, Value)| {
        let flag = if key.starts_with('-') {
            key
        } else {
            format!("--{key}")
        };
        match value {
            Value::Bool(true) => vec![flag],
            Value::Number(number) => vec![flag, number.to_string()],
            Value::String(text) if lists(CONSUMED_VALUED, &flag) => vec![flag, text],
            _ => Vec::new(),
        }
    };
    Some(parameters.into_iter().flat_map(words).collect())
}
