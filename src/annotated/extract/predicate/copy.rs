//! A predicate under a name that has no overloads, for the models that call its body.

use super::Predicate;
use crate::base::place::Place;
use crate::minizinc::source::Source;

impl Predicate {
    /// The definition of a copy that takes the first `passed` operands, other than a result.
    /// Parameters with the names of top-level variables hide the model's. One more keeps the list
    /// from being empty. The body keeps its line ends, and starts on the copy's first line.
    pub fn copy(&self, source: &Source, passed: usize) -> String {
        let prefix = &source.prefix;
        let file = source.file(self.item);
        let function = source.function(self.item);
        let function = function.expect("a predicate is a function");
        let mut parameters = Vec::new();
        for parameter in function.parameters.iter().filter(|it| it.name.is_some()) {
            parameters.push(file.spell(parameter.tokens.clone()));
        }
        for read in &self.operands[self.arguments..passed] {
            parameters.push(format!("{}: {}", read.declared, read.name));
        }
        parameters.push(format!("bool: {prefix}last"));
        let kind = match function.result.clone() {
            Some(result) => format!("function {}:", file.spell(result)),
            None => "predicate".to_owned(),
        };
        let body = file.spell_on_lines(self.body(source));
        format!("{kind} {prefix}body({}) = {body};\n", parameters.join(", "))
    }

    /// Where the user wrote a line of the copy, counted from 0, if it has that many.
    pub fn place_in_copy(&self, source: &Source, line: usize) -> Option<Place> {
        let file = source.file(self.item);
        let body = self.body(source);
        let line = file.line(body.start) + line;
        let place = Place {
            file: self.origin.file.clone(),
            line,
        };
        (line <= file.line(body.end - 1)).then_some(place)
    }

    /// The truth of the copy for these values of the operands that it takes, and of a result.
    pub fn call_of_copy(&self, prefix: &str, values: Vec<String>) -> String {
        match self.result.map(|result| values[result].clone()) {
            Some(result) => format!("({} = {result})", self.value_of_copy(prefix, values)),
            None => self.value_of_copy(prefix, values),
        }
    }

    /// What the copy returns. The value for a result is not used.
    pub fn value_of_copy(&self, prefix: &str, mut values: Vec<String>) -> String {
        if let Some(result) = self.result {
            values.remove(result);
        }
        values.push("true".into());
        format!("{prefix}body({})", values.join(", "))
    }
}
