//! Solves a model under a time limit, for the real gain of tabling.

use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;
use tracing::info;

use crate::annotated::compile::compile_predicates;
use crate::annotated::extract::Extractor;
use crate::annotated::extract::predicate::Predicate;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::minizinc::run::{Failure, Library};
use crate::minizinc::source::render::Edits;

/// How long after its own time limit MiniZinc is stopped.
const GRACE: Duration = Duration::from_secs(3);

/// One run. Its time includes tabling and flattening.
#[derive(Clone, Serialize)]
struct Run {
    seconds: f64,
    /// Whether it found a solution of a satisfaction problem, or completed its search.
    finished: bool,
    objective: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct Measurement {
    original: Run,
    tabled: Run,
    /// The original's time over the tabled one's. It is a bound if one did not finish, and unknown
    /// if neither did.
    gain: Option<f64>,
}

/// Times tabled models against the original, which it solves once.
pub(super) struct Stopwatch<'a> {
    extractor: &'a Extractor<'a>,
    limit: Duration,
    original: Run,
}

impl<'a> Stopwatch<'a> {
    pub fn new(extractor: &'a Extractor<'a>, limit: Duration) -> Result<Self> {
        let start = Instant::now();
        let model = Edits::new(extractor.source).render().text;
        let output = solve(extractor, "the original", &model, limit)?;
        Ok(Self {
            extractor,
            limit,
            original: Run::of(&output, start.elapsed()),
        })
    }

    /// Solves the model with only this predicate tabled.
    pub fn measure(&self, predicate: Predicate) -> Result<Measurement> {
        let start = Instant::now();
        let name = predicate.name().to_owned();
        let model = compile_predicates(self.extractor, &[predicate])?.model;
        let output = solve(self.extractor, &name, &model, self.limit)?;
        let tabled = Run::of(&output, start.elapsed());
        let original = self.original.clone();
        let is_known = original.finished || tabled.finished;
        Ok(Measurement {
            gain: is_known.then(|| (100.0 * original.seconds / tabled.seconds).round() / 100.0),
            original,
            tabled,
        })
    }
}

/// What MiniZinc prints for `model`, or nothing if it had to be stopped.
fn solve(extractor: &Extractor<'_>, name: &str, model: &str, limit: Duration) -> Result<String> {
    extractor
        .options
        .progress
        .enter(format!("solving with {name}"));
    info!("solving with {name}");
    let milliseconds = limit.as_millis().clamp(1, i32::MAX as u128).to_string();
    let flags = [
        "--time-limit",
        &milliseconds,
        "--output-mode",
        "dzn",
        "--output-objective",
    ];
    let budget = Budget::new(limit.saturating_add(GRACE), extractor.options.memory_limit);
    match extractor
        .minizinc
        .run_model(model, Library::Solver, &flags, &budget)
    {
        Ok(output) => Ok(output),
        Err(Failure::Stopped(_)) => Ok(String::new()),
        Err(Failure::Rejected(message)) => Err(Error::new(format!(
            "solving with {name} failed; try another --solver\n{message}"
        ))),
        Err(Failure::Fatal(error)) => Err(error),
    }
}

impl Run {
    fn of(output: &str, time: Duration) -> Self {
        let objective = output.lines().rev().find_map(objective_in);
        let finished = output.lines().any(|line| match line {
            "==========" | "=====UNSATISFIABLE=====" => true,
            "----------" => objective.is_none(),
            _ => false,
        });
        Self {
            seconds: time.as_millis() as f64 / 1e3,
            finished,
            objective,
        }
    }
}

fn objective_in(line: &str) -> Option<f64> {
    let value = line.strip_prefix("_objective = ")?;
    value.trim_end_matches(';').parse().ok()
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.finished, self.objective) {
            (true, _) => write!(f, "{:.2} s", self.seconds),
            (false, Some(objective)) => write!(
                f,
                "unfinished after {:.1} s (objective {objective})",
                self.seconds
            ),
            (false, None) => write!(f, "unfinished after {:.1} s", self.seconds),
        }
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} as it is, {} tabled", self.original, self.tabled)?;
        let bound = if self.original.finished && self.tabled.finished {
            ""
        } else {
            "at least "
        };
        match self.gain {
            Some(gain) if gain >= 1.0 => write!(f, "; {bound}{gain:.1} times faster"),
            Some(_) => write!(
                f,
                "; {bound}{:.1} times slower",
                self.tabled.seconds / self.original.seconds
            ),
            None => write!(f, "; raise --measure-limit to compare them"),
        }
    }
}
