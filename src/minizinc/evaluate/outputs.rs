//! The output variables of a model, as a FlatZinc solver prints them.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Given;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Expr, Flat, FlatVar, Sort};

/// An output variable or an output array.
struct Declared {
    name: String,
    sort: Sort,
    /// The first and the last index of each dimension. A variable has none.
    index_sets: Vec<(String, String)>,
    items: Vec<Expr>,
}

pub(crate) struct Outputs {
    declared: Vec<Declared>,
    by_name: FxHashMap<String, usize>,
}

/// What a solver has printed for one solution: each name with the text of its value.
pub(crate) struct Printed<'a>(pub Vec<(&'a str, &'a str)>);

impl<'a> Printed<'a> {
    /// `text` has no comments.
    pub fn read(text: &'a str) -> Self {
        let pairs = text.split(';').filter_map(|item| item.split_once('='));
        Self(pairs.map(|pair| (pair.0.trim(), pair.1.trim())).collect())
    }

    /// The value of an integer or a Boolean.
    pub fn number(&self, name: &str) -> Option<i64> {
        number(self.0.iter().find(|pair| pair.0 == name)?.1)
    }
}

impl Outputs {
    pub fn of(flat: &Flat) -> Self {
        let mut declared: Vec<Declared> = Vec::new();
        // The elements of an array come one after another, each with its indices.
        for output in &flat.outputs {
            let (name, indices) = output.name.split_once('[').unwrap_or((&output.name, ""));
            let indices = indices.split_terminator([',', ']']).map(str::trim);
            if declared.last().is_none_or(|last| last.name != name) {
                let index_set = |index: &str| (index.to_owned(), String::new());
                declared.push(Declared {
                    name: name.to_owned(),
                    sort: output.sort,
                    index_sets: indices.clone().map(index_set).collect(),
                    items: Vec::new(),
                });
            }
            let array = declared.last_mut().expect("there is one now");
            array.items.push(output.value.clone());
            for (index_set, index) in array.index_sets.iter_mut().zip(indices) {
                index.clone_into(&mut index_set.1);
            }
        }
        let names = declared.iter().map(|declared| declared.name.clone());
        let by_name = names.zip(0..).collect();
        Self { declared, by_name }
    }

    /// The values in `printed`. What cannot be read is left out. There are none if a value differs
    /// from the constant that the model has in its place.
    pub fn given(&self, printed: &Printed<'_>) -> Option<Given> {
        let mut given = Given::default();
        for (declared, texts) in printed.0.iter().filter_map(|&pair| self.match_up(pair)) {
            for (item, text) in declared.items.iter().zip(texts) {
                match (item, declared.sort) {
                    (_, Sort::Float) => {}
                    (&Expr::Var(var), Sort::Set) => {
                        given.sets.extend(set(text).map(|it| (var, it)))
                    }
                    (&Expr::Var(var), _) => given.numbers.extend(number(text).map(|it| (var, it))),
                    (&Expr::Int(value), _) if number(text).is_some_and(|it| it != value) => {
                        return None;
                    }
                    _ => {}
                }
            }
        }
        Some(given)
    }

    /// `printed` again, with its arrays as FlatZinc solvers print them and not as MiniZinc does.
    pub fn reprint(&self, printed: &Printed<'_>) -> String {
        let mut text = String::new();
        for &(name, value) in &printed.0 {
            match self.match_up((name, value)) {
                Some((declared, items)) => declared.write(&items, &mut text),
                None => _ = writeln!(text, "{name} = {value};"),
            }
        }
        text
    }

    pub(super) fn print(
        &self,
        number_of: impl Fn(FlatVar) -> i64,
        set_of: impl Fn(FlatVar) -> Option<Ranges>,
    ) -> Option<String> {
        let mut text = String::new();
        for declared in &self.declared {
            let shown = |item: &Expr| match (item, declared.sort) {
                (_, Sort::Float) => None,
                (&Expr::Var(var), Sort::Set) => set_of(var).as_ref().and_then(shown_set),
                (&Expr::Var(var), sort) => Some(shown_number(number_of(var), sort)),
                (&Expr::Int(value), sort) => Some(shown_number(value, sort)),
                (Expr::Set(set), _) => shown_set(set),
                _ => None,
            };
            let items: Option<Vec<String>> = declared.items.iter().map(shown).collect();
            declared.write(&items?, &mut text);
        }
        Some(text)
    }

    /// The declaration of a name, with the text of each of its items.
    fn match_up<'a>(&self, (name, value): (&str, &'a str)) -> Option<(&Declared, Vec<&'a str>)> {
        let declared = &self.declared[*self.by_name.get(name)?];
        let texts = match declared.index_sets.is_empty() {
            true => vec![value],
            false => elements(value)?,
        };
        (texts.len() == declared.items.len()).then_some((declared, texts))
    }
}

impl Declared {
    fn write(&self, items: &[impl std::borrow::Borrow<str>], text: &mut String) {
        let (name, items) = (&self.name, items.join(", "));
        if self.index_sets.is_empty() {
            _ = writeln!(text, "{name} = {items};");
            return;
        }
        _ = write!(text, "{name} = array{}d(", self.index_sets.len());
        for (first, last) in &self.index_sets {
            _ = write!(text, "{first}..{last}, ");
        }
        _ = writeln!(text, "[{items}]);");
    }
}

/// The elements of `array2d(1..2, 1..1, [a, b])`, of `[0: a, 1: b]` or of `[| a | b |]`.
fn elements(array: &str) -> Option<Vec<&str>> {
    let inner = array.get(array.find('[')? + 1..array.rfind(']')?)?;
    let mut is_in_set = false;
    let pieces = inner.split(|character| {
        is_in_set = character == '{' || (is_in_set && character != '}');
        !is_in_set && (character == ',' || character == '|')
    });
    let values = pieces.filter_map(|piece| piece.rsplit(':').next().map(str::trim));
    Some(values.filter(|value| !value.is_empty()).collect())
}

fn number(text: &str) -> Option<i64> {
    match text {
        "true" => Some(1),
        "false" => Some(0),
        _ => text.parse().ok(),
    }
}

/// `{1, 3}`, `1..3`, or a union of such.
fn set(text: &str) -> Option<Ranges> {
    let mut set = Ranges::default();
    let parts = text.split("union").flat_map(|it| it.split(['{', ',', '}']));
    for part in parts.map(str::trim).filter(|part| !part.is_empty()) {
        let (lo, hi) = part.split_once("..").unwrap_or((part, part));
        let range = Ranges::range(lo.trim().parse().ok()?, hi.trim().parse().ok()?);
        set = set.union(range.ranges());
    }
    Some(set)
}

fn shown_number(value: i64, sort: Sort) -> String {
    match sort {
        Sort::Bool => (value != 0).to_string(),
        _ => value.to_string(),
    }
}

fn shown_set(set: &Ranges) -> Option<String> {
    if let [(lo, hi)] = set.ranges() {
        return Some(format!("{lo}..{hi}"));
    }
    (set.is_empty() || set.is_finite()).then(|| {
        let members = Vec::from_iter(set.values().map(|value| value.to_string()));
        format!("{{{}}}", members.join(", "))
    })
}
