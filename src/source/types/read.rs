//! Reads a type from its tokens, through any aliases.

use std::ops::Range;

use super::{Domain, Field, Leaf, Type};
use crate::source::item::ItemKind;
use crate::source::{File, FileId, Source};

/// The deepest nesting of arrays, fields and aliases that is followed.
const MAX_DEPTH: usize = 32;
/// The most parts of one type. Aliases of aliases can double their number at each step.
const MAX_PARTS: usize = 10_000;

impl Type {
    /// The type that some tokens of a file spell.
    pub fn read(source: &Source, file: FileId, tokens: Range<usize>) -> Self {
        let mut reader = Reader { source, parts: 0 };
        let text = Text {
            file: &source.files[file],
            tokens,
        };
        reader.read(text, Context::default())
    }
}

/// Some tokens of a file.
#[derive(Clone)]
struct Text<'a> {
    file: &'a File,
    tokens: Range<usize>,
}

impl<'a> Text<'a> {
    fn part(&self, tokens: Range<usize>) -> Self {
        Self { tokens, ..*self }
    }

    fn first_word(&self) -> &'a str {
        self.file.word(self.tokens.start)
    }

    /// The tokens within the brackets that follow the first word.
    fn bracketed(&self) -> Option<Range<usize>> {
        let open = self.tokens.start + 1;
        let is_bracket = open < self.tokens.end && matches!(self.file.word(open), "(" | "[");
        is_bracket.then(|| open + 1..self.file.partner(open))
    }
}

/// What a part of a type has from the parts around it.
#[derive(Clone, Copy, Default)]
struct Context {
    is_var: bool,
    depth: usize,
}

/// The keywords before a type.
#[derive(Default)]
struct Modifiers {
    is_var: bool,
    is_opt: bool,
    is_set: bool,
}

impl Modifiers {
    /// Takes them off the front of `text`.
    fn take(text: &mut Text<'_>) -> Self {
        let mut modifiers = Self::default();
        while !text.tokens.is_empty() {
            match text.first_word() {
                "var" => modifiers.is_var = true,
                "opt" => modifiers.is_opt = true,
                "set" => modifiers.is_set = true,
                "par" | "of" => {}
                _ => break,
            }
            text.tokens.start += 1;
        }
        modifiers
    }
}

struct Reader<'a> {
    source: &'a Source,
    /// How many parts have been read.
    parts: usize,
}

impl<'a> Reader<'a> {
    fn read(&mut self, mut text: Text<'a>, outer: Context) -> Type {
        let modifiers = Modifiers::take(&mut text);
        self.parts += 1;
        if text.tokens.is_empty() || outer.depth > MAX_DEPTH || self.parts >= MAX_PARTS {
            return Type::Unknown;
        }
        let context = Context {
            is_var: outer.is_var || modifiers.is_var,
            depth: outer.depth + 1,
        };
        let Range { start, end } = text.tokens;
        match (text.first_word(), text.bracketed()) {
            ("any", _) => Type::Unknown,
            ("list", _) => {
                let index = Domain {
                    text: "int".into(),
                    may_be_enum: false,
                };
                let element = self.read(text.part(start + 1..end), context);
                Type::Array(vec![index], element.into())
            }
            ("array", Some(index)) => {
                let element = self.read(text.part(index.end + 1..end), context);
                let index = text.file.split(index, ",").into_iter();
                let index = index.map(|tokens| self.domain(text.part(tokens)));
                Type::Array(index.collect(), element.into())
            }
            ("tuple" | "record", Some(fields)) if fields.end + 1 == end => {
                Type::Fields(self.fields(&text.part(fields), context))
            }
            _ if text.file.find(start..end, "++").is_some() => Type::Unknown,
            _ => self.named(text, &modifiers, context),
        }
    }

    /// The fields between the brackets of a tuple or a record.
    fn fields(&mut self, text: &Text<'a>, context: Context) -> Vec<Field> {
        let mut fields = Vec::new();
        for tokens in text.file.split(text.tokens.clone(), ",") {
            fields.push(match text.file.find(tokens.clone(), ":") {
                Some(colon) => Field {
                    label: text.file.word(colon + 1).to_owned(),
                    declared: self.read(text.part(tokens.start..colon), context),
                },
                None => Field {
                    label: (fields.len() + 1).to_string(),
                    declared: self.read(text.part(tokens), context),
                },
            });
        }
        fields
    }

    /// A type that is given by an alias or by a domain.
    fn named(&mut self, text: Text<'a>, modifiers: &Modifiers, context: Context) -> Type {
        let mut named = match self.alias(&text) {
            Some(definition) => self.read(definition, context),
            None => Type::Leaf(Leaf {
                is_var: context.is_var,
                is_opt: false,
                is_set: false,
                domain: self.domain(text),
            }),
        };
        if let Type::Leaf(leaf) = &mut named {
            leaf.is_opt |= modifiers.is_opt;
            leaf.is_set |= modifiers.is_set;
        }
        named
    }

    /// The definition of the alias that `text` names.
    fn alias(&self, text: &Text<'a>) -> Option<Text<'a>> {
        if text.tokens.len() != 1 {
            return None;
        }
        let source = self.source;
        let namesakes = source.named(text.file.name(text.tokens.start)?);
        namesakes
            .iter()
            .find_map(|&item| match &source.items[item].kind {
                ItemKind::Alias(definition) => Some(Text {
                    file: source.file(item),
                    tokens: definition.clone(),
                }),
                _ => None,
            })
    }

    fn domain(&self, text: Text<'a>) -> Domain {
        let Text { file, tokens } = self.alias(&text).unwrap_or(text);
        let text = file.spell(tokens.clone());
        Domain {
            may_be_enum: text.starts_with("$$") || self.source.may_be_enum(file.names(tokens)),
            text,
        }
    }
}
