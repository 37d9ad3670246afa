//! Tells which way each call of a tabled predicate goes while the output is flattened.
//!
//! mddc writes such a predicate as `if GUARD then RELATION elseif ... else BODY endif`. Each
//! branch gets a `let` with a fixed value that prints a line, which changes no constraint.
//!
//! A call may use the body only if it has no variables, as every call from `output`. Its variables
//! are the columns that a guard looked at, or if none got that far, its arguments.

use std::collections::{BTreeMap, BTreeSet};

use super::tokens::{Token, tokens};

/// The functions that print, and what each of their lines starts with.
const TRACES: &str = include_str!("watch.mzn");
const MARK: &str = "<watched> ";

/// The calls of one run.
#[derive(Debug, Default)]
pub struct Calls {
    /// For each predicate, how many calls used a relation.
    pub tabled: BTreeMap<String, usize>,
    /// For each predicate, how many calls without variables used the body.
    pub fixed: BTreeMap<String, usize>,
    /// For each predicate, how many calls with variables used the body.
    pub fallen: BTreeMap<String, usize>,
}

impl Calls {
    /// Counts the traces in the standard error of a watched model, and removes them from it.
    pub fn take_from(stderr: &mut String) -> Self {
        let mut calls = Self::default();
        let mut rest = String::new();
        let mut columns = None;
        for line in stderr.lines() {
            let Some((before, trace)) = line.split_once(MARK) else {
                rest += line;
                rest += "\n";
                continue;
            };
            rest += before;
            let (event, predicate) = trace.split_once(' ').expect("a trace has two words");
            let counts = match (event, columns.take()) {
                ("fixed-columns" | "variable-columns", _) => {
                    columns = Some(event);
                    continue;
                }
                ("relation", _) => &mut calls.tabled,
                (_, Some("fixed-columns")) | ("fixed-arguments", None) => &mut calls.fixed,
                _ => &mut calls.fallen,
            };
            *counts.entry(predicate.to_owned()).or_default() += 1;
        }
        *stderr = rest;
        calls
    }

    /// Says why the run does not test the relations of the `tabled` predicates.
    pub fn doubt(&self, tabled: &BTreeSet<String>) -> Option<String> {
        if !self.fallen.is_empty() {
            return Some(format!("calls fell through to a body: {:?}", self.fallen));
        }
        let mut names = tabled.iter();
        let unused = names.find(|name| !self.tabled.contains_key(&traced_name(name)))?;
        Some(format!("no call used a relation of `{unused}`: {self:?}"))
    }
}

/// Text to put before a byte of the model.
struct Insertion {
    at: usize,
    text: String,
}

/// An output of mddc, with traces in its guards.
pub fn watched(model: &str) -> String {
    let tokens = tokens(model);
    let mut insertions = Vec::new();
    for item in tokens.split(|token| token.text == ";" && token.depth == 0) {
        if let Some(predicate) = Tabled::read(model, item) {
            predicate.watch(&mut insertions);
        }
    }
    debug_assert!(insertions.is_sorted_by_key(|insertion| insertion.at));
    let mut text = String::new();
    let mut copied = 0;
    for insertion in insertions {
        text += &model[copied..insertion.at];
        text += &insertion.text;
        copied = insertion.at;
    }
    text + &model[copied..] + TRACES
}

/// A definition that mddc has given guards.
struct Tabled<'a> {
    name: String,
    parameters: Vec<&'a str>,
    /// From its `if` to its end.
    body: &'a [Token<'a>],
}

impl<'a> Tabled<'a> {
    /// `None` for any other item.
    fn read(model: &str, item: &'a [Token<'a>]) -> Option<Self> {
        let equals = find(item, "=", 0)?;
        let body = &item[find(item, "if", 0).filter(|&at| at > equals)?..];
        if !is_guarded(model, body) {
            return None;
        }
        // The result type of a function can have brackets too.
        let name = match item[0].text {
            "predicate" => 1,
            _ => find(item, ":", 0)? + 1,
        };
        if is_generated(&item[name]) {
            return None;
        }
        let after_name = &item[name + 1..equals];
        let list = match after_name.first() {
            Some(open) if open.text == "(" => &after_name[..find(after_name, ")", 0)?],
            _ => &[],
        };
        let declarations = list.split(|token| token.text == "," && token.depth == 1);
        Some(Self {
            name: traced_name(item[name].text),
            parameters: declarations.filter_map(variable_name).collect(),
            body,
        })
    }

    fn watch(&self, insertions: &mut Vec<Insertion>) {
        let mut is_in_guard = true;
        for (index, token) in self.body.iter().enumerate() {
            match (token.text, token.depth) {
                ("elseif", 0) => is_in_guard = true,
                ("then", 0) => {
                    is_in_guard = false;
                    insertions.push(self.report(token, "\"relation\""));
                }
                ("else", 0) => return insertions.push(self.report(token, &self.arguments())),
                _ if is_in_guard && is_test_of_columns(token) => {
                    insertions.extend(watch_first_argument(&self.body[index + 2..]));
                }
                _ => {}
            }
        }
    }

    /// Prints `event` when the branch after `keyword` is taken.
    fn report(&self, keyword: &Token<'_>, event: &str) -> Insertion {
        let call = format!("watched_event({event}, \"{}\")", self.name);
        Insertion {
            at: keyword.end(),
            text: format!(" let {{ bool: watched = {call} }} in "),
        }
    }

    /// The event that tells whether all arguments are fixed.
    fn arguments(&self) -> String {
        let mut are_fixed = "true".to_owned();
        for parameter in &self.parameters {
            are_fixed += &format!(" /\\ is_fixed({parameter})");
        }
        format!("if {are_fixed} then \"fixed-arguments\" else \"variable-arguments\" endif")
    }
}

/// Passes the first of `arguments`, which is the columns, through `watched_columns`.
fn watch_first_argument(arguments: &[Token<'_>]) -> [Insertion; 2] {
    let comma = find(arguments, ",", 2).expect("the domains follow the columns");
    let open = Insertion {
        at: arguments[0].start,
        text: "watched_columns(".to_owned(),
    };
    let close = Insertion {
        at: arguments[comma].start,
        text: ")".to_owned(),
    };
    [open, close]
}

/// The position of the first token with this text at this depth.
fn find(tokens: &[Token<'_>], text: &str, depth: usize) -> Option<usize> {
    let mut tokens = tokens.iter();
    tokens.position(|token| token.text == text && token.depth == depth)
}

/// Whether the conditional that `body` starts with is mddc's. Its first branch has a generated
/// name, or for a relation without columns, is one line that ends in the answer.
fn is_guarded(model: &str, body: &[Token<'_>]) -> bool {
    let Some(end) = find(body, "elseif", 0).or(find(body, "else", 0)) else {
        return false;
    };
    let branch = &model[body[0].start..body[end].start];
    let is_answer = branch.ends_with(" then true\n  ") || branch.ends_with(" then false\n  ");
    let starts_line = model[..body[0].start].ends_with("\n  ");
    starts_line && (is_answer || body[..end].iter().any(is_generated))
}

fn is_generated(token: &Token<'_>) -> bool {
    token.text.starts_with("mddc")
}

fn is_test_of_columns(token: &Token<'_>) -> bool {
    let has_name = token.text.ends_with("_within") || token.text.ends_with("_exactly");
    is_generated(token) && has_name && token.depth == 1
}

/// The name of a parameter, unless it is an annotation, which `is_fixed` does not take.
fn variable_name<'a>(declaration: &[Token<'a>]) -> Option<&'a str> {
    let colon = find(declaration, ":", 1)?;
    let is_annotation = declaration[colon - 1].text == "ann";
    (!is_annotation).then(|| declaration[colon + 1].text)
}

/// A predicate's name as it can stand in a string.
fn traced_name(name: &str) -> String {
    name.trim_matches('\'').replace(['"', '\\'], "_")
}
