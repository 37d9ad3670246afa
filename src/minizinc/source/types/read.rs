//! Reads a type from its tokens, through any aliases.

mod text;

use std::ops::Range;

use super::{Domain, Field, Leaf, Type};
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::{FileId, Source};
use text::{Instantiation, Modifiers, Text};

/// The deepest nesting of arrays, fields and aliases that is followed.
const MAX_DEPTH: usize = 32;
/// The most parts of one type. Aliases of aliases can double their number at each step.
const MAX_PARTS: usize = 10_000;

impl Type {
    /// The type that some tokens of a file spell.
    pub fn read(source: &Source, file: FileId, tokens: Range<usize>) -> Self {
        let mut reader = Reader {
            source,
            parts: 0,
            indices: Vec::new(),
        };
        let text = Text {
            file: &source.files[file],
            tokens,
        };
        reader.read(text, Context::default())
    }
}

/// What a part of a type has from the parts around it.
#[derive(Clone, Copy, Default)]
struct Context {
    instantiation: Option<Instantiation>,
    depth: usize,
}

struct Reader<'a> {
    source: &'a Source,
    /// How many parts have been read.
    parts: usize,
    /// The names that the arrays around the present part give to their indices.
    indices: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn read(&mut self, text: Text<'a>, outer: Context) -> Type {
        self.parts += 1;
        if outer.depth > MAX_DEPTH || self.parts >= MAX_PARTS {
            return Type::Unknown;
        }
        let context = Context {
            depth: outer.depth + 1,
            ..outer
        };
        let Range { start, end } = text.tokens;
        match (text.first_word(), text.bracketed()) {
            ("list", _) => {
                let element = self.read(text.part(start + 1..end), context);
                Type::Array(vec![Domain::integers()], element.into())
            }
            ("array", Some(index)) => self.array(&text, index, context),
            _ => self.joined(&text, context),
        }
    }

    /// An array whose index sets are the tokens `index` of `text`.
    fn array(&mut self, text: &Text<'a>, index: Range<usize>, context: Context) -> Type {
        let outer_indices = self.indices.len();
        let mut domains = Vec::new();
        for mut tokens in text.file.split(index.clone(), ",") {
            let is_named =
                tokens.len() > 2 && matches!(text.file.word(tokens.start + 1), "in" | "∈");
            if is_named {
                self.indices.extend(text.file.name(tokens.start));
                tokens.start += 2;
            }
            // `1..infinity` stands for any length.
            let mut words = tokens.clone().map(|token| text.file.word(token));
            if words.any(|word| matches!(word, "infinity" | "∞")) {
                domains.push(Some(Domain::integers()));
            } else {
                domains.push(self.domain(text.part(tokens)));
            }
        }
        let element = self.read(text.part(index.end + 1..text.tokens.end), context);
        self.indices.truncate(outer_indices);
        match domains.into_iter().collect() {
            Some(domains) => Type::Array(domains, element.into()),
            None => Type::Unknown,
        }
    }

    /// A single type, or records or tuples with `++` between them.
    fn joined(&mut self, text: &Text<'a>, context: Context) -> Type {
        let parts = text.file.split(text.tokens.clone(), "++");
        if parts.len() < 2 {
            return self.single(text.clone(), context);
        }
        let mut all = Vec::new();
        for tokens in parts {
            let Type::Fields(fields) = self.single(text.part(tokens), context) else {
                return Type::Unknown;
            };
            for mut field in fields {
                if field.label.parse::<usize>().is_ok() {
                    field.label = (all.len() + 1).to_string();
                }
                all.push(field);
            }
        }
        Type::Fields(all)
    }

    fn single(&mut self, mut text: Text<'a>, mut context: Context) -> Type {
        let modifiers = Modifiers::take(&mut text);
        context.instantiation = context.instantiation.or(modifiers.instantiation);
        let plain = match (text.first_word(), text.bracketed()) {
            _ if text.tokens.is_empty() => Type::Unknown,
            ("any", _) => Type::Unknown,
            ("array" | "list", _) => self.read(text, context),
            ("tuple" | "record", Some(fields)) => {
                Type::Fields(self.fields(&text.part(fields), context))
            }
            _ => self.named(text, context),
        };
        modifiers.apply(plain)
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
    fn named(&mut self, text: Text<'a>, context: Context) -> Type {
        if let Some(definition) = self.alias(&text) {
            return self.read(definition, context);
        }
        let Some(domain) = self.domain(text) else {
            return Type::Unknown;
        };
        Type::Leaf(Leaf {
            is_var: context.instantiation == Some(Instantiation::Var),
            is_opt: false,
            is_set: false,
            domain,
        })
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

    /// A domain that depends on an index means nothing outside its declaration. It is widened to
    /// all integers, and there is none if it may be an enum's.
    fn domain(&self, text: Text<'a>) -> Option<Domain> {
        let Text { file, tokens } = self.alias(&text).unwrap_or(text);
        let text = file.spell(tokens.clone());
        let may_be_enum =
            text.starts_with("$$") || self.source.may_be_enum(file.names(tokens.clone()));
        if file.names(tokens).any(|name| self.indices.contains(&name)) {
            return (!may_be_enum).then(Domain::integers);
        }
        Some(Domain { text, may_be_enum })
    }
}
