//! Finds the membership tests that have an operand that may be undefined.

use std::ops::Range;

use crate::minizinc::source::File;
use crate::minizinc::source::token::Kind;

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

/// An `in`, a `subset` or a `superset`.
pub(super) struct Suspect {
    /// The operator as a word.
    pub name: &'static str,
    /// The operator's token.
    pub operator: usize,
    /// The operator with both operands.
    pub tokens: Range<usize>,
}

/// The side of an operator that an operand is on.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Left,
    Right,
}

/// Whose function a call of `sum` may be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sum {
    /// The library's, which is defined for every array.
    Standard,
    Overloaded,
}

/// The suspect tests among `tokens`.
pub(super) fn suspects(
    file: &File,
    tokens: Range<usize>,
    sum: Sum,
) -> impl Iterator<Item = Suspect> {
    tokens.filter_map(move |token| suspect_at(file, token, sum))
}

fn suspect_at(file: &File, operator: usize, sum: Sum) -> Option<Suspect> {
    let name = match file.word(operator) {
        "in" | "∈" => "in",
        "subset" | "⊆" => "subset",
        "superset" | "⊇" => "superset",
        _ => return None,
    };
    let start = operator - operand_length(file, operator, Side::Left);
    let end = operator + 1 + operand_length(file, operator, Side::Right);
    let has_operands = start < operator && operator + 1 < end;
    let is_let = (start > 0 && file.word(start - 1) == "let") || file.word(end) == "let";
    // Only the left of an `in` counts. A generator has just a name there.
    let mut doubtful = start..if name == "in" { operator } else { end };
    let is_suspect = doubtful.any(|token| may_be_undefined(file, token, sum));
    (is_suspect && has_operands && !is_let).then_some(Suspect {
        name,
        operator,
        tokens: start..end,
    })
}

/// How many tokens the operand on one side of `operator` has.
pub(crate) fn operand_length(file: &File, operator: usize, side: Side) -> usize {
    let (room, enter, leave) = match side {
        Side::Left => (operator, "endif", "if"),
        Side::Right => (file.tokens.len() - operator - 1, "if", "endif"),
    };
    let depth = file.tokens[operator].depth;
    let mut open_conditionals = 0;
    for length in 0..room {
        let token = match side {
            Side::Left => operator - 1 - length,
            Side::Right => operator + 1 + length,
        };
        let own_depth = file.tokens[token].depth;
        if own_depth > depth {
            continue;
        } else if own_depth < depth {
            return length;
        }
        open_conditionals += usize::from(file.word(token) == enter);
        if open_conditionals > 0 {
            open_conditionals -= usize::from(file.word(token) == leave);
        } else if !binds_tighter(file, token) {
            return length;
        }
    }
    room
}

fn binds_tighter(file: &File, token: usize) -> bool {
    let word = file.word(token);
    let Range { start, end } = file.tokens[token].span();
    match file.tokens[token].kind {
        Kind::Symbol if word == "<" => {
            file.text[..start].ends_with("..") || file.text[end..].starts_with("..")
        }
        Kind::Symbol => {
            let is_in_connective = CONNECTIVES.iter().any(|pair| {
                file.text[..end].ends_with(pair) || file.text[start..].starts_with(pair)
            });
            TIGHT.contains(&word) && !is_in_connective
        }
        Kind::Text => false,
        _ => !LOOSE.contains(&word),
    }
}

fn is_sum_of_a_name(file: &File, token: usize) -> bool {
    file.word(token) == "sum"
        && file.word(token + 1) == "("
        && file.name(token + 2).is_some()
        && file.word(token + 3) == ")"
}

fn may_be_undefined(file: &File, token: usize, sum: Sum) -> bool {
    if sum == Sum::Standard && is_sum_of_a_name(file, token) {
        return false;
    }
    let is_call = file.name(token).is_some() && file.word(token + 1) == "(";
    is_call || ["div", "mod", "^", "[", "`", "let"].contains(&file.word(token))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suspect_test_is_found_with_its_whole_operands() {
        let cases: [(&str, &[&str]); 11] = [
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
            ("sum(p) + 1 in s", &[]),
            ("sum(p[a..b]) in s", &["sum(p[a..b]) in s"]),
        ];
        for (source, expected) in cases {
            let file = File::generated(source.into());
            let found = suspects(&file, 0..file.tokens.len(), Sum::Standard)
                .map(|test| &source[file.span(test.tokens)]);
            assert_eq!(found.collect::<Vec<_>>(), expected);
        }
    }
}
