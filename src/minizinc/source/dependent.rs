//! Arrays whose domains depend on the index, as in `array[i in 1..4] of var i..2 * i: x`.
//!
//! MiniZinc gives their variables those domains only after it has flattened all constraints. Until
//! then they seem to have no bounds, so a model that mddc writes states the domains first.

use std::ops::Range;

use super::{File, ItemId, Source};

/// Text for both ends of a model. Both are empty if it has no such array.
#[derive(Default)]
pub struct EarlyDomains {
    /// A constraint item without a line break, so that the model's lines keep their numbers.
    pub head: String,
    /// The predicate that it calls. Naming an array in the head would change its place in the
    /// default output, which is in the order of first mention.
    pub tail: String,
}

impl Source {
    /// States the domains of each such array of integer variables.
    pub fn early_domains(&self) -> EarlyDomains {
        let variables = self.items.indices().filter(|&item| self.is_variable(item));
        let domains = Vec::from_iter(variables.filter_map(|item| self.early_domain(item)));
        if domains.is_empty() {
            return EarlyDomains::default();
        }
        let call = format!("{}early_domains()", self.prefix);
        EarlyDomains {
            head: format!("constraint {call}; "),
            tail: format!("predicate {call} = {};\n", domains.join(" /\\ ")),
        }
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
        // MiniZinc wants a name for every index or for none.
        let dimensions = file.split(start + 2..close, ",");
        let names = dimensions.iter().map(|it| index_name(file, it));
        let names: Vec<&str> = names.collect::<Option<_>>()?;
        let mut mentions = domain.clone().map(|token| file.word(token));
        if !is_plain || !mentions.any(|word| names.contains(&word)) {
            return None;
        }

        let array = file.word(colon + 1);
        let generator = |(dimension, index)| match names.len() {
            1 => format!("{index} in index_set({array})"),
            all => format!("{index} in index_set_{dimension}of{all}({array})"),
        };
        Some(format!(
            "forall({})({array}[{}] in ({}))",
            Vec::from_iter((1..).zip(&names).map(generator)).join(", "),
            names.join(", "),
            file.spell(domain)
        ))
    }
}

/// The name that an index set gives to its index.
fn index_name<'a>(file: &'a File, tokens: &Range<usize>) -> Option<&'a str> {
    let is_named = tokens.len() > 2 && matches!(file.word(tokens.start + 1), "in" | "∈");
    is_named.then(|| file.word(tokens.start))
}
