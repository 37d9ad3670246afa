//! Cuts a text into tokens, and checks that its brackets pair up.

use super::{Fault, Kind, Token, comment_opener, line_of};
use crate::base::error::ErrorKind;

/// The deepest nesting of brackets that is read.
const MAX_NESTING: usize = 1000;
/// The symbols of two characters that a reader of tokens has to tell from their halves.
const PAIRS: [&str; 7] = ["::", "..", "==", "<=", ">=", "!=", "++"];

/// The tokens of a text of less than 4 GiB, up to its first fault.
pub(crate) struct Lexer<'a> {
    text: &'a str,
    /// The next byte to read.
    at: usize,
    open: Vec<Open>,
}

/// A bracket that is not closed yet.
struct Open {
    at: usize,
    closer: char,
    /// Whether it is the `\(` of an interpolation, after whose `)` the string goes on.
    is_in_string: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        debug_assert!(u32::try_from(text.len()).is_ok());
        Self {
            text,
            at: 0,
            open: Vec::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The byte that is `ahead` of the next one. Past the end there are spaces.
    fn byte(&self, ahead: usize) -> u8 {
        let bytes = self.text.as_bytes();
        bytes.get(self.at + ahead).copied().unwrap_or(b' ')
    }

    fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        let rest = self.rest();
        self.at += rest.find(|c| !accept(c)).unwrap_or(rest.len());
    }

    fn skip_space_and_comments(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_while(|c| c.is_ascii_whitespace());
            if self.byte(0) == b'%' {
                self.skip_while(|c| c != '\n');
            } else if let Some(opener) = comment_opener(self.rest()) {
                let Some(length) = self.rest()[opener.len()..].find("*/") else {
                    return Err(Fault::new(
                        self.at,
                        "this comment is never closed; add `*/`",
                    ));
                };
                self.at += opener.len() + length + "*/".len();
            } else {
                return Ok(());
            }
        }
    }

    /// Reads the token that starts with `first`.
    fn token(&mut self, first: char) -> Result<Token, Fault> {
        let start = self.at;
        let mut depth = self.open.len();
        let kind = match first {
            '0'..='9' => self.number(),
            '"' => self.string()?,
            '\'' => self.quoted_name()?,
            '(' => self.open_bracket(')')?,
            '[' => self.open_bracket(']')?,
            '{' => self.open_bracket('}')?,
            ')' | ']' | '}' => {
                let kind = self.close_bracket(first)?;
                depth -= 1;
                kind
            }
            _ if first.is_alphabetic() || first == '_' || first == '$' => {
                self.skip_while(|c| c.is_alphanumeric() || c == '_' || c == '$');
                Kind::Word
            }
            _ => {
                let pair = PAIRS.iter().find(|pair| self.rest().starts_with(**pair));
                self.at += pair.map_or(first.len_utf8(), |pair| pair.len());
                Kind::Symbol
            }
        };
        Ok(Token {
            kind,
            start: start as u32,
            end: self.at as u32,
            depth: depth as u16,
        })
    }

    fn number(&mut self) -> Kind {
        let has_base = self.byte(0) == b'0' && matches!(self.byte(1), b'x' | b'X' | b'o' | b'b');
        if has_base && self.byte(2).is_ascii_hexdigit() {
            self.at += 2;
            self.skip_while(|c| c.is_ascii_hexdigit());
            return Kind::Int;
        }
        let mut kind = Kind::Int;
        self.skip_while(|c| c.is_ascii_digit());
        if self.byte(0) == b'.' && self.byte(1).is_ascii_digit() {
            kind = Kind::Float;
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
        }
        let sign = usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(1 + sign).is_ascii_digit() {
            kind = Kind::Float;
            self.at += 1 + sign;
            self.skip_while(|c| c.is_ascii_digit());
        }
        kind
    }

    /// Reads a piece of a string. It starts with the opening quote or the `)` of an interpolation,
    /// and ends with the closing quote or the `\(` of the next interpolation.
    fn string(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        self.at += 1;
        loop {
            self.skip_while(|c| !matches!(c, '"' | '\\' | '\n'));
            match [self.byte(0), self.byte(1)] {
                [b'"', _] => {
                    self.at += 1;
                    return Ok(Kind::Text);
                }
                [b'\\', b'('] => {
                    self.at += 2;
                    self.push(Open {
                        at: start,
                        closer: ')',
                        is_in_string: true,
                    })?;
                    return Ok(Kind::Text);
                }
                [b'\\', b'"' | b'\\'] => self.at += 2,
                [b'\\', _] => self.at += 1,
                _ => {
                    let message = "this string does not end on its line; add the closing `\"`";
                    return Err(Fault::new(start, message));
                }
            }
        }
    }

    fn quoted_name(&mut self) -> Result<Kind, Fault> {
        let start = self.at;
        self.at += 1;
        self.skip_while(|c| c != '\'' && c != '\n');
        if self.byte(0) != b'\'' {
            let message = "this quoted name does not end on its line; add the closing `'`";
            return Err(Fault::new(start, message));
        }
        self.at += 1;
        Ok(Kind::Quoted)
    }

    fn open_bracket(&mut self, closer: char) -> Result<Kind, Fault> {
        self.push(Open {
            at: self.at,
            closer,
            is_in_string: false,
        })?;
        self.at += 1;
        Ok(Kind::Symbol)
    }

    fn push(&mut self, open: Open) -> Result<(), Fault> {
        if self.open.len() == MAX_NESTING {
            return Err(Fault {
                at: open.at,
                message: format!(
                    "brackets are nested more than {MAX_NESTING} deep; name some of the parts"
                ),
                kind: ErrorKind::Limit,
            });
        }
        self.open.push(open);
        Ok(())
    }

    fn close_bracket(&mut self, bracket: char) -> Result<Kind, Fault> {
        let Some(open) = self.open.pop() else {
            let message = format!("`{bracket}` closes nothing; remove it, or add its partner");
            return Err(Fault::new(self.at, message));
        };
        if open.closer != bracket {
            let line = line_of(self.text, open.at);
            let message = format!(
                "`{bracket}` does not match the bracket opened on line {line}; check the pairs"
            );
            return Err(Fault::new(self.at, message));
        }
        if open.is_in_string {
            return self.string();
        }
        self.at += 1;
        Ok(Kind::Symbol)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let skipped = self.skip_space_and_comments();
        let token = match (skipped, self.rest().chars().next()) {
            (Err(fault), _) => Err(fault),
            (Ok(()), Some(first)) => self.token(first),
            (Ok(()), None) => {
                let message = "this bracket is never closed; add its partner";
                Err(Fault::new(self.open.last()?.at, message))
            }
        };
        if token.is_err() {
            self.at = self.text.len();
            self.open.clear();
        }
        Some(token)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<(&str, u16)> {
        Lexer::new(text)
            .map(|token| {
                token
                    .map(|token| (&text[token.span()], token.depth))
                    .unwrap()
            })
            .collect()
    }

    #[test]
    fn interpolations_nest_and_comments_vanish() {
        let found = words("x /* ; */ \"a\\\";\\(f(\"%\"))b\" % ;\n'q;' 1..2.5e-3");
        let expected = [
            ("x", 0),
            ("\"a\\\";\\(", 0),
            ("f", 1),
            ("(", 1),
            ("\"%\"", 2),
            (")", 1),
            (")b\"", 0),
            ("'q;'", 0),
            ("1", 0),
            ("..", 0),
            ("2.5e-3", 0),
        ];
        assert_eq!(found, expected);
    }

    #[test]
    fn faults_point_at_their_cause() {
        let deep = "(".repeat(MAX_NESTING + 1);
        for (text, at) in [
            ("a /* b", 2),
            ("x = \"a\n\"", 4),
            ("f(a]", 3),
            ("a)", 1),
            ("[(a)", 0),
            ("\"\\", 0),
            (&deep, MAX_NESTING),
        ] {
            assert_eq!(
                Lexer::new(text).find_map(Result::err).map(|fault| fault.at),
                Some(at),
                "{text}"
            );
        }
    }
}
