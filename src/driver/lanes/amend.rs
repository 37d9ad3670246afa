//! Small changes to the FlatZinc of a lane, which leave the rest of its text as it is.

use std::borrow::Cow;
use std::fmt::Write;

use super::Problem;
use crate::minizinc::flatzinc::{Document, Expr, FlatVar, Sort};

impl<'a> Problem<'a> {
    /// The name of an objective that is no output variable. A lane has it printed all the same, and
    /// takes it out of each solution again.
    pub(super) fn hidden_objective(&self) -> Option<&'a str> {
        let objective = self.objective()?;
        let name = self.document.name(objective);
        let mut outputs = self.document.flat.outputs.iter();
        let is_shown = outputs.any(|it| it.value == Expr::Var(objective) && it.name == name);
        (!is_shown).then_some(name)
    }

    /// `text`, which is the original or a rewrite of it, with its objective shown and with more
    /// `constraints`.
    pub(super) fn amended<'t>(&self, text: &'t str, constraints: &str) -> Cow<'t, str> {
        let mut text = Cow::Borrowed(text);
        if !constraints.is_empty() {
            let solve = self.solve_item(&text);
            text.to_mut().insert_str(solve, constraints);
        }
        let name = self.hidden_objective();
        if let Some(end) = name.and_then(|name| end_of_declared(&text, name)) {
            text.to_mut().insert_str(end, ":: output_var");
        }
        text
    }

    /// The constraint that a solution costs less than `cost`.
    pub(super) fn cheaper_than(&self, cost: Option<i64>) -> String {
        let Some((objective, cost)) = self.objective().zip(cost) else {
            return String::new();
        };
        let (sign, name) = (self.signed(1), self.document.name(objective));
        format!("constraint int_lin_le([{sign}],[{name}],{});\n", cost - 1)
    }

    /// The constraints that the `given` variables have their values.
    pub(super) fn fixing(&self, given: &[(FlatVar, i64)]) -> String {
        let mut constraints = String::new();
        for &(var, value) in given {
            let name = self.document.name(var);
            _ = match self.document.flat.vars[var].sort {
                Sort::Bool => writeln!(constraints, "constraint bool_eq({name},{});", value != 0),
                _ => writeln!(constraints, "constraint int_eq({name},{value});"),
            };
        }
        constraints
    }

    /// Where the solve item of `text` starts. A rewrite mostly ends as the original does.
    fn solve_item(&self, text: &str) -> usize {
        let ending = &self.document.text[self.document.layout.solve as usize..];
        match text.strip_suffix(ending) {
            Some(before) => before.len(),
            None => Document::read(text).map_or(text.len(), |it| it.layout.solve as usize),
        }
    }
}

/// Where `name` ends in its declaration, which is where it first follows a single colon.
fn end_of_declared(text: &str, name: &str) -> Option<usize> {
    let is_declaration = |&start: &usize| {
        let (before, after) = (text[..start].trim_end(), &text[start + name.len()..]);
        before.ends_with(':')
            && !before.ends_with("::")
            && !after.starts_with(|next: char| next.is_alphanumeric() || next == '_')
            && !is_in_comment_or_predicate(before)
    };
    let mut starts = text.match_indices(name).map(|(start, _)| start);
    Some(starts.find(is_declaration)? + name.len())
}

fn is_in_comment_or_predicate(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let item = before.rsplit(';').next().unwrap_or_default();
    line.trim_start().starts_with('%') || item.contains("predicate ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_declaration_is_told_from_a_parameter_a_comment_and_a_longer_name() {
        let before = "% goal: cost\npredicate p(var int: cost);\nvar 1..2: costs :: cost;\n";
        let text = format!("{before}var 1..9: cost;");
        assert_eq!(end_of_declared(&text, "cost"), Some(text.len() - 1));
        assert_eq!(end_of_declared(before, "cost"), None);
    }
}
