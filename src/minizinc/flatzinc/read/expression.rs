//! Expressions: literals, names and arrays of them.

use super::{Reader, Result};
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::{Expr, Float};
use crate::minizinc::source::token::{Kind, unquote};

/// The prefixes of integers that are not decimal, each with its radix.
const RADIX_PREFIXES: [(&str, u32); 4] = [("0x", 16), ("0X", 16), ("0o", 8), ("0b", 2)];

#[derive(Clone, Copy)]
enum Number {
    /// An integer, with `±INF` for any that is too large.
    Int(i64),
    Float(f64),
}

impl Number {
    /// Its value, if it is an integer that is not too large.
    fn exact(self) -> Option<i64> {
        match self {
            Self::Int(value) if value.abs() < INF => Some(value),
            _ => None,
        }
    }
}

impl<'a> Reader<'a> {
    /// Elements with commas between them, up to and with the bracket `close`.
    pub(super) fn list<T>(
        &mut self,
        close: &str,
        element: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.cursor.eat(close)? {
            items.push(element(self)?);
            if self.cursor.peek() != close {
                self.cursor.expect(",")?;
            }
        }
        Ok(items)
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        if self.cursor.eat("[")? {
            let items = self.list("]", Self::scalar)?;
            return Ok(Expr::Array(items.into()));
        }
        self.scalar()
    }

    /// Any expression but the literal of an array.
    pub(super) fn scalar(&mut self) -> Result<Expr> {
        let mut value = self.operand()?;
        while self.cursor.eat("union")? {
            value = match (value, self.operand()?) {
                (Expr::Set(left), Expr::Set(right)) => Expr::Set(left.union(right.ranges()).into()),
                _ => Expr::Other,
            };
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<Expr> {
        if self.cursor.kind() == Some(Kind::Text) {
            let text = unquote(self.cursor.advance()?);
            return Ok(Expr::Text(text.into()));
        }
        match self.cursor.peek() {
            "true" | "false" => {
                let is_true = self.cursor.advance()? == "true";
                Ok(Expr::Int(is_true.into()))
            }
            "{" => self.set_literal(),
            name if self.cursor.is_at_name() && name != "infinity" => self.reference(name),
            _ => self.number_or_range(),
        }
    }

    fn set_literal(&mut self) -> Result<Expr> {
        self.cursor.expect("{")?;
        let members = self.list("}", Self::number)?;
        let set: Option<Ranges> = members.into_iter().map(Number::exact).collect();
        Ok(set.map_or(Expr::Other, |set| Expr::Set(set.into())))
    }

    fn number_or_range(&mut self) -> Result<Expr> {
        let first = self.number()?;
        if !self.cursor.eat("..")? {
            return Ok(match first {
                Number::Float(value) => Expr::Float(Float::new(value)),
                integer => integer.exact().map_or(Expr::Other, Expr::Int),
            });
        }
        let last = self.number()?;
        Ok(match (first, last) {
            (Number::Int(lo), Number::Int(hi)) if lo < INF && hi > -INF => {
                Expr::Set(Ranges::range(lo, hi).into())
            }
            (Number::Float(lo), Number::Float(hi)) => Expr::Floats(Float::new(lo), Float::new(hi)),
            _ => Expr::Other,
        })
    }

    /// What `name` or `name[index]` stands for.
    fn reference(&mut self, name: &'a str) -> Result<Expr> {
        let Some(value) = self.names.get(name).cloned() else {
            return Err(self.cursor.expected("a name that is declared above"));
        };
        self.cursor.advance()?;
        if !self.cursor.eat("[")? {
            return Ok(value);
        }
        // An array that is indexed has to stay whole.
        self.pin_name(name);
        let item = self
            .number()?
            .exact()
            .and_then(|index| usize::try_from(index - 1).ok())
            .and_then(|position| value.items().get(position));
        let Some(item) = item else {
            return Err(self.cursor.expected("an index within the array"));
        };
        self.cursor.expect("]")?;
        Ok(item.clone())
    }

    fn number(&mut self) -> Result<Number> {
        let sign = self.sign()?;
        let word = self.cursor.peek();
        let number = match self.cursor.kind() {
            Some(Kind::Float) => Number::Float(sign as f64 * word.parse().unwrap_or(f64::NAN)),
            Some(Kind::Int) => Number::Int(sign * magnitude(word)),
            _ if word == "infinity" => Number::Int(sign * INF),
            _ => return Err(self.cursor.expected("a value")),
        };
        self.cursor.advance()?;
        Ok(number)
    }

    /// Takes a sign if there is one, and returns 1 or -1.
    fn sign(&mut self) -> Result<i64> {
        if self.cursor.eat("-")? {
            return Ok(-1);
        }
        self.cursor.eat("+")?;
        Ok(1)
    }
}

/// The value of an integer literal without a sign, or `INF` if it is too large.
fn magnitude(literal: &str) -> i64 {
    let (digits, radix) = radix_of(literal);
    i64::from_str_radix(digits, radix).map_or(INF, |value| value.min(INF))
}

/// The digits of an integer literal without a sign, and their radix.
pub(in crate::minizinc::flatzinc) fn radix_of(literal: &str) -> (&str, u32) {
    RADIX_PREFIXES
        .iter()
        .find_map(|&(prefix, radix)| Some((literal.strip_prefix(prefix)?, radix)))
        .unwrap_or((literal, 10))
}
