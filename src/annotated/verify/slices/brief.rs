//! Shortens FlatZinc without changing its solutions. A solver takes longer to read a body than to
//! try the tuples on it.

use super::is_in_word;
use crate::minizinc::flatzinc::INTRODUCED;

/// The start of the hint on a constraint, and the whole of that on the variable which it defines.
const CONSTRAINT_HINT: &str = ":: defines_var(";
const VARIABLE_HINT: &str = ":: is_defined_var;";

/// Adds `line` to `text`, less a hint at its end.
pub(super) fn push_without_hint(text: &mut String, line: &str) {
    match before_hint(line) {
        Some(item) => text.extend([item, ";\n"]),
        None => text.extend([line, "\n"]),
    }
}

fn before_hint(line: &str) -> Option<&str> {
    if let Some(declaration) = line.strip_suffix(VARIABLE_HINT) {
        return Some(declaration);
    }
    let before_name = line.strip_suffix(");")?.trim_end_matches(is_in_word);
    before_name.strip_suffix(CONSTRAINT_HINT)
}

/// `flatzinc` with `prefix` at the start of MiniZinc's own names. No other name has a digit after
/// that prefix.
pub(in crate::annotated::verify) fn with_short_names(flatzinc: &str, prefix: &str) -> String {
    let mut pieces = flatzinc.split(INTRODUCED);
    let mut text = String::with_capacity(flatzinc.len());
    text.extend(pieces.next());
    for piece in pieces {
        let starts_name = !text.ends_with(is_in_word);
        let is_own = starts_name && piece.starts_with(|it: char| it.is_ascii_digit());
        text += if is_own { prefix } else { INTRODUCED };
        text += piece;
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_minizincs_own_names_are_shortened() {
        let names = "X_INTRODUCED_1_,[X_INTRODUCED_20_],aX_INTRODUCED_1_,X_INTRODUCED_row";
        let expected = "p_1_,[p_20_],aX_INTRODUCED_1_,X_INTRODUCED_row";
        assert_eq!(with_short_names(names, "p_"), expected);
    }
}
