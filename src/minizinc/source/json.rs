//! Turns JSON data into assignments, so that the output can carry it.
//!
//! What JSON data means depends on the model's types and on the version of MiniZinc, so the
//! MiniZinc in use is asked: it parses the data with the model's declarations, and prints the
//! assignments that it has made of it. mddc only cuts the data into [`entries`], and protects by
//! [`stand_ins`] the few values that MiniZinc would not print faithfully.

pub(crate) mod entries;
mod stand_ins;

use std::fmt::Write;
use std::path::Path;

use tracing::info;

use super::item::ItemKind;
use super::render::{Edits, Rendered};
use super::{Data, File, Role, Source};
use crate::base::error::{Error, Result};
use entries::Entry;
use stand_ins::StandIns;

/// What MiniZinc's messages call the model and the data that it is asked about.
pub(crate) const MODEL_FILE: &str = "mddc-model.mzc.mzn";
pub(crate) const DATA_FILE: &str = "mddc-data.json";

/// What MiniZinc makes of a model with JSON data.
pub(crate) enum Parsed {
    /// All items, each on a line of its own. The data's come last, in their order.
    Printed(String),
    /// Its message.
    Rejected(String),
}

/// Has MiniZinc parse the text of a model with the text of some JSON data.
pub(crate) type Parser<'a> = &'a dyn Fn(&str, &str) -> Result<Parsed>;

/// One key of the data with its value, as MiniZinc is given it.
struct Question<'a> {
    path: &'a Path,
    entry: Entry<'a>,
    /// The value's JSON, with stand-ins.
    value: String,
    stand_ins: StandIns,
}

impl Source {
    /// Adds the assignments that `data` stands for. The model and all other data must be there
    /// already, since they may define the enums that it uses.
    pub(crate) fn add_json(&mut self, data: &[&Data], parser: Parser<'_>) -> Result<()> {
        let mut questions = Vec::new();
        for Data { path, text, .. } in data {
            for entry in entries::read(path, text)? {
                let (value, stand_ins) = StandIns::put_into(&entry.value);
                questions.push(Question {
                    path,
                    entry,
                    value,
                    stand_ins,
                });
            }
        }
        if questions.is_empty() {
            return Ok(());
        }
        info!("asking MiniZinc what the JSON data means");
        let answers = Inquiry::new(self, &questions, parser).answers()?;
        let answered: Vec<_> = questions.iter().zip(answers).collect();
        for of_file in answered.chunk_by(|a, b| a.0.path == b.0.path) {
            let mut text = String::new();
            let mut lines = Vec::new();
            for (question, answer) in of_file {
                if let Some(assignment) = answer {
                    text += &self.assignment(question, assignment)?;
                    lines.push(question.entry.line);
                }
            }
            let path = of_file[0].0.path;
            self.add_data(File::new(path, text, Role::Translated(lines))?)?;
        }
        Ok(())
    }

    /// The line of the output for the assignment that MiniZinc has `printed`.
    fn assignment(&mut self, question: &Question<'_>, printed: &str) -> Result<String> {
        let Entry { key, line, .. } = &question.entry;
        let (name, value) = printed.split_once(" = ").unwrap_or((key, printed));
        let restored = question.stand_ins.restore(value).map_err(|fault| {
            let message = format!("the value of `{key}` cannot be written: {}", fault.message);
            Error::at(question.path, *line, message).of_kind(fault.kind)
        })?;
        let place = format!("{}:{line}", question.path.display());
        if let Some(number) = restored.lost_integer {
            self.warnings.push(format!(
                "{place}: MiniZinc reads at most 32 bits of an integer in JSON, so it changes \
                 {number}; give `{key}` in a .dzn file"
            ));
        }
        self.has_respelled_names |= !restored.respelled.is_empty();
        if let Some(member) = restored.respelled.first()
            && self.defines_enum(key)
        {
            self.warnings.push(format!(
                "{place}: a model cannot spell every member of `{key}`, so a written model has \
                 {member}; rename it, or use `mddc solve`, which keeps the name"
            ));
        }
        // MiniZinc leaves out the quotes that a name may need.
        let declared = self.named(name).first();
        let spelled = declared.and_then(|&item| Some(self.file(item).word(self.items[item].name?)));
        Ok(format!("{} = {}\n", spelled.unwrap_or(name), restored.text))
    }

    fn defines_enum(&self, name: &str) -> bool {
        self.named(name).iter().any(|&item| self.is_enum(item))
    }
}

/// Puts questions to MiniZinc.
///
/// It ignores keys that nothing declares. So before each key goes a *marker*, a key of mddc's own,
/// and what is printed between two markers belongs to the key between them.
struct Inquiry<'a> {
    source: &'a Source,
    questions: &'a [Question<'a>],
    parser: Parser<'a>,
    /// What the markers' names start with.
    marker: String,
    /// The model's declarations, and those of the markers.
    model: Rendered,
}

impl<'a> Inquiry<'a> {
    fn new(source: &'a Source, questions: &'a [Question<'a>], parser: Parser<'a>) -> Self {
        let mut edits = Edits::new(source);
        for (id, item) in source.items.iter_enumerated() {
            if let ItemKind::Constraint | ItemKind::Solve | ItemKind::Output = item.kind {
                edits.remove(id);
            }
        }
        let mut model = edits.render();
        let marker = format!("{}key_", source.free_prefix());
        for number in 0..questions.len() {
            _ = writeln!(model.text, "int: {marker}{number};");
        }
        Self {
            source,
            questions,
            parser,
            marker,
            model,
        }
    }

    /// Asks about the questions that have these `numbers`, which are at least one.
    fn ask(&self, numbers: &[usize]) -> Result<Parsed> {
        let mut members = Vec::new();
        for &number in numbers {
            let Question { entry, value, .. } = &self.questions[number];
            members.push(format!("\"{}{number}\": 0", self.marker));
            members.push(format!("{}: {value}", entry.spelled_key));
        }
        let json = format!("{{{}}}\n", members.join(",\n"));
        (self.parser)(&self.model.text, &json)
    }

    /// For each question, the assignment that MiniZinc prints, unless it ignores the key.
    fn answers(&self) -> Result<Vec<Option<String>>> {
        let all: Vec<usize> = (0..self.questions.len()).collect();
        let printed = match self.ask(&all)? {
            Parsed::Printed(printed) => printed,
            Parsed::Rejected(message) => return Err(self.blame(all, &message)?),
        };
        let mut answers: Vec<Option<String>> = Vec::new();
        for line in printed.lines().filter(|line| !line.is_empty()) {
            if line.starts_with(&format!("{}{} =", self.marker, answers.len())) {
                answers.push(None);
            } else if let Some(answer) = answers.last_mut() {
                answer.get_or_insert_default().push_str(line);
            }
        }
        if answers.len() != self.questions.len() {
            let message = "this MiniZinc does not show what it reads from JSON; give the data as \
                           a .dzn file";
            return Err(Error::in_file(self.questions[0].path, message));
        }
        Ok(answers)
    }

    /// The error for a rejection. MiniZinc has no places for values from JSON, so the key at fault
    /// is found by bisection: it is the last of the fewest keys that get the same `message`.
    fn blame(&self, mut numbers: Vec<usize>, message: &str) -> Result<Error> {
        let cause = first_line(message);
        let is_in_model = message.contains(MODEL_FILE) && !message.contains(DATA_FILE);
        if is_in_model && !self.names_a_key(cause) {
            return Ok(self.model.places.rejection(MODEL_FILE, message));
        }
        info!("MiniZinc rejects the JSON data; looking for the key at fault");
        // Without its enums, any data would be rejected.
        numbers.sort_by_key(|&number| !self.source.defines_enum(&self.questions[number].entry.key));
        let mut sound = 0;
        let mut faulty = numbers.len();
        while sound + 1 < faulty {
            let middle = sound.midpoint(faulty);
            match self.ask(&numbers[..middle])? {
                Parsed::Rejected(other) if first_line(&other) == cause => faulty = middle,
                _ => sound = middle,
            }
        }
        let Question { path, entry, .. } = &self.questions[numbers[faulty - 1]];
        let remedy = match self.source.named(&entry.key).first() {
            Some(&item) => format!(
                "see its declaration at {}:{}",
                self.source.file(item).path.display(),
                self.source.line(item)
            ),
            None => "mend the value".to_owned(),
        };
        let key = &entry.key;
        let message = format!("MiniZinc rejects the value of `{key}`: {cause}; {remedy}");
        Ok(Error::at(path, entry.line, message))
    }

    /// Whether MiniZinc's `cause` is about the assignment to one of the keys.
    fn names_a_key(&self, cause: &str) -> bool {
        let mut keys = self.questions.iter().map(|question| &question.entry.key);
        keys.any(|key| cause.contains(&format!("value for `{key}'")))
    }
}

/// The line of a message from MiniZinc that says what is wrong.
fn first_line(message: &str) -> &str {
    let mut lines = message.lines();
    let line = lines.find(|line| line.to_lowercase().contains("error"));
    let line = line.or(message.lines().next()).unwrap_or_default();
    line.trim_start_matches("Error: ").trim_end_matches('.')
}
