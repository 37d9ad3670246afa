//! Tells from the text whether MiniZinc alone can say if a body holds for fixed values.

use crate::front::predicate::Predicate;
use crate::source::{File, ItemId, Source};

/// How a body is tried first.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::verify) enum Method {
    /// MiniZinc calls it with fixed values.
    Evaluation,
    /// MiniZinc flattens it over variables, and a solver fixes them.
    Search,
}

impl Method {
    pub(super) fn of(predicate: &Predicate, source: &Source) -> Self {
        let conditions = &predicate.conditions;
        let sees_domains = conditions.needs_equal_domains || conditions.uses_bounds_as_values;
        let mut functions = source.called_from(predicate.item);
        functions.insert(predicate.item);
        let has_free_local = functions.iter().any(|&it| has_free_local(source, it));
        if predicate.reads_indirectly || sees_domains || has_free_local {
            Self::Search
        } else {
            Self::Evaluation
        }
    }
}

/// Whether an item is a function with a `let` that declares a variable and gives it no value.
fn has_free_local(source: &Source, item: ItemId) -> bool {
    let Some(mut body) = source.function(item).and_then(|own| own.body.clone()) else {
        return false;
    };
    let file = source.file(item);
    body.any(|token| {
        file.word(token) == "let" && file.word(token + 1) == "{" && declares_free(file, token + 1)
    })
}

fn declares_free(file: &File, brace: usize) -> bool {
    let items = file.split(brace + 1..file.partner(brace), ";");
    let mut items = items.into_iter().flat_map(|item| file.split(item, ","));
    items.any(|item| {
        file.word(item.start) != "constraint"
            && file.find_equals(item.clone()).is_none()
            && file.names(item).any(|name| name == "var")
    })
}
