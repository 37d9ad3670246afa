//! Splits a file into items, and finds the parts of each that mddc needs. Anything unforeseen is left to MiniZinc.

use std::ops::Range;

use super::File;
use super::token::{Fault, Kind, unquote};
use crate::options::Strategy;

pub(crate) struct Item {
    pub file: usize,
    /// Without the `;`.
    pub tokens: Range<usize>,
    /// The token of the name that it declares, defines or assigns.
    pub name: Option<usize>,
    pub kind: ItemKind,
}

pub(crate) enum ItemKind {
    /// An include of a library file.
    Include(String),
    /// An include of one of the user's files, whose text follows in the same [`Source`](super::Source).
    Inlined,
    Constraint,
    Solve,
    Output,
    Function(Function),
    Enum,
    /// `type Name = …`, with the tokens of the type.
    Alias(Range<usize>),
    /// A parameter or a variable, with the tokens of its type.
    Declaration(Range<usize>),
    Assignment,
    Other,
}

pub(crate) struct Function {
    /// Whether it is a predicate, or a function to `var bool`.
    pub is_predicate: bool,
    /// The tokens between the brackets.
    pub signature: Range<usize>,
    /// The tokens of each parameter's type, and the token of its name.
    pub parameters: Vec<(Range<usize>, Option<usize>)>,
    /// The tokens of each `:: presolve(autotable…)`, and its strategy.
    pub marks: Vec<(Range<usize>, Strategy)>,
    pub body: Option<Range<usize>>,
}

pub(super) fn items(file: &File, index: usize) -> Result<Vec<Item>, Fault> {
    let item = |tokens: Range<usize>| {
        classify(file, tokens.clone()).map(|(name, kind)| Item {
            file: index,
            tokens,
            name,
            kind,
        })
    };
    file.split(0..file.tokens.len(), ";")
        .into_iter()
        .map(item)
        .collect()
}

fn classify(file: &File, tokens: Range<usize>) -> Result<(Option<usize>, ItemKind), Fault> {
    let Range { start, end } = tokens;
    let named = |token: usize| (token < end && file.name(token).is_some()).then_some(token);
    let function = |name: usize, is_predicate| {
        Ok((
            named(name),
            ItemKind::Function(function(file, name + 1..end, is_predicate)?),
        ))
    };
    Ok(match file.word(start) {
        "include" if end == start + 2 && file.tokens[start + 1].kind == Kind::Text => {
            (None, ItemKind::Include(unquote(file.word(start + 1))))
        }
        "constraint" => (None, ItemKind::Constraint),
        "solve" => (None, ItemKind::Solve),
        "output" => (None, ItemKind::Output),
        "enum" => (named(start + 1), ItemKind::Enum),
        keyword @ ("predicate" | "test" | "annotation") => {
            function(start + 1, keyword == "predicate")?
        }
        _ if named(start).is_some() && file.word(start + 1) == "=" => {
            (Some(start), ItemKind::Assignment)
        }
        "type" => match file.find(tokens, "=") {
            Some(equals) => (named(start + 1), ItemKind::Alias(equals + 1..end)),
            None => (None, ItemKind::Other),
        },
        keyword => match file
            .find(tokens, ":")
            .filter(|&colon| named(colon + 1).is_some())
        {
            Some(colon)
                if keyword == "function" || (colon + 2 < end && file.word(colon + 2) == "(") =>
            {
                function(
                    colon + 1,
                    file.spell(start + usize::from(keyword == "function")..colon) == "var bool",
                )?
            }
            Some(colon) => (Some(colon + 1), ItemKind::Declaration(start..colon)),
            None => (None, ItemKind::Other),
        },
    })
}

/// Reads what follows a function's name.
fn function(file: &File, tokens: Range<usize>, is_predicate: bool) -> Result<Function, Fault> {
    let Range { start, end } = tokens;
    let has_brackets = start < end && file.word(start) == "(";
    let signature = if has_brackets {
        start + 1..file.partner(start)
    } else {
        start..start
    };
    let parameter = |tokens: Range<usize>| match file.find(tokens.clone(), ":") {
        Some(colon) => (
            tokens.start..colon,
            Some(colon + 1).filter(|&name| name < tokens.end),
        ),
        None => (tokens, None),
    };
    let rest = signature.end + usize::from(has_brackets)..end;
    let equals = file.find(rest.clone(), "=");
    let mut marks = Vec::new();
    for annotation in file.split(rest.start..equals.unwrap_or(end), "::") {
        let words: Vec<&str> = annotation.clone().map(|token| file.word(token)).collect();
        let strategy = match words[..] {
            ["presolve", "(", "autotable", ")"]
            | ["presolve", "(", "autotable", "(", "instance", ")", ")"] => Strategy::Instance,
            ["presolve", "(", "autotable", "(", "model", ")", ")"] => Strategy::Model,
            ["presolve", "(", "autotable", "(", "calls", ")", ")"] => Strategy::Calls,
            ["presolve", "(", "autotable", ..] => {
                let remedy = "write `presolve(autotable)`, or `presolve(autotable(S))` with `instance`, \
                 `model` or `calls` for S";
                let message = format!(
                    "`{}` names no strategy; {remedy}",
                    file.spell(annotation.clone())
                );
                return Err(Fault::new(file.span(annotation).start, message));
            }
            _ => continue,
        };
        if file.word(annotation.start - 1) == "::" {
            marks.push((annotation.start - 1..annotation.end, strategy));
        }
    }
    let parameters = file
        .split(signature.clone(), ",")
        .into_iter()
        .map(parameter)
        .collect();
    let body = equals
        .map(|equals| equals + 1..end)
        .filter(|body| !body.is_empty());
    Ok(Function {
        is_predicate,
        signature,
        parameters,
        marks,
        body,
    })
}
