//! The tokenizer for MiniZinc and FlatZinc. Tokens are spans of the text, so nothing is lost: white space and comments
//! are what lies between them.

use std::ops::Range;

/// The deepest nesting of brackets that is read.
pub(crate) const MAX_NESTING: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// An identifier or a keyword.
    Word,
    /// An identifier in single quotes.
    Quoted,
    Int,
    Float,
    /// A string, or a piece of one between interpolations.
    Text,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The number of brackets around it. A bracket is outside its own pair.
    pub depth: u16,
}

impl Token {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A fault at a byte of the text.
#[derive(Debug)]
pub(crate) struct Fault {
    pub at: usize,
    pub message: String,
}

impl Fault {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
        }
    }
}

/// The line, from 1, that byte `at` of `text` is on.
pub(crate) fn line_of(text: &str, at: usize) -> usize {
    text.as_bytes()[..at.min(text.len())]
        .iter()
        .filter(|&&byte| byte == b'\n')
        .count()
        + 1
}

/// The tokens of a text of less than 4 GiB, up to its first fault.
pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The open brackets, each with where it stands. An interpolation is `"`.
    open: Vec<(u8, usize)>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            open: Vec::new(),
        }
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.text
            .as_bytes()
            .get(self.at + ahead)
            .copied()
            .unwrap_or(b' ')
    }

    fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.find(|c| !accept(c)).unwrap_or(rest.len());
    }

    fn skip_trivia(&mut self) -> Result<(), Fault> {
        loop {
            self.skip_while(|c| c.is_ascii_whitespace());
            match (self.byte(0), self.byte(1)) {
                (b'%', _) => self.skip_while(|c| c != '\n'),
                (b'/', b'*') => {
                    let unclosed = || Fault::new(self.at, "this comment is never closed; add `*/`");
                    self.at += self.text[self.at + 2..].find("*/").ok_or_else(unclosed)? + 4;
                }
                _ => return Ok(()),
            }
        }
    }

    fn push(&mut self, bracket: u8, at: usize) -> Result<(), Fault> {
        self.open.push((bracket, at));
        if self.open.len() > MAX_NESTING {
            return Err(Fault::new(
                at,
                format!("brackets are nested more than {MAX_NESTING} deep; name some of the parts"),
            ));
        }
        Ok(())
    }

    /// Reads on from a string's opening quote, or from the end of an interpolation.
    fn text(&mut self, start: usize) -> Result<Kind, Fault> {
        loop {
            self.skip_while(|c| !matches!(c, '"' | '\\' | '\n'));
            match (self.byte(0), self.byte(1)) {
                (b'"', _) => self.at += 1,
                (b'\\', b'(') => {
                    self.push(b'"', start)?;
                    self.at += 2;
                }
                (b'\\', escaped) => {
                    self.at += if matches!(escaped, b'"' | b'\\') {
                        2
                    } else {
                        1
                    };
                    continue;
                }
                _ => {
                    return Err(Fault::new(
                        start,
                        "this string does not end on its line; add the closing `\"`",
                    ));
                }
            }
            return Ok(Kind::Text);
        }
    }

    fn number(&mut self) -> Kind {
        if self.byte(0) == b'0'
            && matches!(self.byte(1), b'x' | b'X' | b'o' | b'b')
            && self.byte(2).is_ascii_hexdigit()
        {
            self.at += 2;
            self.skip_while(|c| c.is_ascii_hexdigit());
            return Kind::Int;
        }
        self.skip_while(|c| c.is_ascii_digit());
        let digits_end = self.at;
        if self.byte(0) == b'.' && self.byte(1).is_ascii_digit() {
            self.at += 1;
            self.skip_while(|c| c.is_ascii_digit());
        }
        let sign = usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(1 + sign).is_ascii_digit() {
            self.at += 1 + sign;
            self.skip_while(|c| c.is_ascii_digit());
        }
        if self.at == digits_end {
            Kind::Int
        } else {
            Kind::Float
        }
    }

    fn close(&mut self, bracket: char, start: usize) -> Result<(), Fault> {
        match (self.open.pop(), bracket) {
            (Some((b'(' | b'"', _)), ')') | (Some((b'[', _)), ']') | (Some((b'{', _)), '}') => {
                Ok(())
            }
            (Some((_, at)), _) => {
                let line = line_of(self.text, at);
                Err(Fault::new(
                    start,
                    format!(
                        "`{bracket}` does not match the bracket opened on line {line}; check the pairs"
                    ),
                ))
            }
            (None, _) => Err(Fault::new(
                start,
                format!("`{bracket}` closes nothing; remove it, or add its partner"),
            )),
        }
    }

    fn token(&mut self) -> Result<Option<Token>, Fault> {
        self.skip_trivia()?;
        let (start, mut depth) = (self.at, self.open.len());
        let Some(first) = self.text[start..].chars().next() else {
            return self.open.last().map_or(Ok(None), |open| {
                Err(Fault::new(
                    open.1,
                    "this bracket is never closed; add its partner",
                ))
            });
        };
        if !first.is_ascii_digit() {
            self.at += first.len_utf8();
        }
        let kind = match first {
            '0'..='9' => self.number(),
            '"' => self.text(start)?,
            '\'' => {
                self.skip_while(|c| c != '\'' && c != '\n');
                if self.byte(0) != b'\'' {
                    return Err(Fault::new(
                        start,
                        "this quoted name does not end on its line; add the closing `'`",
                    ));
                }
                self.at += 1;
                Kind::Quoted
            }
            '(' | '[' | '{' => self.push(first as u8, start).map(|()| Kind::Symbol)?,
            ')' | ']' | '}' => {
                let resumes_string = matches!(self.open.last(), Some((b'"', _)));
                self.close(first, start)?;
                // The pieces of a string stay inside it, so that no `;` or `,` of an interpolation is at the top.
                depth -= 1;
                if resumes_string {
                    self.text(start)?
                } else {
                    Kind::Symbol
                }
            }
            _ if first.is_alphabetic() || first == '_' || first == '$' => {
                self.skip_while(|c| c.is_alphanumeric() || c == '_' || c == '$');
                Kind::Word
            }
            _ => {
                let pairs = ["::", "..", "==", "<=", ">=", "!=", "++"];
                self.at += usize::from(
                    pairs
                        .iter()
                        .any(|pair| self.text[start..].starts_with(pair)),
                );
                Kind::Symbol
            }
        };
        Ok(Some(Token {
            kind,
            start: start as u32,
            end: self.at as u32,
            depth: depth as u16,
        }))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Token, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let token = self.token();
        if token.is_err() {
            self.at = self.text.len();
            self.open.clear();
        }
        token.transpose()
    }
}

/// The content of a string token without interpolation.
pub(crate) fn unquote(literal: &str) -> String {
    let inner = literal
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(literal);
    let (mut content, mut chars) = (String::new(), inner.chars());
    while let Some(c) = chars.next() {
        content.push(match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some('n')) => '\n',
            (_, Some('t')) => '\t',
            (plain, escaped) => escaped.unwrap_or(plain),
        });
    }
    content
}

/// A string literal whose content is `text`.
pub(crate) fn quote(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\t', "\\t");
    format!("\"{}\"", escaped.replace('\r', "\\x0d"))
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
