//! Recognises a file of a solver's library that does nothing but hand a global to the solver.

use std::path::Path;

use super::item::{Function, ItemKind, items};
use super::{File, FileId, Role};

/// The name of the constraint that a call of `global` reaches the solver as, with all of its first
/// argument. `None` unless the file at `path` shows that by itself.
pub(crate) fn solver_constraint(path: &Path, global: &str) -> Option<String> {
    let file = File::new(path, std::fs::read_to_string(path).ok()?, Role::Model).ok()?;
    let mut predicates = Vec::new();
    for item in items(&file, FileId::new(0)).ok()? {
        let ItemKind::Function(function) = item.kind else {
            return None;
        };
        predicates.push((file.name(item.name?)?, function));
    }
    let only = |wanted: &str| {
        let mut named = predicates.iter().filter(|(name, _)| *name == wanted);
        let (_, function) = named.next()?;
        named.next().is_none().then_some(function)
    };
    let definition = only(global)?;
    let name = match definition.body {
        None => global,
        Some(_) => callee(&file, definition)?,
    };
    only(name)?.body.is_none().then(|| name.to_owned())
}

/// What `function` calls, if its body is one call that starts with its own first parameter.
fn callee<'a>(file: &'a File, function: &Function) -> Option<&'a str> {
    let body = function.body.as_ref()?;
    let first_parameter = file.word(function.parameters.first()?.name?);
    let open = body.start + 1;
    let is_one_call = file.word(open) == "(" && file.partner(open) + 1 == body.end;
    let hands_it_on = file.word(open + 1) == first_parameter && file.word(open + 2) == ",";
    file.name(body.start).filter(|_| is_one_call && hands_it_on)
}

#[cfg(test)]
mod tests {
    use super::*;

    const OWN: &str = "predicate own(array[int] of var int: x, int: k);";
    const HEAD: &str = "predicate global(array[int] of var int: xs, int: k)";

    fn constraint_of(text: &str) -> Option<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), text).unwrap();
        solver_constraint(file.path(), "global")
    }

    #[test]
    fn a_declaration_or_one_call_of_one_is_the_solvers() {
        assert_eq!(constraint_of(&format!("{HEAD};")).unwrap(), "global");
        let forwarding = format!("{OWN} {HEAD} = own(xs, k + 1); % a comment");
        assert_eq!(constraint_of(&forwarding).unwrap(), "own");
    }

    #[test]
    fn anything_else_is_left_to_minizinc() {
        for text in [
            String::new(),
            format!("{HEAD} = elsewhere(xs, k);"),
            format!("{HEAD} = global(xs, k);"),
            format!("{OWN} {HEAD} = own(xs[1..2], k);"),
            format!("{OWN} {HEAD} = own(xs, k) \\/ own(xs, 1);"),
            format!("{OWN} {HEAD} = if k > 9 then own(xs, k) else true endif;"),
            format!("{OWN} {HEAD} = own(xs, k); include \"more.mzn\";"),
            format!("{OWN} {HEAD} = own(xs, k); predicate own(array[int] of int: x, int: k);"),
            format!("predicate own(array[int] of var int: x, int: k) = true; {HEAD} = own(xs, k);"),
        ] {
            assert_eq!(constraint_of(&text), None, "{text}");
        }
    }
}
