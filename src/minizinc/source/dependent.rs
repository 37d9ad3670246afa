//! Arrays whose domains depend on the index, as in `array[i in 1..4] of var i..2 * i: x`.
//!
//! MiniZinc gives their variables those domains only after it has flattened all constraints. Until
//! then they seem to have no bounds, so a model that mddc writes states the domains first.

use std::ops::Range;

use super::{File, ItemId, Source};

impl Source {
    /// A constraint item for each such array of integer variables, all on one line.
    pub fn early_domains(&self) -> String {
        let variables = self.items.indices().filter(|&item| self.is_variable(item));
        variables
            .filter_map(|item| self.early_domain(item))
            .collect()
    }

    fn early_domain(&self, item: ItemId) -> Option<String> {
        let file = self.file(item);
        let Range { start, end } = self.items[item].tokens;
        if (file.word(start), file.word(start + 1)) != ("array", "[") {
            return None;
        }
        let close = file.partner(start + 1);
        let colon = file.find(start..end, ":")?;
        let is_plain = (file.word(close + 1), file.word(close + 2)) == ("of", "var")
            && !matches!(file.word(close + 3), "opt" | "set" | "tuple" | "record");
        let domain = close + 3..colon;
        let dimensions = file.split(start + 2..close, ",");
        let names = Vec::from_iter(dimensions.iter().map(|it| index_name(file, it)));
        let mut mentions = domain.clone().map(|token| Some(file.word(token)));
        if !is_plain || !mentions.any(|word| names.contains(&word)) {
            return None;
        }

        let array = file.word(colon + 1);
        let mut indices = Vec::new();
        let mut generators = Vec::new();
        for (dimension, name) in (1..).zip(&names) {
            let index = name.map_or(format!("{}i{dimension}", self.prefix), str::to_owned);
            generators.push(match names.len() {
                1 => format!("{index} in index_set({array})"),
                all => format!("{index} in index_set_{dimension}of{all}({array})"),
            });
            indices.push(index);
        }
        Some(format!(
            "constraint forall({})({array}[{}] in ({})); ",
            generators.join(", "),
            indices.join(", "),
            file.spell(domain)
        ))
    }
}

/// The name that an index set gives to its index.
fn index_name<'a>(file: &'a File, tokens: &Range<usize>) -> Option<&'a str> {
    let is_named = tokens.len() > 2 && matches!(file.word(tokens.start + 1), "in" | "∈");
    is_named.then(|| file.word(tokens.start))
}
