//! The lane of the user's solver. It runs the solver again when the FlatZinc has proved faulty, or
//! when another lane is ahead.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use tracing::info;

use super::coordinator::Event;
use super::port::Found;
use super::program::Task;
use super::run::{COMPLETE, ERROR, Message, Run, UNKNOWN, UNSATISFIABLE};
use super::sample::Sample;
use super::{Port, REPORT};
use crate::base::error::Result;
use crate::base::options::Verify;

/// How long the solver runs before it is started again with another lane's bound. That loses all that
/// it has learnt, so the time doubles with each start.
const FIRST_PATIENCE: Duration = Duration::from_secs(1);
/// MiniZinc adds this to a solver's statistics, which a MiniZinc within a lane must not do as well.
const COUNT_OF_SOLUTIONS: &str = "%%%mzn-stat: nSolutions=";

/// How a run of the solver has ended.
enum End {
    Exited(u8),
    /// Another lane has a better solution.
    Behind,
    /// The rewritten model has proved faulty, in this way.
    Faulty(String),
    /// The rewritten model has no more solutions, which the original is to confirm.
    Unconfirmed,
}

struct Lane<'a> {
    port: &'a Port<'a>,
    /// What the solver gets in the place of the original.
    rewritten: Option<String>,
    patience: Duration,
    sample: Sample,
    /// The fingerprints of the solutions that the rewritten model has listed, and how many solutions
    /// have been listed in all.
    listed: FxHashSet<u64>,
    count: u64,
    /// Whether the solver has been found wrong on the original, which is said once.
    has_warned: bool,
    /// Whether the rewritten model has had no more solutions, so that the original should have none.
    is_confirming: bool,
}

/// A cost that another lane has reached and this one has not, and when that began.
#[derive(Default)]
struct Lag(Option<(i64, Instant)>);

impl Lag {
    fn note(&mut self, own_best: Option<i64>, best: Option<i64>) {
        self.0
            .take_if(|(cost, _)| own_best.is_some_and(|own| own <= *cost));
        if self.0.is_none() && best != own_best {
            self.0 = best.map(|cost| (cost, Instant::now()));
        }
    }

    fn length(&self) -> Duration {
        self.0.map_or(Duration::ZERO, |(_, since)| since.elapsed())
    }
}

/// Solves `rewritten`, or else the original, and returns the solver's exit code.
pub(super) fn solve(port: &Port<'_>, rewritten: Option<String>) -> u8 {
    let mut lane = Lane {
        port,
        rewritten,
        patience: FIRST_PATIENCE,
        sample: Sample::new(),
        listed: FxHashSet::default(),
        count: 0,
        has_warned: false,
        is_confirming: false,
    };
    while port.stage.signal.get().is_none() && port.budget.check_clock().is_ok() {
        match lane.run() {
            Ok(End::Exited(code)) => return code,
            Ok(End::Behind) => lane.patience *= 2,
            Ok(End::Unconfirmed) => {
                lane.rewritten = None;
                lane.is_confirming = true;
            }
            Ok(End::Faulty(fault)) => {
                port.warn(&format!(
                    "{fault}, so the original constraints are solved instead; {REPORT}"
                ));
                lane.rewritten = None;
            }
            Err(error) => {
                port.tell(&format!("error: {error}"));
                return 1;
            }
        }
    }
    0
}

impl Lane<'_> {
    fn run(&mut self) -> Result<End> {
        let (port, problem) = (self.port, self.port.problem());
        // This run looks only for solutions that cost less.
        let mut own_best = *port.stage.best();
        let text = self.rewritten.as_deref().unwrap_or(problem.text);
        let text = problem.amended(text, &problem.cheaper_than(own_best));
        let task = match port.stage.is_alone {
            true => Task::Request,
            false => Task::Race,
        };
        let mut run = Run::start(port, &text, task, problem.request.deadline)?;
        drop(text);
        let start = Instant::now();
        _ = port.stage.solver_start.set(start);
        if problem.verify != Verify::Off {
            // It is made while the solver reads the model.
            port.stage.evaluator();
        }
        let mut is_decided = false;
        let mut lag = Lag::default();
        while let Some(message) = run.next_message() {
            let end = match message {
                Message::Solution(_)
                    if self.only_the_last_counts() && run.has_solution_waiting() =>
                {
                    None
                }
                Message::Solution(text) => self.take_solution(text, &mut own_best),
                Message::Status(status) => {
                    is_decided = true;
                    self.take_status(status, own_best)
                }
                Message::Comment(line)
                    if problem.program.is_minizinc && line.starts_with(COUNT_OF_SOLUTIONS) =>
                {
                    None
                }
                Message::Comment(line) => {
                    port.send(Event::Comment(line));
                    None
                }
                Message::Quiet => None,
            };
            if let Some(end) = end {
                return Ok(end);
            }
            lag.note(own_best, *port.stage.best());
            let is_due = start.elapsed() > self.patience && self.is_far_behind(&lag, start);
            if !is_decided && is_due && self.is_behind(own_best) {
                info!("another lane is ahead, so the solver starts again with its bound");
                return Ok(End::Behind);
            }
        }
        Ok(self.finish(run, is_decided))
    }

    fn finish(&self, run: Run<'_>, is_decided: bool) -> End {
        let rest = run.rest().trim_end().to_owned();
        let code = run.finish();
        if code != 0 && !is_decided && self.rewritten.is_some() {
            return End::Faulty(format!(
                "the solver ended with code {code} on the tabled model"
            ));
        }
        // A solver that formats its own output may print no line of dashes at all.
        if self.port.stage.is_alone && !rest.is_empty() {
            self.port.send(Event::Comment(rest));
        }
        End::Exited(code)
    }

    fn only_the_last_counts(&self) -> bool {
        let problem = self.port.problem();
        let is_optimising = !self.port.stage.is_alone && problem.objective().is_some();
        is_optimising && (!problem.request.wants_each() || self.port.stage.has_gap())
    }

    /// Two solvers in a race often find the same solutions, one a little after the other. So one is
    /// far behind only if for half of its run it has lacked a cost that the other has.
    fn is_far_behind(&self, lag: &Lag, start: Instant) -> bool {
        let stage = self.port.stage;
        !stage.turns.is_race() || stage.has_gap() || 2 * lag.length() > start.elapsed()
    }

    /// Whether another start would be worth its time, with a better bound than `own_best`.
    fn is_behind(&self, own_best: Option<i64>) -> bool {
        let stage = self.port.stage;
        let left = stage.problem.request.time_left();
        *stage.best() != own_best
            && stage.signal.get().is_none()
            && left.is_none_or(|left| left > FIRST_PATIENCE)
    }

    fn take_solution(&mut self, text: String, own_best: &mut Option<i64>) -> Option<End> {
        match self.fault_of(&text) {
            Some(fault) if self.rewritten.is_some() => {
                let fault = format!("the tabled model has a solution that {fault}");
                return Some(End::Faulty(fault));
            }
            Some(fault) => {
                self.port.warn(&format!(
                    "on the original constraints, the solver has a solution that {fault}; \
                     check it with another solver"
                ));
                self.has_warned = true;
            }
            None => {}
        }
        let found = self.port.read(text);
        *own_best = own_best.iter().copied().chain(found.cost).min();
        if self.port.problem().document.flat.objective.is_some() {
            self.submit(found);
            return None;
        }
        let is_repeat = match self.rewritten {
            Some(_) => {
                self.listed.insert(fingerprint(&found.text));
                false
            }
            None => !self.listed.is_empty() && self.listed.contains(&fingerprint(&found.text)),
        };
        if !is_repeat {
            self.submit(found);
            self.count += 1;
        }
        // The solver does not know of the solutions that its first run has listed.
        let is_second_run = self.rewritten.is_none() && !self.listed.is_empty();
        (is_second_run && self.has_enough()).then_some(End::Exited(0))
    }

    fn submit(&mut self, found: Found) {
        // Without a cost, a solution of an objective may well be one that has been printed.
        let is_new = found.cost.is_some() || self.port.problem().document.flat.objective.is_none();
        if is_new && std::mem::take(&mut self.is_confirming) {
            self.port
                .warn(&format!("the tabled model lacks a solution; {REPORT}"));
        }
        self.port.submit(found);
    }

    fn has_enough(&self) -> bool {
        let request = self.port.problem().request;
        match request.count {
            Some(count) => count != 0 && self.count >= count,
            None => !request.wants_all && self.count > 0,
        }
    }

    fn fault_of(&mut self, text: &str) -> Option<String> {
        let problem = self.port.problem();
        if problem.verify == Verify::Off || self.has_warned {
            return None;
        }
        // Any improving solution may be the last.
        let is_a_must = problem.verify == Verify::Full || problem.objective().is_some();
        let mut steps = self.sample.next(is_a_must)?;
        if self.port.stage.signal.get().is_some() {
            // MiniZinc is about to kill this process, so there is no time for a search.
            steps = 0;
        }
        if problem.verify == Verify::Full && self.rewritten.is_some() {
            return self.port.check_fully(text, steps);
        }
        let (fault, steps) = self.port.check(text, steps);
        self.sample.charge(steps, text.len());
        fault
    }

    fn take_status(&mut self, status: &'static str, own_best: Option<i64>) -> Option<End> {
        let is_rewritten = self.rewritten.is_some();
        let is_proof = status == COMPLETE || status == UNSATISFIABLE;
        if is_rewritten && status == ERROR {
            return Some(End::Faulty("the solver fails on the tabled model".into()));
        } else if is_rewritten && is_proof && *self.port.stage.best() != own_best {
            let fault = "the tabled model lacks a solution that another search has found";
            return Some(End::Faulty(fault.into()));
        } else if is_rewritten && status != UNKNOWN && self.port.problem().verify == Verify::Full {
            return Some(End::Unconfirmed);
        }
        self.port.send(match is_proof {
            true => Event::Exhausted(own_best),
            false => Event::Status(status),
        });
        None
    }
}

/// It does not depend on the order of the lines.
fn fingerprint(solution: &str) -> u64 {
    let hash = |line: &str| {
        let mut hasher = DefaultHasher::new();
        line.hash(&mut hasher);
        hasher.finish()
    };
    solution.lines().map(hash).fold(0, u64::wrapping_add)
}
