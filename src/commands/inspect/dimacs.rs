//! Reads DIMACS CNF, with the projection sets and the weights that model counters use.
//!
//! A variable that no clause mentions doubles the count, and a lost clause raises it. So the header
//! is required, and is held against the clauses.

mod formula;
mod gates;
mod names;
mod weights;

use std::collections::BTreeSet;
use std::path::Path;

use super::subjects::Goal;
use super::subjects::stream::stopped;
use crate::base::budget::{Budget, Meter};
use crate::base::error::{Error, ErrorKind, Result, counted};
use crate::diagram::relation::{Column, Exact, quoted};
use names::Names;
use weights::Weights;

/// The most variables. The diagram has a level for each.
const MAX_VARIABLES: usize = 1_000_000;

/// A variable's number from 1, negative for its negation.
type Literal = i64;

/// A line, from 1, with what is wrong or doubtful there.
type Remark = (usize, String);

#[derive(Clone, Copy)]
struct Header {
    variables: usize,
    clauses: usize,
    line: usize,
}

#[derive(Default)]
struct Clause {
    literals: Vec<Literal>,
    /// Whether an odd number of its literals have to be true, as CryptoMiniSat writes with `x`.
    is_xor: bool,
}

/// The variables of one kind of projection line, each with the line that it is on.
type Projection = Option<Vec<(Literal, usize)>>;

struct Reader<'a> {
    path: &'a Path,
    meter: Meter,
    /// The line in hand, from 1.
    line: usize,
    header: Option<Header>,
    clauses: Vec<Clause>,
    /// The clause whose 0 has not come yet.
    open: Clause,
    shown: Projection,
    independent: Projection,
    names: Names,
    weights: Weights,
    /// Whether it has the lines `w …` that tell the competition's `p wcnf` from MaxSAT's.
    has_w_lines: bool,
}

pub(super) fn is_header(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.next() == Some("p") && words.next().is_some_and(|format| format.ends_with("cnf"))
}

/// The formula, with its projection set for columns, or else all its variables, and its
/// multiplier.
pub(super) fn read(
    path: &Path,
    text: &str,
    budget: &Budget,
    warnings: &mut Vec<String>,
) -> Result<(Goal, Option<Exact>)> {
    let mut reader = Reader {
        path,
        meter: budget.meter(),
        line: 0,
        header: None,
        clauses: Vec::new(),
        open: Clause::default(),
        shown: None,
        independent: None,
        names: Names::default(),
        weights: Weights::default(),
        has_w_lines: text.lines().any(|line| line.starts_with("w ")),
    };
    // The files of SATLIB end with a line `%` and a stray 0.
    for line in text.lines().take_while(|line| line.trim() != "%") {
        reader.line += 1;
        reader.read_line(line.trim())?;
    }
    let header = reader.finish(warnings)?;
    let columns = reader.columns(header, warnings)?;
    let mut doubts = Vec::new();
    let mut names = reader.names.settle(header.variables, &columns, &mut doubts);
    let weights = reader.weights.of_variables(header, &columns, &mut doubts);
    let mut weights = weights.map_err(|(line, message)| Error::at(path, line, message))?;
    let at = |(line, message)| Error::at(path, line, message).to_string();
    warnings.extend(doubts.into_iter().map(at));

    let columns = columns.into_iter().map(|variable| {
        let name = names.remove(&variable);
        let mut label = Column::boolean(name.unwrap_or_else(|| names::unnamed(variable)));
        label.weights = weights.remove(&variable).unwrap_or_default();
        (variable, label)
    });
    let goal = formula::goal(
        header.variables,
        &reader.clauses,
        columns,
        &mut reader.meter,
    );
    let goal = goal.map_err(|stop| stopped(path, &stop))?;
    Ok((goal, reader.weights.multiplier))
}

impl Reader<'_> {
    fn fault(&self, message: impl std::fmt::Display) -> Error {
        Error::at(self.path, self.line.max(1), message)
    }

    fn read_line(&mut self, line: &str) -> Result<()> {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            [] => {}
            ["c", "p", "show", ref variables @ ..] | ["vp", ref variables @ ..] => {
                let variables = self.projected(variables)?;
                self.shown.get_or_insert_default().extend(variables);
            }
            ["c", "ind", first, ..] if first.parse::<i64>().is_ok() => {
                let variables = self.projected(&words[2..])?;
                self.independent.get_or_insert_default().extend(variables);
            }
            ["c", "p", "weight", ref rest @ ..] | ["w", ref rest @ ..] => {
                let read = self.weights.read(rest, words[0] == "w", self.line);
                read.map_err(|message| self.fault(message))?;
            }
            ["c" | "C", _, _, _, ref rest @ ..] if is_multiplier(&words[1..4]) => {
                let read = self.weights.read_multiplier(rest);
                read.map_err(|message| self.fault(message))?;
            }
            ["c" | "C", number, ref name @ ..] => self.names.read(number, name, self.line),
            _ if line.starts_with(['c', 'C', '#', '%']) => {}
            ["p" | "P", ..] => self.read_header(&words)?,
            _ => self.read_literals(line)?,
        }
        Ok(())
    }

    fn read_header(&mut self, words: &[&str]) -> Result<()> {
        if self.header.is_some() {
            return Err(self.fault("this is a second header; keep one formula in a file"));
        }
        let is_known = |format: &str| match &*format.to_lowercase() {
            "cnf" | "pcnf" => true,
            "wcnf" | "pwcnf" | "wpcnf" => self.has_w_lines,
            _ => false,
        };
        let counts = match words {
            [_, format, variables, clauses, ..] if is_known(format) => {
                variables.parse().ok().zip(clauses.parse().ok())
            }
            _ => None,
        };
        let Some((variables, clauses)) = counts else {
            return Err(self.fault("the header has to read `p cnf VARIABLES CLAUSES`"));
        };
        if variables > MAX_VARIABLES {
            let message = format!("it has more than {MAX_VARIABLES} variables, the most for mddc");
            return Err(self.fault(message).of_kind(ErrorKind::Limit));
        }
        self.header = Some(Header {
            variables,
            clauses,
            line: self.line,
        });
        Ok(())
    }

    fn projected(&self, words: &[&str]) -> Result<Vec<(Literal, usize)>> {
        let mut variables = Vec::new();
        for word in words {
            match self.number(word)? {
                0 => break,
                variable => variables.push((variable, self.line)),
            }
        }
        Ok(variables)
    }

    fn number(&self, word: &str) -> Result<i64> {
        word.parse().map_err(|_| {
            let word = quoted(word);
            self.fault(format!(
                "{word} is not a literal; write integers, and 0 after a clause"
            ))
        })
    }

    fn read_literals(&mut self, mut line: &str) -> Result<()> {
        let Some(header) = self.header else {
            return Err(self.no_header());
        };
        if let Some(rest) = line.strip_prefix('x') {
            if !self.open.literals.is_empty() {
                return Err(self.fault("the clause before this line has no end; add a 0"));
            }
            self.open.is_xor = true;
            line = rest;
        }
        // A comment may follow the literals.
        for word in line.split_whitespace().take_while(|&word| word != "c") {
            let ticked = self.meter.tick(1);
            ticked.map_err(|stop| stopped(self.path, &stop))?;
            match self.number(word)? {
                0 => self.clauses.push(std::mem::take(&mut self.open)),
                literal if literal.unsigned_abs() > header.variables as u64 => {
                    return Err(self.fault(undeclared(literal, header)));
                }
                literal => self.open.literals.push(literal),
            }
        }
        Ok(())
    }

    fn no_header(&self) -> Error {
        self.fault("there is no header before the clauses; add `p cnf VARIABLES CLAUSES`")
    }

    /// Ends the last clause, and checks that none is missing.
    fn finish(&mut self, warnings: &mut Vec<String>) -> Result<Header> {
        let header = self.header.ok_or_else(|| self.no_header())?;
        if !self.open.literals.is_empty() {
            let message = "the last clause has no 0; check that the file is not cut short";
            warnings.push(self.fault(message).to_string());
            self.clauses.push(std::mem::take(&mut self.open));
        }
        let found = self.clauses.len();
        let promised = counted(header.clauses, "clause");
        let mismatch = format!("the header promises {promised}, and the file has {found}");
        if found < header.clauses {
            let remedy = "check that it is whole and has a 0 after each, or correct the header";
            return Err(Error::at(
                self.path,
                header.line,
                format!("{mismatch}; {remedy}"),
            ));
        }
        if found > header.clauses {
            let message = format!("{mismatch}; all of them count");
            warnings.push(Error::at(self.path, header.line, message).to_string());
        }
        Ok(header)
    }

    /// The variables to project on, ascending.
    fn columns(&self, header: Header, warnings: &mut Vec<String>) -> Result<BTreeSet<usize>> {
        let shown = self.checked(&self.shown, header)?;
        let independent = self.checked(&self.independent, header)?;
        if self.shown.is_some() && self.independent.is_some() && shown != independent {
            let message = "`c p show` and `c ind` differ; `c p show` is used";
            warnings.push(Error::in_file(self.path, message).to_string());
        }
        Ok(match (&self.shown, &self.independent) {
            (Some(_), _) => shown,
            (None, Some(_)) => independent,
            (None, None) => (1..=header.variables).collect(),
        })
    }

    fn checked(&self, projection: &Projection, header: Header) -> Result<BTreeSet<usize>> {
        let mut variables = BTreeSet::new();
        for &(variable, line) in projection.iter().flatten() {
            match usize::try_from(variable) {
                Ok(variable) if variable <= header.variables => variables.insert(variable),
                Ok(_) => return Err(Error::at(self.path, line, undeclared(variable, header))),
                Err(_) => {
                    let message = format!("{variable} is no variable; list them without signs");
                    return Err(Error::at(self.path, line, message));
                }
            };
        }
        Ok(variables)
    }
}

fn is_multiplier(words: &[&str]) -> bool {
    let mut pairs = words.iter().zip(["must", "multiply", "by"]);
    pairs.all(|(word, known)| word.eq_ignore_ascii_case(known))
}

fn undeclared(literal: Literal, header: Header) -> String {
    format!(
        "this has variable {}, and the header on line {} declares {}; correct one of them",
        literal.unsigned_abs(),
        header.line,
        header.variables
    )
}
