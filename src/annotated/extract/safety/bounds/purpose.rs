//! Follows the answer to a question about a domain to where it is used.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::annotated::extract::safety::syntax::{Call, Local, Syntax};
use crate::minizinc::source::ItemId;
use crate::minizinc::source::library::is_among;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::annotated::extract::safety) enum Purpose {
    /// Any sound answer does: it bounds a local that is defined from the same variables, or it is
    /// in a message.
    Hint,
    /// It gives the values that a free local, or a list of cases, runs over.
    Domain,
    /// The meaning depends on the answer.
    Value,
}

/// Follows one answer through fixed locals, and through functions with a fixed result.
pub(in crate::annotated::extract::safety) struct Tracer<'a> {
    /// The items that may call such a function.
    items: &'a [Syntax<'a>],
    /// The tokens that have been followed.
    seen: FxHashSet<(ItemId, usize)>,
}

impl<'a> Tracer<'a> {
    pub fn new(items: &'a [Syntax<'a>]) -> Self {
        let seen = FxHashSet::default();
        Self { items, seen }
    }

    pub fn purpose(mut self, syntax: Syntax<'_>, question: &Call<'_>) -> Purpose {
        // `fix` gives the one value or ends the flattening, and `has_bounds` only ever turns true.
        if is_among("fix has_bounds has_ub_set", question.name) {
            return Purpose::Hint;
        }
        self.at(syntax, question.token, Some(question.operand.clone()))
    }

    /// The purpose of the expression that starts at `token`. `about` is the question's operand, for
    /// as long as that is in the same item.
    fn at(&mut self, syntax: Syntax<'_>, token: usize, about: Option<Range<usize>>) -> Purpose {
        if !self.seen.insert((syntax.item, token)) || syntax.is_in_message(token) {
            return Purpose::Hint;
        }
        if !syntax.body().contains(&token) {
            return Purpose::Domain;
        }
        for open in syntax.openers(token) {
            if let Some(local) = syntax.local_around(open, token) {
                return self.in_local(syntax, &local, token, about);
            }
            if lists_cases(syntax, open, token, about.clone()) {
                return Purpose::Domain;
            }
        }
        if syntax.returns_fixed() {
            return self.of_calls(syntax.name());
        }
        Purpose::Value
    }

    fn in_local(
        &mut self,
        syntax: Syntax<'_>,
        local: &Local,
        token: usize,
        about: Option<Range<usize>>,
    ) -> Purpose {
        if syntax.may_declare_variable(local.declared.clone()) {
            return if local.declared.contains(&token) {
                of_domain(syntax, local, about)
            } else {
                Purpose::Value
            };
        }
        let name = syntax.file.name(local.name);
        let mut purpose = Purpose::Hint;
        for later in local.definition.end..syntax.body().end {
            if syntax.file.name(later) == name {
                purpose = purpose.max(self.at(syntax, later, about.clone()));
            }
        }
        purpose
    }

    fn of_calls(&mut self, function: &str) -> Purpose {
        let mut purpose = Purpose::Hint;
        for &caller in self.items {
            for token in caller.body() {
                if caller.file.name(token) == Some(function) {
                    purpose = purpose.max(self.at(caller, token, None));
                }
            }
        }
        purpose
    }
}

/// The purpose of the domain of a local variable, which comes from the variables in `about`.
fn of_domain(syntax: Syntax<'_>, local: &Local, about: Option<Range<usize>>) -> Purpose {
    let sources = variables_in(syntax, local.definition.clone());
    let asked = variables_in(syntax, about.unwrap_or_default());
    if sources.is_empty() || asked.is_empty() {
        Purpose::Domain
    } else if asked.iter().all(|name| sources.contains(name)) {
        Purpose::Hint
    } else if sources
        .iter()
        .chain(&asked)
        .all(|name| is_declared_variable(syntax, name))
        && !asked.iter().any(|name| sources.contains(name))
    {
        // In `var dom(a): t = b`, the domain is a constraint on `b`.
        Purpose::Value
    } else {
        Purpose::Domain
    }
}

/// The names among `tokens` that may be variables.
fn variables_in(syntax: Syntax<'_>, tokens: Range<usize>) -> Vec<&str> {
    tokens
        .filter(|&token| syntax.may_be_variable(token..token + 1))
        .filter_map(|token| syntax.file.name(token))
        .collect()
}

fn is_declared_variable(syntax: Syntax<'_>, name: &str) -> bool {
    let is_declared = syntax.parameter_type(name).is_some() || syntax.is_top_level_variable(name);
    is_declared && !syntax.is_local(name)
}

/// Whether `token` is in a generator that runs over a variable's values and compares it with each,
/// as in `exists(v in dom(a))(a = v /\ ...)`.
fn lists_cases(syntax: Syntax<'_>, open: usize, token: usize, about: Option<Range<usize>>) -> bool {
    let Some(about) = about.filter(|_| syntax.holds_generators(open)) else {
        return false;
    };
    let file = syntax.file;
    let generator = syntax.part_around(open, token, ", where");
    if !is_among("exists forall sum", syntax.before(open)) || file.word(generator.start + 1) != "in"
    {
        return false;
    }
    let value = [file.word(generator.start)];
    let variable: Vec<&str> = about.map(|at| file.word(at)).collect();
    let inner = file.partner(open) + 1;
    let words: Vec<&str> = (inner..file.partner(inner))
        .map(|at| file.word(at))
        .collect();
    (0..words.len()).any(|at| {
        let left = &words[..at];
        let right = &words[at + 1..];
        is_among("= ==", words[at])
            && ((left.ends_with(&variable) && right.starts_with(&value))
                || (left.ends_with(&value) && right.starts_with(&variable)))
    })
}
