//! Reads names and values from text.

use serde_json::Number;

use super::{Parser, Result};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::json::model::{Intervals, Value};
use crate::minizinc::flatzinc::read::expression::radix_of;
use crate::minizinc::source::token::{Kind, unquote};

/// Readers of JSON follow brackets to a depth of 128, and an annotation takes two of them.
const MAX_DEPTH: u16 = 60;

impl Parser<'_> {
    pub(super) fn name(&mut self) -> Result<String> {
        Ok(self.cursor.name()?.trim_matches('\'').to_owned())
    }

    /// Values with commas between them, up to and with the bracket `close`.
    pub(super) fn list(&mut self, close: &str) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        while !self.cursor.eat(close)? {
            items.push(self.value()?);
            if self.cursor.peek() != close {
                self.cursor.expect(",")?;
            }
        }
        Ok(items)
    }

    pub(super) fn value(&mut self) -> Result<Value> {
        if self.cursor.depth() > MAX_DEPTH {
            return Err(self.cursor.expected("fewer brackets"));
        }
        let mut value = self.operand()?;
        while self.cursor.eat("union")? {
            match (&mut value, self.operand()?) {
                (Value::Set { set }, Value::Set { set: more }) => set.extend(more),
                _ => return Err(self.cursor.expected("a set before this")),
            }
        }
        Ok(value)
    }

    fn operand(&mut self) -> Result<Value> {
        if self.cursor.kind() == Some(Kind::Text) {
            let string = unquote(self.cursor.advance()?);
            return Ok(Value::Text { string });
        }
        match self.cursor.peek() {
            "true" | "false" => Ok(Value::Bool(self.cursor.advance()? == "true")),
            "[" => {
                self.cursor.advance()?;
                self.list("]").map(Value::List)
            }
            "{" => self.members().map(|set| Value::Set { set }),
            word if self.cursor.is_at_name() && word != "infinity" => self.reference(),
            _ => self.number_or_range(),
        }
    }

    /// A name, an item of an array or a call.
    fn reference(&mut self) -> Result<Value> {
        let id = self.name()?;
        if self.cursor.eat("(")? {
            let args = self.list(")")?;
            return Ok(Value::Call { id, args });
        }
        if !self.cursor.eat("[")? {
            return Ok(self.constants.get(&id).cloned().unwrap_or(Value::Name(id)));
        }
        let position = self.number()?.as_u64().and_then(|it| it.checked_sub(1));
        let array = self.arrays.get(&id).map(|&at| &self.model.arrays.0[at].1);
        let item = array.zip(position);
        let Some(item) = item.and_then(|(array, at)| array.items.get(at as usize).cloned()) else {
            return Err(self.cursor.expected("an index within the array"));
        };
        self.cursor.expect("]")?;
        Ok(item)
    }

    fn members(&mut self) -> Result<Intervals> {
        self.cursor.expect("{")?;
        let mut members = Vec::new();
        for member in self.list("}")? {
            let Value::Number(member) = member else {
                return Err(self.cursor.expected("a set of numbers before this"));
            };
            members.push(member);
        }
        Ok(
            match members
                .iter()
                .map(Number::as_i64)
                .collect::<Option<Ranges>>()
            {
                Some(set) => {
                    Vec::from_iter(set.ranges().iter().map(|&(lo, hi)| (lo.into(), hi.into())))
                }
                None => Vec::from_iter(members.into_iter().map(|it| (it.clone(), it))),
            },
        )
    }

    fn number_or_range(&mut self) -> Result<Value> {
        let first = self.number()?;
        if !self.cursor.eat("..")? {
            return Ok(Value::Number(first));
        }
        let last = self.number()?;
        let is_empty = first.as_f64() > last.as_f64();
        let set = Vec::from_iter((!is_empty).then_some((first, last)));
        Ok(Value::Set { set })
    }

    fn number(&mut self) -> Result<Number> {
        let sign = if self.cursor.eat("-")? { -1 } else { 1 };
        self.cursor.eat("+")?;
        let word = self.cursor.peek();
        let number = match self.cursor.kind() {
            Some(Kind::Float) => {
                let magnitude = word.parse::<f64>().ok();
                magnitude.and_then(|it| Number::from_f64(it.copysign(sign.into())))
            }
            Some(Kind::Int) => {
                let (digits, radix) = radix_of(word);
                let magnitude = i128::from_str_radix(digits, radix).ok();
                magnitude.and_then(|it| Number::from_i128(i128::from(sign) * it))
            }
            _ => None,
        };
        let number = number.ok_or_else(|| self.cursor.expected("a value that JSON can hold"))?;
        self.cursor.advance()?;
        Ok(number)
    }
}
