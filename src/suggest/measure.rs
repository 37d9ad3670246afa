//! Solves a model under a time limit, for the real gain of tabling.

use std::fmt;
use std::time::{Duration, Instant};

use serde::Serialize;

use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::front::Front;
use crate::minizinc::{Failure, Library};

/// How long after its own time limit MiniZinc is stopped.
const GRACE: Duration = Duration::from_secs(3);

/// One run. Its time includes tabling and flattening.
#[derive(Clone, Serialize)]
pub(super) struct Run {
    seconds: f64,
    /// Whether it found a solution of a satisfaction problem, or completed its search.
    finished: bool,
    objective: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct Measurement {
    original: Run,
    tabled: Run,
    /// The original's time over the tabled one's. It is a bound if one did not finish, and unknown if neither did.
    gain: Option<f64>,
}

pub(super) fn run(
    front: &Front<'_>,
    name: &str,
    limit: Duration,
    model: impl FnOnce() -> Result<String>,
) -> Result<Run> {
    let (start, model) = (Instant::now(), model()?);
    front.options.progress.enter(format!("solving with {name}"));
    let milliseconds = limit.as_millis().clamp(1, i32::MAX as u128).to_string();
    let flags = [
        "--time-limit",
        &milliseconds,
        "--output-mode",
        "dzn",
        "--output-objective",
    ];
    let budget = Budget::new(limit.saturating_add(GRACE), front.options.memory_limit);
    let output = match front
        .minizinc
        .run_model(&model, Library::Solver, &flags, &budget)
    {
        Ok(output) => output,
        Err(Failure::Stopped(_)) => String::new(),
        Err(Failure::Rejected(message)) => {
            return Err(Error::new(format!(
                "solving with {name} failed; try another --solver\n{message}"
            )));
        }
        Err(Failure::Fatal(error)) => return Err(error),
    };
    let objective = output.lines().rev().find_map(|line| {
        line.strip_prefix("_objective = ")?
            .trim_end_matches(';')
            .parse()
            .ok()
    });
    let has = |mark: &str| output.lines().any(|line| line == mark);
    let finished = has("==========")
        || has("=====UNSATISFIABLE=====")
        || (objective.is_none() && has("----------"));
    Ok(Run {
        seconds: start.elapsed().as_millis() as f64 / 1e3,
        finished,
        objective,
    })
}

impl Measurement {
    pub fn new(original: Run, tabled: Run) -> Self {
        let gain = (original.finished || tabled.finished)
            .then(|| (100.0 * original.seconds / tabled.seconds).round() / 100.0);
        Self {
            original,
            tabled,
            gain,
        }
    }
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
