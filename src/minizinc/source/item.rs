//! Splits a file into items, and finds the parts of each that mddc needs.
//!
//! Anything unforeseen is left to MiniZinc. All positions here are indices of tokens.

use std::ops::Range;

use super::token::{Fault, Kind, unquote};
use super::{File, FileId};
use crate::base::options::Strategy;

pub(crate) struct Item {
    pub file: FileId,
    /// Without the `;`. There is at least one.
    pub tokens: Range<usize>,
    /// The token of the name that it declares, defines or assigns.
    pub name: Option<usize>,
    pub kind: ItemKind,
}

pub(crate) enum ItemKind {
    /// An include of a library file.
    Include(String),
    /// An include of one of the user's files, whose text follows in the same
    /// [`Source`](super::Source).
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

/// A function, a predicate, a test or an annotation.
pub(crate) struct Function {
    /// Whether it is a predicate, or a function to `var bool`, and no inverse.
    pub is_predicate: bool,
    /// The tokens of the type of its result, if it has one and is no predicate and no inverse.
    pub result: Option<Range<usize>>,
    /// Whether `ann: name` follows its parameters, by which it sees the annotations of a call.
    pub captures_annotations: bool,
    /// The tokens between the brackets.
    pub signature: Range<usize>,
    pub parameters: Vec<Parameter>,
    pub marks: Vec<Mark>,
    /// At least one token, if there is a body.
    pub body: Option<Range<usize>>,
}

pub(crate) struct Parameter {
    /// Its type, its name and its annotations, without a default value.
    pub tokens: Range<usize>,
    /// The tokens of its type.
    pub declared: Range<usize>,
    /// The token of its name, which a function without a body may leave out.
    pub name: Option<usize>,
}

/// One `:: presolve(autotable…)`.
pub(crate) struct Mark {
    /// With the `::`.
    pub tokens: Range<usize>,
    pub strategy: Strategy,
}

/// The items of `file`, which will have the index `id`.
pub(super) fn items(file: &File, id: FileId) -> Result<Vec<Item>, Fault> {
    file.split(0..file.tokens.len(), ";")
        .into_iter()
        .map(|tokens| Reader { file, id, tokens }.item())
        .collect()
}

/// Reads one item.
struct Reader<'a> {
    file: &'a File,
    id: FileId,
    tokens: Range<usize>,
}

impl Reader<'_> {
    fn item(&self) -> Result<Item, Fault> {
        let file = self.file;
        let Range { start, end } = self.tokens;
        Ok(match file.word(start) {
            "include" if end == start + 2 && file.tokens[start + 1].kind == Kind::Text => {
                self.unnamed(ItemKind::Include(unquote(file.word(start + 1))))
            }
            "constraint" => self.unnamed(ItemKind::Constraint),
            "solve" => self.unnamed(ItemKind::Solve),
            "output" => self.unnamed(ItemKind::Output),
            "enum" => self.named(start + 1, ItemKind::Enum),
            "predicate" | "test" | "annotation" => self.function(start + 1)?,
            _ if self.is_name(start) && matches!(file.word(start + 1), "=" | "==") => {
                self.named(start, ItemKind::Assignment)
            }
            "type" => match file.find_equals(start..end) {
                Some(equals) => self.named(start + 1, ItemKind::Alias(equals + 1..end)),
                None => self.unnamed(ItemKind::Other),
            },
            _ => self.typed()?,
        })
    }

    /// An item of the form `TYPE: name …`. A function need not say `function`.
    fn typed(&self) -> Result<Item, Fault> {
        let Range { start, end } = self.tokens;
        let colon = self.file.find(start..end, ":");
        let Some(colon) = colon.filter(|&colon| self.is_name(colon + 1)) else {
            return Ok(self.unnamed(ItemKind::Other));
        };
        let name = colon + 1;
        let has_parameters = name + 1 < end && self.file.word(name + 1) == "(";
        if self.file.word(start) == "function" || has_parameters {
            self.function(name)
        } else {
            Ok(self.named(name, ItemKind::Declaration(start..colon)))
        }
    }

    /// The function whose name is the token `name`.
    fn function(&self, name: usize) -> Result<Item, Fault> {
        let file = self.file;
        let end = self.tokens.end;
        let open = file.after_name(name);
        let mut signature = open..open;
        let mut after_signature = open;
        if open < end && file.word(open) == "(" {
            signature = open + 1..file.partner(open);
            after_signature = signature.end + 1;
        }
        let equals = file.find_equals(after_signature..end);
        let body = equals.map(|equals| equals + 1..end);
        let parameters = file.split(signature.clone(), ",").into_iter();
        let function = Function {
            is_predicate: self.returns_var_bool(name) && open == name + 1,
            result: self.result(name).filter(|_| open == name + 1),
            captures_annotations: file.word(after_signature) == "ann",
            parameters: parameters.map(|own| Parameter::read(file, own)).collect(),
            signature,
            marks: marks(file, after_signature..equals.unwrap_or(end))?,
            body: body.filter(|body| !body.is_empty()),
        };
        Ok(self.named(name, ItemKind::Function(function)))
    }

    fn returns_var_bool(&self, name: usize) -> bool {
        let words: Vec<&str> = (self.tokens.start..name)
            .map(|token| self.file.word(token))
            .collect();
        matches!(
            words[..],
            ["predicate"] | ["var", "bool", ":"] | ["function", "var", "bool", ":"]
        )
    }

    fn result(&self, name: usize) -> Option<Range<usize>> {
        let start = self.tokens.start;
        let has_type = self.file.word(name - 1) == ":" && !self.returns_var_bool(name);
        let keyword = usize::from(self.file.word(start) == "function");
        has_type.then_some(start + keyword..name - 1)
    }

    fn is_name(&self, token: usize) -> bool {
        token < self.tokens.end && self.file.name(token).is_some()
    }

    fn named(&self, name: usize, kind: ItemKind) -> Item {
        Item {
            name: self.is_name(name).then_some(name),
            ..self.unnamed(kind)
        }
    }

    fn unnamed(&self, kind: ItemKind) -> Item {
        debug_assert!(!self.tokens.is_empty());
        Item {
            file: self.id,
            tokens: self.tokens.clone(),
            name: None,
            kind,
        }
    }
}

impl Function {
    /// The strategy that its annotation asks for, if it has one. Of several, the last counts.
    pub fn strategy(&self) -> Option<Strategy> {
        self.marks.last().map(|mark| mark.strategy)
    }
}

impl Parameter {
    fn read(file: &File, tokens: Range<usize>) -> Self {
        let default = file.find_equals(tokens.clone());
        let tokens = tokens.start..default.unwrap_or(tokens.end);
        let colon = file.find(tokens.clone(), ":");
        Self {
            declared: tokens.start..colon.unwrap_or(tokens.end),
            name: colon
                .map(|colon| colon + 1)
                .filter(|&name| name < tokens.end),
            tokens,
        }
    }
}

/// mddc's own among the `annotations` of a function.
fn marks(file: &File, annotations: Range<usize>) -> Result<Vec<Mark>, Fault> {
    let mut marks = Vec::new();
    for annotation in file.split(annotations, "::") {
        let words: Vec<&str> = annotation.clone().map(|token| file.word(token)).collect();
        let ["presolve", "(", "autotable", argument @ .., ")"] = &words[..] else {
            continue;
        };
        let strategy = match argument {
            [] | ["(", "instance", ")"] => Strategy::Instance,
            ["(", "model", ")"] => Strategy::Model,
            ["(", "calls", ")"] => Strategy::Calls,
            _ => return Err(no_strategy(file, annotation)),
        };
        let tokens = annotation.start - 1..annotation.end;
        if file.word(tokens.start) == "::" {
            marks.push(Mark { tokens, strategy });
        }
    }
    Ok(marks)
}

fn no_strategy(file: &File, annotation: Range<usize>) -> Fault {
    let message = format!(
        "`{}` names no strategy; write `presolve(autotable)`, or `presolve(autotable(S))` with \
         `instance`, `model` or `calls` for S",
        file.spell(annotation.clone())
    );
    Fault::new(file.span(annotation).start, message)
}
