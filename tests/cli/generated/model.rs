//! A random model, and its text.

use std::collections::BTreeSet;
use std::fmt;

use super::expression::Expression;
use super::families::MEMBERSHIP;
use super::grammar::Family;

/// Top-level items that are written only if something mentions `name`.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: &'static str,
    pub items: Expression,
}

/// A model, and how to compile it. It displays as MiniZinc.
#[derive(Clone, Debug)]
pub struct Model {
    pub constraints: Vec<Expression>,
    pub definitions: Vec<Definition>,
    pub flags: String,
    /// The family that it was drawn for. It may use a second, whose demand is `Tabled`.
    pub family: &'static Family,
}

impl Model {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for item in self.items() {
            text += &item.text();
            text += "\n";
        }
        text + "solve satisfy;\n"
    }

    /// The same model with a call for each membership test, which MiniZinc 2.10 gets right.
    pub fn with_calls_for_memberships(&self) -> Self {
        let mut model = self.clone();
        for definition in &mut model.definitions {
            definition.items.rewrite(MEMBERSHIP, "within(#I, #D)");
        }
        model
    }

    /// The definitions that are needed, and then the constraints.
    fn items(&self) -> Vec<&Expression> {
        let mut mentioned = BTreeSet::new();
        let mut unread: Vec<&Expression> = self.constraints.iter().collect();
        while let Some(item) = unread.pop() {
            let text = item.text();
            for word in text.split(|sign: char| !sign.is_alphanumeric() && sign != '_') {
                let mut definitions = self.definitions.iter();
                let named = definitions.find(|definition| definition.name == word);
                if let Some(definition) = named.filter(|named| mentioned.insert(named.name)) {
                    unread.push(&definition.items);
                }
            }
        }
        let definitions = self.definitions.iter();
        let needed = definitions.filter(|definition| mentioned.contains(definition.name));
        let items = needed.map(|definition| &definition.items);
        items.chain(&self.constraints).collect()
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "% {}: {}\n{}", self.family.name, self.flags, self.text())
    }
}
