//! What the names in an item stand for. Scopes are not followed: a name may be anything that it is
//! bound to somewhere in the item.

use std::ops::Range;

use super::Syntax;
use crate::minizinc::source::library::is_keyword;
use crate::minizinc::source::types::Type;

/// The longest chain of generators that is followed to find out whether a name is fixed.
const MAX_CHAIN: usize = 8;

/// A declaration in a `let`.
pub(in crate::annotated::extract::safety) struct Local {
    pub declared: Range<usize>,
    pub name: usize,
    /// All that follows the name.
    pub definition: Range<usize>,
}

/// How a token binds its name.
enum Binder {
    Let(Local),
    /// With the tokens of what it runs over.
    Generator(Range<usize>),
}

impl<'a> Syntax<'a> {
    /// The name and the type of each parameter.
    pub fn parameters(self) -> Vec<(&'a str, Type)> {
        let function = self.source.function(self.item);
        let parameters = function.iter().flat_map(|function| &function.parameters);
        parameters
            .map(|parameter| {
                let name = parameter.name.and_then(|token| self.file.name(token));
                (
                    name.unwrap_or(""),
                    self.read_type(parameter.declared.clone()),
                )
            })
            .collect()
    }

    pub fn parameter_type(self, name: &str) -> Option<Type> {
        let mut parameters = self.parameters().into_iter();
        parameters.find_map(|(own, declared)| (own == name).then_some(declared))
    }

    /// The declaration that `token` is in, if the bracket `open` is a `let`'s.
    pub fn local_around(self, open: usize, token: usize) -> Option<Local> {
        if self.file.word(open) != "{" || self.before(open) != "let" {
            return None;
        }
        let tokens = self.part_around(open, token, "; ,");
        let colon = self.file.find(tokens.clone(), ":")?;
        (self.file.word(tokens.start) != "constraint").then_some(Local {
            declared: tokens.start..colon,
            name: colon + 1,
            definition: colon + 2..tokens.end,
        })
    }

    /// Whether a type that the tokens spell may have variables.
    pub fn may_declare_variable(self, tokens: Range<usize>) -> bool {
        let declared = self.read_type(tokens);
        declared.has_var() || declared.has_unknown()
    }

    /// Whether the bracket `open` holds the generators of a call such as `forall(...)(...)`.
    pub fn holds_generators(self, open: usize) -> bool {
        self.file.word(open) == "("
            && self.ends_operand(open - 1)
            && self.file.word(self.file.partner(open) + 1) == "("
    }

    fn binder(self, token: usize) -> Option<Binder> {
        let open = self.openers(token).next()?;
        if let Some(local) = self.local_around(open, token) {
            return (local.name == token).then_some(Binder::Let(local));
        }
        let is_after_bar = self.file.find(open + 1..token, "|").is_some();
        if !(is_after_bar || self.holds_generators(open)) {
            return None;
        }
        let mut last = token;
        while self.file.word(last + 1) == "," {
            last += 2;
        }
        let binds = matches!(self.before(token), "(" | "|" | ",")
            && matches!(self.file.word(last + 1), "in" | "∈" | "=");
        binds.then(|| Binder::Generator(last + 2..self.part_around(open, last + 1, ", where").end))
    }

    fn binders(self, name: &str) -> impl Iterator<Item = Binder> {
        let tokens = self
            .body()
            .filter(move |&at| self.file.name(at) == Some(name));
        tokens.filter_map(move |token| self.binder(token))
    }

    /// Whether a `let` or a generator binds the name.
    pub fn is_local(self, name: &str) -> bool {
        self.binders(name).next().is_some()
    }

    /// Whether the name is that of a top-level variable, and no parameter hides it.
    pub fn is_top_level_variable(self, name: &str) -> bool {
        let mut items = self.source.named(name).iter();
        items.any(|&item| self.source.is_variable(item)) && self.parameter_type(name).is_none()
    }

    /// Whether the value of an expression may be a variable, or have one.
    pub fn may_be_variable(self, tokens: Range<usize>) -> bool {
        self.may_be_variable_within(tokens, MAX_CHAIN)
    }

    fn may_be_variable_within(self, mut tokens: Range<usize>, chain: usize) -> bool {
        tokens.any(|token| match self.file.name(token) {
            None => false,
            Some(name) if is_keyword(name) => name == "var",
            Some(name) if self.file.word(token + 1) == "(" => self.may_return_variable(name),
            Some(name) => chain == 0 || self.names_variable(name, chain - 1),
        })
    }

    fn names_variable(self, name: &str, chain: usize) -> bool {
        self.parameter_type(name)
            .is_some_and(|it| it.has_var() || it.has_unknown())
            || self.is_top_level_variable(name)
            || self.may_return_variable(name)
            || self.binders(name).any(|binder| match binder {
                Binder::Let(local) => self.may_declare_variable(local.declared),
                Binder::Generator(over) => {
                    !self.is_set_of_integers(over.clone())
                        && self.may_be_variable_within(over, chain)
                }
            })
    }

    fn is_set_of_integers(self, tokens: Range<usize>) -> bool {
        let first = self.file.word(tokens.start);
        first.starts_with("index_set") || first == "dom" || self.file.find(tokens, "..").is_some()
    }

    /// Whether the model has a function of this name whose result may be a variable.
    fn may_return_variable(self, name: &str) -> bool {
        self.source.named(name).iter().any(|&item| {
            self.source.function(item).is_some() && !Syntax::new(self.source, item).returns_fixed()
        })
    }

    /// Whether it is a function whose result is fixed.
    pub fn returns_fixed(self) -> bool {
        let Some(name) = self.source.items[self.item].name else {
            return false;
        };
        let start = self.tokens().start;
        match self.file.word(start) {
            _ if self.source.function(self.item).is_none() => false,
            "predicate" => false,
            "test" | "annotation" => true,
            "function" => !self.may_declare_variable(start + 1..name - 1),
            _ => !self.may_declare_variable(start..name - 1),
        }
    }
}
