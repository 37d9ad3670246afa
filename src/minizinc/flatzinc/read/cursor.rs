//! The reader's place in the text, with one token of lookahead.

use super::Result;
use crate::minizinc::flatzinc::layout::Span;
use crate::minizinc::source::token::{Fault, Kind, Lexer, Token};

pub(in crate::minizinc::flatzinc) struct Cursor<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// The first token that has not been taken, or `None` at the end.
    next: Option<Token>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut lexer = Lexer::new(text);
        let next = lexer.next().transpose()?;
        Ok(Self { text, lexer, next })
    }

    pub fn is_at_end(&self) -> bool {
        self.next.is_none()
    }

    pub fn is_at_name(&self) -> bool {
        matches!(self.kind(), Some(Kind::Word | Kind::Quoted))
    }

    /// The number of brackets around the next token.
    pub fn depth(&self) -> u16 {
        self.next.map_or(0, |token| token.depth)
    }

    /// The bytes of the next token, of which there are none at the end.
    pub fn span(&self) -> Span {
        let length = self.text.len() as u32;
        Span {
            start: self.next.map_or(length, |token| token.span().start as u32),
            end: self.next.map_or(length, |token| token.span().end as u32),
        }
    }

    /// Where the next token starts.
    pub fn offset(&self) -> u32 {
        self.span().start
    }

    /// The kind of the next token.
    pub fn kind(&self) -> Option<Kind> {
        self.next.map(|token| token.kind)
    }

    /// The text of the next token, which is empty at the end.
    pub fn peek(&self) -> &'a str {
        self.next.map_or("", |token| &self.text[token.span()])
    }

    /// Takes the next token, and returns its text.
    pub fn advance(&mut self) -> Result<&'a str> {
        let word = self.peek();
        self.next = self.lexer.next().transpose()?;
        Ok(word)
    }

    /// Takes the next token if it is `word`, and says whether it was.
    pub fn eat(&mut self, word: &str) -> Result<bool> {
        let is_next = self.peek() == word;
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    pub fn expect(&mut self, word: &str) -> Result<()> {
        if !self.eat(word)? {
            return Err(self.expected(&format!("`{word}`")));
        }
        Ok(())
    }

    /// Takes all up to the semicolon that ends the item.
    pub fn skip_item(&mut self) -> Result<()> {
        while !self.is_at_end() && self.peek() != ";" {
            self.advance()?;
        }
        Ok(())
    }

    pub fn name(&mut self) -> Result<&'a str> {
        if !self.is_at_name() {
            return Err(self.expected("a name"));
        }
        self.advance()
    }

    /// The fault that the next token is not what is `wanted`.
    pub fn expected(&self, wanted: &str) -> Fault {
        let at = self
            .next
            .map_or(self.text.len(), |token| token.span().start);
        let found = match self.next {
            Some(_) => format!("`{}`", self.peek()),
            None => "the end".to_owned(),
        };
        Fault::new(
            at,
            format!("expected {wanted}, found {found}; write FlatZinc with `minizinc -c`"),
        )
    }
}
