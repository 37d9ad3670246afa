//! Cuts the text of a JSON object into its keys and values.
//!
//! MiniZinc takes more than JSON allows, such as a comma at the end of a list. So only strings,
//! brackets and the outermost object are checked here.

use std::path::Path;

use crate::base::error::{Error, Result};
use crate::minizinc::source::token::{Fault, line_of};

/// The characters that are tokens by themselves.
const PUNCTUATION: [char; 6] = ['{', '}', '[', ']', ',', ':'];

/// A key of the outermost object.
pub(crate) struct Entry<'a> {
    pub key: String,
    /// The key as it stands in the text, with its quotes.
    pub spelled_key: &'a str,
    /// The line of the key.
    pub line: usize,
    /// The tokens of its value: strings with their quotes, punctuation, and other words. There is
    /// at least one, and the brackets pair up.
    pub value: Vec<&'a str>,
}

impl Entry<'_> {
    /// The value, if it is JSON but for commas at the ends of lists.
    pub fn strict_value(&self) -> serde_json::Result<serde_json::Value> {
        let mut text = String::new();
        for (index, &token) in self.value.iter().enumerate() {
            if token != "," || self.value.get(index + 1) != Some(&"]") {
                text += token;
                text.push(' ');
            }
        }
        serde_json::from_str(&text)
    }
}

/// The entries of `text`, which is the content of `path`.
pub(crate) fn read<'a>(path: &Path, text: &'a str) -> Result<Vec<Entry<'a>>> {
    let mut reader = Reader {
        text,
        at: 0,
        line: 1,
    };
    reader.object().map_err(|Fault { at, message, .. }| {
        let message = format!("{message}; JSON data is one object, such as {{\"n\": 3}}");
        Error::at(path, line_of(text, at), message)
    })
}

struct Reader<'a> {
    text: &'a str,
    /// The next byte to read.
    at: usize,
    /// The line that it is on.
    line: usize,
}

impl<'a> Reader<'a> {
    fn object(&mut self) -> Result<Vec<Entry<'a>>, Fault> {
        self.expect("{")?;
        let mut entries = Vec::new();
        while self.peek()? != "}" {
            if !entries.is_empty() {
                self.expect(",")?;
            }
            entries.push(self.entry()?);
        }
        self.expect("}")?;
        self.expect("")?;
        Ok(entries)
    }

    fn entry(&mut self) -> Result<Entry<'a>, Fault> {
        let spelled_key = self.peek()?;
        if !spelled_key.starts_with('"') {
            return Err(self.unexpected("a key in double quotes", spelled_key));
        }
        let line = self.line;
        self.advance(spelled_key.len());
        self.expect(":")?;
        let as_it_stands = &spelled_key[1..spelled_key.len() - 1];
        Ok(Entry {
            key: serde_json::from_str(spelled_key).unwrap_or_else(|_| as_it_stands.to_owned()),
            spelled_key,
            line,
            value: self.value()?,
        })
    }

    fn value(&mut self) -> Result<Vec<&'a str>, Fault> {
        let mut tokens = Vec::new();
        let mut closers = Vec::new();
        while tokens.is_empty() || !closers.is_empty() {
            let token = self.peek()?;
            match (token, closers.last()) {
                ("[", _) => closers.push("]"),
                ("{", _) => closers.push("}"),
                ("]" | "}", Some(&closer)) if token == closer => _ = closers.pop(),
                ("]" | "}" | "", Some(closer)) => {
                    return Err(self.unexpected(&format!("`{closer}`"), token));
                }
                ("]" | "}" | "" | "," | ":", None) => return Err(self.unexpected("a value", token)),
                _ => {}
            }
            self.advance(token.len());
            tokens.push(token);
        }
        Ok(tokens)
    }

    /// Reads `wanted`, which is empty for the end of the text.
    fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        let token = self.peek()?;
        if token != wanted {
            return Err(self.unexpected(&described(wanted), token));
        }
        self.advance(token.len());
        Ok(())
    }

    fn unexpected(&self, wanted: &str, found: &str) -> Fault {
        let message = format!("expected {wanted}, but found {}", described(found));
        Fault::new(self.at, message)
    }

    fn advance(&mut self, bytes: usize) {
        self.line += self.text[self.at..][..bytes].matches('\n').count();
        self.at += bytes;
    }

    /// Skips white space, and returns the token after it, which is empty at the end.
    fn peek(&mut self) -> Result<&'a str, Fault> {
        let before = &self.text[self.at..];
        let rest = before.trim_ascii_start();
        self.advance(before.len() - rest.len());
        let length = if rest.starts_with('"') {
            string_length(rest).ok_or_else(|| Fault::new(self.at, "this string never ends"))?
        } else if rest.starts_with(PUNCTUATION) {
            1
        } else {
            rest.find(|c: char| c.is_ascii_whitespace() || c == '"' || PUNCTUATION.contains(&c))
                .unwrap_or(rest.len())
        };
        Ok(&rest[..length])
    }
}

/// The length of the string that `text` starts with, with both quotes.
fn string_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        match text.as_bytes().get(at)? {
            b'"' => return Some(at + 1),
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// A token for a message.
fn described(token: &str) -> String {
    const SHOWN: usize = 30;
    match token {
        "" => "the end of the file".to_owned(),
        _ => format!("`{}`", token.chars().take(SHOWN).collect::<String>()),
    }
}
