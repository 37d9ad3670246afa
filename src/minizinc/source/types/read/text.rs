//! The tokens of a type, and the keywords that they start with.

use std::ops::Range;

use crate::minizinc::source::File;
use crate::minizinc::source::types::Type;

/// Some tokens of a file.
#[derive(Clone)]
pub(super) struct Text<'a> {
    pub file: &'a File,
    pub tokens: Range<usize>,
}

impl<'a> Text<'a> {
    pub fn part(&self, tokens: Range<usize>) -> Self {
        Self { tokens, ..*self }
    }

    pub fn first_word(&self) -> &'a str {
        self.file.word(self.tokens.start)
    }

    /// The tokens within the brackets that follow the first word.
    pub fn bracketed(&self) -> Option<Range<usize>> {
        let open = self.tokens.start + 1;
        let is_bracket = open < self.tokens.end && matches!(self.file.word(open), "(" | "[");
        is_bracket.then(|| open + 1..self.file.partner(open))
    }
}

/// What `var` and `par` say. They reach all parts of a type, and the outermost counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Instantiation {
    Var,
    Par,
}

/// The keywords before a type.
#[derive(Default)]
pub(super) struct Modifiers {
    pub instantiation: Option<Instantiation>,
    is_opt: bool,
    is_set: bool,
}

impl Modifiers {
    /// Takes them off the front of `text`.
    pub fn take(text: &mut Text<'_>) -> Self {
        let mut modifiers = Self::default();
        while !text.tokens.is_empty() {
            match text.first_word() {
                "var" => modifiers.instantiation = Some(Instantiation::Var),
                "par" => modifiers.instantiation = Some(Instantiation::Par),
                "opt" => modifiers.is_opt = true,
                "set" => {
                    modifiers.is_set = true;
                    // The cardinality of `set(2) of` is a constraint, which MiniZinc posts itself.
                    if let Some(cardinality) = text.bracketed() {
                        text.tokens.start = cardinality.end;
                    }
                }
                "of" => {}
                _ => break,
            }
            text.tokens.start += 1;
        }
        modifiers
    }

    /// `plain` as an optional type or as a set, if they say so. That is followed for leaves only.
    pub fn apply(&self, mut plain: Type) -> Type {
        if let Type::Leaf(leaf) = &mut plain {
            leaf.is_opt |= self.is_opt;
            leaf.is_set |= self.is_set;
        } else if self.is_opt || self.is_set {
            return Type::Unknown;
        }
        plain
    }
}
