//! Tells the names that an expression takes from outside from those that it binds itself.
//!
//! In `[show(x) | x in row]` the variable `row` is used, and a top-level `x` is not.

use std::ops::Range;

use crate::minizinc::source::File;

/// A name that is bound within some tokens.
struct Binding {
    /// The token that introduces it.
    token: usize,
    scopes: Vec<Range<usize>>,
}

/// The names among `tokens` that no generator or `let` there binds, and that are no field's.
pub(super) fn free_names(file: &File, tokens: Range<usize>) -> Vec<usize> {
    let mut bindings = Vec::new();
    for token in tokens.clone() {
        match file.word(token) {
            "[" | "{" => bindings.extend(comprehension(file, token)),
            "(" => bindings.extend(generator_call(file, token)),
            "let" => bindings.extend(let_expression(file, token, tokens.end)),
            _ => {}
        }
    }
    tokens
        .filter(|&token| file.name(token).is_some() && !is_field(file, token))
        .filter(|&token| !bindings.iter().any(|binding| binding.hides(file, token)))
        .collect()
}

impl Binding {
    /// A local name hides no function.
    fn hides(&self, file: &File, token: usize) -> bool {
        let is_in_scope = self.scopes.iter().any(|scope| scope.contains(&token));
        let is_same = file.name(token) == file.name(self.token) && file.word(token + 1) != "(";
        token == self.token || (is_in_scope && is_same)
    }
}

/// Whether the name selects a record's field, as in `r.x`, or labels one, as in `(x: 1)`.
fn is_field(file: &File, token: usize) -> bool {
    let depth = file.tokens[token].depth;
    let mut earlier = (0..token).rev();
    file.word(token - 1) == "."
        || file.word(token + 1) == ":"
            && earlier
                .find(|&open| file.tokens[open].depth < depth)
                .is_some_and(|open| file.word(open) == "(")
}

/// The bindings of `[head | generators]`, if that is what the bracket at `open` starts.
fn comprehension(file: &File, open: usize) -> Vec<Binding> {
    let close = file.partner(open);
    match file.find(open + 1..close, "|") {
        // With nothing before the bar, it is a matrix.
        Some(bar) if bar > open + 1 => generators(file, bar + 1..close, open + 1..bar),
        _ => Vec::new(),
    }
}

/// The bindings of `f(generators)(body)`, if that is what the bracket at `open` starts.
fn generator_call(file: &File, open: usize) -> Vec<Binding> {
    let close = file.partner(open);
    if file.name(open - 1).is_none() || file.word(close + 1) != "(" {
        return Vec::new();
    }
    generators(file, open + 1..close, close + 1..file.partner(close + 1))
}

/// The bindings of a list such as `i, j in S where i < j, k = i + j`. Each holds in `body`, in its
/// own condition, and in the later generators.
fn generators(file: &File, list: Range<usize>, body: Range<usize>) -> Vec<Binding> {
    let mut bindings = Vec::new();
    let mut names = Vec::new();
    for part in file.split(list.clone(), ",") {
        let pattern_end = match file.word(part.start) {
            "(" => file.partner(part.start) + 1,
            _ => part.start + 1,
        };
        names.extend((part.start..pattern_end).filter(|&token| file.name(token).is_some()));
        if pattern_end == part.end {
            continue;
        }
        let start = file.find(part.clone(), "where").unwrap_or(part.end);
        bindings.extend(names.drain(..).map(|token| Binding {
            token,
            scopes: vec![start..list.end, body.clone()],
        }));
    }
    bindings
}

/// The bindings of the `let` at `keyword`. Each holds from the end of its declaration on.
fn let_expression(file: &File, keyword: usize, limit: usize) -> Vec<Binding> {
    let open = keyword + 1;
    if file.word(open) != "{" {
        return Vec::new();
    }
    let close = file.partner(open);
    let end = end_of_expression(file, close + 1..limit);
    let mut bindings = Vec::new();
    for items in file.split(open + 1..close, ";") {
        for item in file.split(items, ",") {
            if let Some(colon) = file.find(item.clone(), ":") {
                bindings.push(Binding {
                    token: colon + 1,
                    scopes: Vec::from_iter(Some(item.end..end)),
                });
            }
        }
    }
    bindings
}

/// The token after the longest expression that `tokens` start with.
fn end_of_expression(file: &File, tokens: Range<usize>) -> usize {
    let Some(first) = file.tokens.get(tokens.start) else {
        return tokens.end;
    };
    let mut open_ifs = 0;
    for token in tokens.clone() {
        let depth = file.tokens[token].depth;
        match file.word(token) {
            _ if depth > first.depth => {}
            _ if depth < first.depth => return token,
            "if" => open_ifs += 1,
            "endif" if open_ifs > 0 => open_ifs -= 1,
            "then" | "elseif" | "else" | "endif" if open_ifs == 0 => return token,
            "," | ";" | "|" | "where" => return token,
            _ => {}
        }
    }
    tokens.end
}
