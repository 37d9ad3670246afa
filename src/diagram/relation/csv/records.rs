//! Cuts the text of a table into records and fields.
//!
//! The `csv` crate would take a quote that is never closed for a field that runs to the end of the
//! file, and a quote after a space for text. Both give a wrong table without a word.

use std::borrow::Cow;

use super::dialect::Dialect;

/// Something wrong on a line of a table.
#[derive(Debug)]
pub(super) struct Fault {
    pub line: usize,
    pub message: String,
}

#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    dialect: Dialect,
    /// The line, from 1, on which `rest` starts.
    line: usize,
}

impl<'a> Records<'a> {
    /// `text` has `\n` for each line end.
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self {
            rest: text,
            dialect,
            line: 1,
        }
    }

    /// Puts the next record that is not blank into `fields`, and returns its line. At the end there
    /// is none, and `fields` is empty.
    pub fn read(&mut self, fields: &mut Vec<Cow<'a, str>>) -> Result<usize, Fault> {
        while !self.rest.is_empty() {
            let line = self.line;
            fields.clear();
            loop {
                fields.push(self.field()?);
                if !self.take_separator() {
                    break;
                }
            }
            if fields.iter().any(|field| !field.is_empty()) {
                return Ok(line);
            }
        }
        fields.clear();
        Ok(self.line)
    }

    /// Takes what ends a field, and says whether the record goes on.
    #[inline]
    fn take_separator(&mut self) -> bool {
        let Some(&end) = self.rest.as_bytes().first() else {
            return false;
        };
        self.rest = &self.rest[1..];
        self.line += usize::from(end == b'\n');
        end != b'\n'
    }

    /// A field without the blanks and the quotes around it.
    #[inline]
    fn field(&mut self) -> Result<Cow<'a, str>, Fault> {
        if self.dialect.separator == b' ' {
            self.rest = self.rest.trim_start_matches(' ');
        }
        let whole = self.rest;
        let text = self.up_to_separator();
        if text.as_bytes().first() != Some(&self.dialect.quote) {
            return Ok(text.into());
        }
        self.rest = &whole.trim_start_matches(is_blank)[1..];
        self.quoted_field()
    }

    #[inline]
    fn up_to_separator(&mut self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let end = bytes
            .iter()
            .position(|&byte| byte == self.dialect.separator || byte == b'\n');
        let (text, rest) = self.rest.split_at(end.unwrap_or(bytes.len()));
        self.rest = rest;
        trimmed(text)
    }

    /// The rest of a field whose opening quote has been taken. Within it, two quotes stand for one.
    fn quoted_field(&mut self) -> Result<Cow<'a, str>, Fault> {
        let quote = char::from(self.dialect.quote);
        let first_line = self.line;
        let mut content = Cow::Borrowed("");
        loop {
            let Some((piece, rest)) = self.rest.split_once(quote) else {
                return Err(unclosed(first_line, quote));
            };
            self.line += piece.bytes().filter(|&byte| byte == b'\n').count();
            self.rest = rest;
            content += piece;
            let Some(rest) = rest.strip_prefix(quote) else {
                break;
            };
            self.rest = rest;
            content.to_mut().push(quote);
        }
        if !self.up_to_separator().is_empty() {
            return Err(unclosed(first_line, quote));
        }
        Ok(match content {
            Cow::Borrowed(text) => trimmed(text).into(),
            Cow::Owned(text) => trimmed(&text).to_owned().into(),
        })
    }
}

fn unclosed(line: usize, quote: char) -> Fault {
    let message = format!(
        "a field opens with {quote} and does not end with one; close it, and double each {quote} \
         within it"
    );
    Fault { line, message }
}

#[inline]
fn trimmed(text: &str) -> &str {
    let bytes = text.as_bytes();
    let has_plain_ends = bytes.first().is_some_and(u8::is_ascii_graphic)
        && bytes.last().is_some_and(u8::is_ascii_graphic);
    if has_plain_ends {
        text
    } else {
        text.trim_matches(is_blank)
    }
}

/// White space, and the invisible characters that come with copied text.
fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}
