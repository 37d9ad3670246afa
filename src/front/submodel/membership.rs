//! A guard against a fault of MiniZinc's compiler, in 2.6.4 and in 2.10.
//!
//! It takes `e in S` for true when the bounds of `e` lie within `S`, even where `e` is undefined, and `subset` likewise.
//! A submodel's bounds may be narrower than a call's, so the fault can reach a relation and spare the original. A call
//! has no such fault. So a suspect body is also flattened with calls for these operators, and the two must agree.

use std::ops::Range;

use super::Submodel;
use crate::base::budget::{Budget, Stop};
use crate::engine::build;
use crate::front::predicate::Predicate;
use crate::options::{Options, Order};
use crate::source::render::{Change, splice};
use crate::source::token::Kind;
use crate::source::{File, Source};

/// The keywords that end an operand.
const LOOSE: [&str; 12] = [
    "in",
    "subset",
    "superset",
    "xor",
    "if",
    "then",
    "elseif",
    "else",
    "endif",
    "where",
    "let",
    "constraint",
];
/// The symbols that do not end an operand, unless they are a part of one of [`CONNECTIVES`].
const TIGHT: [&str; 18] = [
    "(", ")", "[", "]", "{", "}", "+", "-", "*", "/", "^", ".", "..", "++", "::", "`", "∪", "∩",
];
const CONNECTIVES: [&str; 4] = ["/\\", "\\/", "->", "<-"];

/// Whether the body, or a function that it calls, tests the membership of something that may be undefined.
pub(super) fn is_suspect(source: &Source, predicate: &Predicate) -> bool {
    let body = |item| Some((source.file(item), source.function(item)?.body.clone()?));
    let mut bodies = source
        .called_from(predicate.item)
        .into_iter()
        .chain([predicate.item])
        .filter_map(body);
    bodies.any(|(file, body)| file.suspect_tests(body).next().is_some())
}

/// `model` with a call for each suspect test.
pub(super) fn with_calls(source: &Source, model: String) -> String {
    let file = File::generated(model);
    let mut changes = Vec::new();
    for (name, operator, whole) in file.suspect_tests(0..file.tokens.len()) {
        let Range { start, end } = file.span(whole);
        let call = format!(" {}{name}(", source.prefix);
        changes.extend([
            Change::new(start..start, call),
            Change::new(file.tokens[operator].span(), ","),
            Change::new(end..end, ")"),
        ]);
    }
    changes.sort_by_key(|change| change.bytes.start);
    splice(&file.text, &changes)
        + &source.localised(include_str!("../../../encodings/membership.mzn"))
}

/// `plain`, if `with_calls` has the same relation. Needs a deep stack.
pub(super) fn confirmed(
    plain: Submodel,
    with_calls: Result<Submodel, Stop>,
    budget: &Budget,
) -> Result<Submodel, Stop> {
    let other = match with_calls {
        Ok(other) => other,
        // The calls do not take every type that the operators do.
        Err(Stop::Unsupported(_)) => return Ok(plain),
        Err(stop) => return Err(stop),
    };
    if plain.problem.digest() == other.problem.digest() {
        return Ok(plain);
    }
    let columns = |of: &Submodel| {
        of.layout
            .columns
            .iter()
            .map(|c| (c.variable, c.member))
            .collect::<Vec<_>>()
    };
    if columns(&plain) == columns(&other) {
        let mdd = build(plain.problem.clone(), &Options::default(), budget)?.0;
        let options = Options {
            order: Order::Columns(mdd.order().to_vec()),
            ..Options::default()
        };
        if build(other.problem, &options, budget)?.0 == mdd {
            return Ok(plain);
        }
    }
    Err(Stop::unsupported(
        "MiniZinc miscompiles an `in` or `subset` whose operand can be undefined, so the solutions may be wrong with \
         or without mddc; say when it is defined, as in `d != 0 /\\ n div d in s`",
    ))
}

impl File {
    /// Each suspect test among `tokens`: the name of its call, its operator's token, and all its tokens.
    fn suspect_tests(
        &self,
        tokens: Range<usize>,
    ) -> impl Iterator<Item = (&'static str, usize, Range<usize>)> {
        tokens.filter_map(|at| {
            let name = match self.word(at) {
                "in" | "∈" => "in",
                "subset" | "⊆" => "subset",
                "superset" | "⊇" => "superset",
                _ => return None,
            };
            let start = at - self.operand(at, (0..at).rev(), ["endif", "if"]);
            let end = at + 1 + self.operand(at, at + 1..self.tokens.len(), ["if", "endif"]);
            let is_let = (start > 0 && self.word(start - 1) == "let") || self.word(end) == "let";
            // A generator has only a name on its left.
            let is_suspect = (start..if name == "in" { at } else { end })
                .any(|token| self.may_be_undefined(token));
            (is_suspect && !is_let && start < at && at + 1 < end).then_some((name, at, start..end))
        })
    }

    /// How many of `tokens` are an operand of `operator`. On the way, a conditional goes from `enter` to `leave`.
    fn operand(
        &self,
        operator: usize,
        tokens: impl Iterator<Item = usize>,
        [enter, leave]: [&str; 2],
    ) -> usize {
        let (depth, mut open) = (self.tokens[operator].depth, 0);
        let belongs = |&token: &usize| {
            if self.tokens[token].depth != depth {
                return self.tokens[token].depth > depth;
            }
            open += usize::from(self.word(token) == enter);
            let is_inside = open > 0;
            open -= usize::from(is_inside && self.word(token) == leave);
            is_inside || self.binds_tighter(token)
        };
        tokens.take_while(belongs).count()
    }

    fn binds_tighter(&self, token: usize) -> bool {
        let (word, span) = (self.word(token), self.tokens[token].span());
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let is_connective = |pair: &&str| {
            self.text[..span.end].ends_with(pair) || self.text[span.start..].starts_with(pair)
        };
        match self.tokens[token].kind {
            Kind::Symbol if word == "<" => before.ends_with("..") || after.starts_with(".."),
            Kind::Symbol => TIGHT.contains(&word) && !CONNECTIVES.iter().any(is_connective),
            Kind::Text => false,
            _ => !LOOSE.contains(&word),
        }
    }

    fn may_be_undefined(&self, token: usize) -> bool {
        let is_call = self.name(token).is_some() && self.word(token + 1) == "(";
        is_call || ["div", "mod", "^", "[", "`", "let"].contains(&self.word(token))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suspect_test_is_found_with_its_whole_operands() {
        let cases: [(&str, &[&str]); 9] = [
            ("b/\\-p[a]+1 in -2..2\\/c", &["-p[a]+1 in -2..2"]),
            ("b<->a mod c ∈ 1..<n->d", &["a mod c ∈ 1..<n"]),
            (
                "forall(i, j in f(s) where p[i] in s)(a in t[i])",
                &["p[i] in s"],
            ),
            (
                "let { int: k = p[1] } in f(k) in s union t xor b",
                &["f(k) in s union t"],
            ),
            ("if p[a] in s then b else c endif", &["p[a] in s"]),
            (
                "b = (if b then p[a] else 1 endif in if c then s else t endif)",
                &["if b then p[a] else 1 endif in if c then s else t endif"],
            ),
            (
                "s superset {a div b}, {a} subset s",
                &["s superset {a div b}"],
            ),
            (
                "bool2int(p[a] in s) in t",
                &["p[a] in s", "bool2int(p[a] in s) in t"],
            ),
            ("(a - b) * 2 in s", &[]),
        ];
        for (source, expected) in cases {
            let file = File::generated(source.into());
            let found = file
                .suspect_tests(0..file.tokens.len())
                .map(|test| &source[file.span(test.2)]);
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }
}
