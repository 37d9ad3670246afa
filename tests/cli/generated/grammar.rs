//! What random models are made of: templates of MiniZinc text, with holes.
//!
//! A hole is `#` and the letter of a sort. A capital stands for any expression, and a small letter
//! for a leaf. `@` stands for the name of a parameter or a local.

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    /// `#I`
    Integer,
    /// `#B`
    Truth,
    /// `#A`, an array of two integers.
    Array,
    /// `#K`, a small number.
    Constant,
    /// `#D`, a small set of numbers.
    Domain,
    /// `#S`, a set that may be a variable.
    Set,
    /// `#T`, a fixed set.
    FixedSet,
    /// `#O`, an optional integer.
    Optional,
    /// `#E`, a `Colour`.
    Enum,
    /// `#C`, a fixed `Colour`.
    FixedEnum,
    /// `#G`, an array with any index sets.
    AnyArray,
    /// `#V`, a fixed integer that may be vast.
    Vast,
    /// `#F`, a fixed float.
    Float,
    /// `#W`, a string.
    Text,
    /// `#L`, a fixed array of any length.
    List,
    /// A whole item, which fills no hole.
    Item,
}

impl Sort {
    fn of(letter: char) -> Self {
        match letter.to_ascii_uppercase() {
            'I' => Self::Integer,
            'B' => Self::Truth,
            'A' => Self::Array,
            'K' => Self::Constant,
            'D' => Self::Domain,
            'S' => Self::Set,
            'T' => Self::FixedSet,
            'O' => Self::Optional,
            'E' => Self::Enum,
            'C' => Self::FixedEnum,
            'G' => Self::AnyArray,
            'V' => Self::Vast,
            'F' => Self::Float,
            'W' => Self::Text,
            'L' => Self::List,
            _ => panic!("`#{letter}` is no hole"),
        }
    }

    /// A way to write an expression of this sort.
    pub const fn is(self, template: &'static str) -> Rule {
        Rule {
            sort: self,
            template,
        }
    }
}

/// A way to write an expression of some sort.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub sort: Sort,
    pub template: &'static str,
}

pub struct Hole {
    pub sort: Sort,
    pub is_leaf: bool,
    /// Whether it lies in the body of the template's `let`, and so can use the local.
    pub sees_local: bool,
}

/// The holes of a template, from left to right.
pub fn holes(template: &str) -> Vec<Hole> {
    let body = template.find("} in ").filter(|_| template.contains('@'));
    let mut holes = Vec::new();
    for (at, _) in template.match_indices('#') {
        let letter = char::from(template.as_bytes()[at + 1]);
        holes.push(Hole {
            sort: Sort::of(letter),
            is_leaf: letter.is_ascii_lowercase(),
            sees_local: body.is_some_and(|body| at > body),
        });
    }
    holes
}

/// A kind of parameter.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub declared: &'static str,
    /// Whether the `model` strategy accepts it.
    pub is_bounded: bool,
    /// What a call passes.
    pub argument: &'static str,
    /// What the body can then write.
    pub names: &'static [Rule],
}

impl Parameter {
    pub const fn new(
        declared: &'static str,
        argument: &'static str,
        names: &'static [Rule],
    ) -> Self {
        Self {
            declared,
            is_bounded: false,
            argument,
            names,
        }
    }

    pub const fn bounded(mut self) -> Self {
        self.is_bounded = true;
        self
    }
}

/// Top-level items, which a model has only if it mentions their name, if only in a comment.
#[derive(Debug)]
pub struct Declaration {
    pub name: &'static str,
    /// The ways to write them, from the simplest.
    pub templates: &'static [&'static str],
}

impl Declaration {
    pub const fn new(name: &'static str, templates: &'static [&'static str]) -> Self {
        Self { name, templates }
    }
}

/// What mddc must do with a model, besides keeping its solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    /// Every predicate is tabled, and every call with variables uses a relation.
    Tabled,
    /// A body can mean something else in a submodel, so mddc may keep it or fall through to it.
    Same,
}

/// A part of the language.
#[derive(Debug)]
pub struct Family {
    pub name: &'static str,
    pub demand: Demand,
    /// Inner nodes of an expression.
    pub operations: &'static [Rule],
    /// Leaves that need no name of their own sort. Their holes are leaves too.
    pub literals: &'static [Rule],
    /// The top-level variables.
    pub variables: &'static [Rule],
    pub parameters: &'static [Parameter],
    pub declarations: &'static [Declaration],
    /// Further places for a call, which is `@`. None of them may negate it.
    pub contexts: &'static [&'static str],
}

impl Family {
    /// A family without any parts.
    pub const fn new(name: &'static str, demand: Demand) -> Self {
        Self {
            name,
            demand,
            operations: &[],
            literals: &[],
            variables: &[],
            parameters: &[],
            declarations: &[],
            contexts: &[],
        }
    }
}
