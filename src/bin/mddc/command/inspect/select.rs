//! `--relation`: which of an input's relations are meant.

use mddc::unstable::{Subject, Subjects};

use crate::exit::Exit;

/// The most relations that a message lists.
const LISTED: usize = 20;

/// How many relations the other flags can deal with.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    One,
    Any,
}

/// Keeps the relations that have `choice` for a name or a number, and returns their numbers.
pub fn select(
    subjects: &mut Subjects,
    choice: Option<&str>,
    wanted: Wanted,
) -> Result<Vec<usize>, Exit> {
    if subjects.all.is_empty() {
        return Err(Exit::Fault(format!(
            "{}: the model has no relation; mark a predicate that it calls \
             `:: presolve(autotable)`, name one with --predicate, or take all its \
             solutions with --whole",
            subjects.inputs[0].display()
        )));
    }
    let listing = listing(&subjects.all);
    let mut numbers = Vec::new();
    for (number, subject) in (1..).zip(std::mem::take(&mut subjects.all)) {
        let names = [subject.name.clone(), subject.title(), number.to_string()];
        if choice.is_none_or(|choice| names.iter().any(|name| name == choice)) {
            numbers.push(number);
            subjects.all.push(subject);
        }
    }
    match numbers.len() {
        0 => Err(Exit::Usage(format!(
            "--relation matches no relation; choose from {listing}"
        ))),
        2.. if wanted == Wanted::One => Err(Exit::Usage(format!(
            "this needs one relation; choose with --relation from {listing}"
        ))),
        _ => Ok(numbers),
    }
}

fn listing(subjects: &[Subject]) -> String {
    let entries: Vec<String> = (1..=LISTED)
        .zip(subjects)
        .map(|(number, subject)| format!("{number} ({})", subject.title()))
        .collect();
    entries.join(", ")
}
