//! The FlatZinc reader. It shares MiniZinc's tokenizer, because the published readers take neither `infinity` nor a
//! `;` in a string, both of which MiniZinc writes, and do not say on which line a fault is.

use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, Output, Sort, Variable};
use crate::base::ranges::{INF, Ranges};
use crate::source::token::{Fault, Kind, Lexer, Token, unquote};

type Result<T> = std::result::Result<T, Fault>;

impl Flat {
    pub fn read(text: &str) -> Result<Self> {
        let mut reader = Reader {
            text,
            lexer: Lexer::new(text),
            token: None,
            names: FxHashMap::default(),
            flat: Self::default(),
            is_solved: false,
        };
        reader.advance()?;
        while reader.token.is_some() {
            reader.item()?;
        }
        if reader.is_solved {
            Ok(reader.flat)
        } else {
            reader.fault("a solve item")
        }
    }
}

struct Reader<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    token: Option<Token>,
    names: FxHashMap<&'a str, Expr>,
    flat: Flat,
    /// Whether the solve item has come. A file without one may have been cut short, and lost constraints.
    is_solved: bool,
}

/// The annotations that matter.
#[derive(Default)]
struct Notes {
    defines: Option<Expr>,
    /// The index sets of an output array; none for an output variable.
    output: Option<Expr>,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.token.map_or("", |token| &self.text[token.span()])
    }

    fn advance(&mut self) -> Result<&'a str> {
        let word = self.peek();
        self.token = self.lexer.next().transpose()?;
        Ok(word)
    }

    fn fault<T>(&self, expected: &str) -> Result<T> {
        let (at, found) = self
            .token
            .map_or((self.text.len(), "the end".to_owned()), |t| {
                (t.span().start, format!("`{}`", self.peek()))
            });
        Err(Fault::new(
            at,
            format!("expected {expected}, found {found}; write FlatZinc with `minizinc -c`"),
        ))
    }

    fn eat(&mut self, word: &str) -> Result<bool> {
        if self.peek() == word {
            self.advance().map(|_| true)
        } else {
            Ok(false)
        }
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.eat(word)? {
            Ok(())
        } else {
            self.fault(&format!("`{word}`"))
        }
    }

    fn name(&mut self) -> Result<&'a str> {
        if self
            .token
            .is_some_and(|token| matches!(token.kind, Kind::Word | Kind::Quoted))
        {
            self.advance()
        } else {
            self.fault("a name")
        }
    }

    fn item(&mut self) -> Result<()> {
        match self.peek() {
            "predicate" => while self.peek() != ";" && !self.advance()?.is_empty() {},
            "solve" => {
                self.advance()?;
                self.notes()?;
                if self.eat("minimize")? || self.eat("maximize")? {
                    self.flat.objective = self.scalar()?.as_var();
                } else {
                    self.expect("satisfy")?;
                }
                self.is_solved = true;
            }
            "constraint" => {
                self.advance()?;
                let name = self.name()?.into();
                self.expect("(")?;
                let args = self.list(")", Self::expr)?;
                let defines = self.notes()?.defines.and_then(|expr| expr.as_var());
                self.flat.constraints.push(Constraint {
                    name,
                    args,
                    defines,
                });
            }
            _ => self.declaration()?,
        }
        if self.token.is_some() {
            self.expect(";")
        } else {
            Ok(())
        }
    }

    fn declaration(&mut self) -> Result<()> {
        let is_array = self.eat("array")?;
        if is_array {
            self.expect("[")?;
            self.scalar()?;
            self.expect("]")?;
            self.expect("of")?;
        }
        let is_var = self.eat("var")?;
        let (sort, domain) = self.kind()?;
        self.expect(":")?;
        let name = self.name()?;
        let notes = self.notes()?;
        let value = if is_var && !is_array && self.peek() != "=" {
            if domain.is_empty() && sort != Sort::Set {
                self.post("bool_eq", vec![Expr::Int(0), Expr::Int(1)]);
            }
            Expr::Var(self.flat.vars.push(Variable { sort, domain }))
        } else {
            self.expect("=")?;
            let value = self.expr()?;
            // An alias narrows what it stands for.
            if matches!(sort, Sort::Int | Sort::Set) && domain != Ranges::all() {
                let (name, set) = (
                    if sort == Sort::Int {
                        "set_in"
                    } else {
                        "set_subset"
                    },
                    Expr::Set(domain.into()),
                );
                value
                    .items()
                    .iter()
                    .for_each(|item| self.post(name, vec![item.clone(), set.clone()]));
            }
            value
        };
        if let Some(index_sets) = notes.output {
            let indexed = |(at, value): (usize, &Expr)| Output {
                name: element_name(name, &index_sets, at),
                sort,
                value: value.clone(),
            };
            self.flat
                .outputs
                .extend(value.items().iter().enumerate().map(indexed));
        }
        self.names.insert(name, value);
        Ok(())
    }

    fn post(&mut self, name: &str, args: Vec<Expr>) {
        self.flat.constraints.push(Constraint {
            name: name.into(),
            args,
            defines: None,
        });
    }

    fn kind(&mut self) -> Result<(Sort, Ranges)> {
        let is_set = self.eat("set")? && self.expect("of").map(|()| true)?;
        let (sort, domain) = match self.peek() {
            "int" => self.advance().map(|_| (Sort::Int, Ranges::all()))?,
            "bool" => self.advance().map(|_| (Sort::Bool, Ranges::range(0, 1)))?,
            "float" => self.advance().map(|_| (Sort::Float, Ranges::all()))?,
            _ => match self.scalar()? {
                Expr::Set(set) => (Sort::Int, (*set).clone()),
                Expr::Other => (Sort::Float, Ranges::all()),
                _ => return self.fault("a type before this"),
            },
        };
        Ok((
            if is_set && sort != Sort::Float {
                Sort::Set
            } else {
                sort
            },
            domain,
        ))
    }

    fn notes(&mut self) -> Result<Notes> {
        let mut notes = Notes::default();
        while self.eat("::")? {
            match self.advance()? {
                "output_var" => notes.output = Some(Expr::Array([].into())),
                name @ ("output_array" | "defines_var") => {
                    self.expect("(")?;
                    *(if name == "defines_var" {
                        &mut notes.defines
                    } else {
                        &mut notes.output
                    }) = Some(self.expr()?);
                    self.expect(")")?;
                }
                _ if self.eat("(")? => {
                    while self.token.is_some_and(|token| token.depth > 0) {
                        self.advance()?;
                    }
                    self.expect(")")?;
                }
                _ => {}
            }
        }
        Ok(notes)
    }

    fn list(&mut self, close: &str, element: fn(&mut Self) -> Result<Expr>) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.eat(close)? {
            items.push(element(self)?);
            if self.peek() != close {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    fn expr(&mut self) -> Result<Expr> {
        if self.eat("[")? {
            Ok(Expr::Array(self.list("]", Self::scalar)?.into()))
        } else {
            self.scalar()
        }
    }

    fn scalar(&mut self) -> Result<Expr> {
        let mut value = self.simple()?;
        while self.eat("union")? {
            value = match (value, self.simple()?) {
                (Expr::Set(a), Expr::Set(b)) => Expr::Set(a.union(b.ranges()).into()),
                _ => Expr::Other,
            };
        }
        Ok(value)
    }

    fn simple(&mut self) -> Result<Expr> {
        match (self.token.map(|token| token.kind), self.peek()) {
            (Some(Kind::Text), _) => Ok(Expr::Text(unquote(self.advance()?).into())),
            (_, word @ ("true" | "false")) => {
                self.advance().map(|_| Expr::Int((word == "true").into()))
            }
            (_, "{") => {
                self.advance()?;
                let members = self.list("}", |reader| {
                    Ok(reader
                        .number()?
                        .filter(|n| n.abs() < INF)
                        .map_or(Expr::Other, Expr::Int))
                })?;
                let values = members.iter().map(|member| {
                    if let Expr::Int(value) = member {
                        Some(*value)
                    } else {
                        None
                    }
                });
                Ok(values
                    .collect::<Option<Ranges>>()
                    .map_or(Expr::Other, |set| Expr::Set(set.into())))
            }
            (Some(Kind::Word | Kind::Quoted), name) if name != "infinity" => self.reference(name),
            _ => Ok(
                match (
                    self.number()?,
                    if self.eat("..")? {
                        Some(self.number()?)
                    } else {
                        None
                    },
                ) {
                    (Some(value), None) if value.abs() < INF => Expr::Int(value),
                    (Some(lo), Some(Some(hi))) if lo < INF && hi > -INF => {
                        Expr::Set(Ranges::range(lo, hi).into())
                    }
                    _ => Expr::Other,
                },
            ),
        }
    }

    fn reference(&mut self, name: &str) -> Result<Expr> {
        let Some(value) = self.names.get(name).cloned() else {
            return self.fault("a name that is declared above");
        };
        self.advance()?;
        if !self.eat("[")? {
            return Ok(value);
        }
        let index = self
            .number()?
            .and_then(|index| usize::try_from(index - 1).ok());
        let Some(item) = index.and_then(|index| value.items().get(index)) else {
            return self.fault("an index within the array");
        };
        self.expect("]").map(|()| item.clone())
    }

    /// An integer, with `±INF` for any that is too large; `None` for a float.
    fn number(&mut self) -> Result<Option<i64>> {
        let sign = if self.eat("-")? {
            -1
        } else {
            self.eat("+").map(|_| 1)?
        };
        let size = match (self.token.map(|token| token.kind), self.peek()) {
            (Some(Kind::Float), _) => None,
            (_, "infinity") => Some(INF),
            (Some(Kind::Int), digits) => {
                let based = [("0x", 16), ("0X", 16), ("0o", 8), ("0b", 2)];
                let (digits, base) = based
                    .iter()
                    .find_map(|(p, base)| Some((digits.strip_prefix(p)?, *base)))
                    .unwrap_or((digits, 10));
                Some(i64::from_str_radix(digits, base).map_or(INF, |size| size.min(INF)))
            }
            _ => return self.fault("a value"),
        };
        self.advance().map(|_| size.map(|size| sign * size))
    }
}

/// `name[i,j]` for the element at `position` of an array with these index sets, or `name` if there are none.
fn element_name(name: &str, index_sets: &Expr, position: usize) -> String {
    let bounds = |set: &Expr| {
        if let Expr::Set(set) = set {
            set.bounds()
        } else {
            (1, 0)
        }
    };
    let bounds: Vec<(i64, i64)> = index_sets.items().iter().map(bounds).collect();
    if bounds.is_empty() {
        name.to_owned()
    } else {
        format!(
            "{name}{}",
            crate::source::types::subscript(&bounds, position)
        )
    }
}
