//! What a lane can ask and say.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use super::coordinator::Event;
use super::program::Task;
use super::run::{COMPLETE, Message, Run, UNSATISFIABLE};
use super::{Problem, Stage};
use crate::base::budget::{Budget, Stop};
use crate::minizinc::evaluate::{Printed, SEARCH_STEPS, Solution, Verdict};
use crate::minizinc::flatzinc::FlatVar;

/// What has come of some values that a lane has put forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Offered {
    /// They are part of a solution with this objective, which is printed if it is the best so far.
    Accepted(Option<i64>),
    /// No solution has them. If the evaluator tells so, it may name a constraint by its index.
    Violated(Option<usize>),
    /// There is no telling yet.
    Open,
}

/// A solver's solution, as the coordinator gets it.
pub(super) struct Found {
    /// The assignments of the model's own output variables.
    pub text: String,
    pub cost: Option<i64>,
}

pub(crate) struct Port<'a> {
    pub stage: &'a Stage<'a>,
    /// It runs out at the user's time limit, at a signal, and when the lane is no longer needed.
    pub budget: Budget,
    lane: usize,
    events: SyncSender<(usize, Event)>,
}

impl<'a> Port<'a> {
    pub(super) fn new(
        stage: &'a Stage<'a>,
        lane: usize,
        events: SyncSender<(usize, Event)>,
    ) -> Self {
        let time = stage.problem.request.time_left().unwrap_or(Duration::MAX);
        Self {
            stage,
            budget: Budget::new(time, stage.problem.memory_limit),
            lane,
            events,
        }
    }

    pub fn problem(&self) -> Problem<'a> {
        self.stage.problem
    }

    /// Gives up this lane's share of the cores.
    pub fn retire(&self) {
        self.stage.turns.retire(self.lane);
    }

    /// Does `work`, which can show no gain yet, with a claim to a core.
    pub fn preparing<T>(&self, work: impl FnOnce() -> T) -> T {
        self.stage.turns.set_preparing(self.lane, true);
        let result = work();
        self.stage.turns.set_preparing(self.lane, false);
        self.stage.turns.note_gain(self.lane);
        result
    }

    /// The threads that a solver in this lane gets.
    pub(super) fn threads(&self) -> usize {
        self.stage.turns.threads_of(self.lane)
    }

    pub(super) fn should_rest(&self) -> bool {
        self.stage.turns.should_rest(self.lane)
    }
}

/// What a search within mddc uses.
impl Port<'_> {
    /// The objective of the best solution of all lanes so far.
    pub fn best(&self) -> Option<i64> {
        self.stage.best().map(|cost| self.problem().signed(cost))
    }

    /// Has the evaluator find the other values on the original model, and puts the solution forward.
    /// The values stay open if it cannot decide, or cannot evaluate some constraint. Then
    /// [`complete`](Self::complete) can tell.
    pub fn offer(&self, given: &[(FlatVar, i64)]) -> Offered {
        match self.stage.evaluator().complete(given) {
            Verdict::Holds(solution) => self.offer_solution(&solution),
            Verdict::Violated { constraint } => Offered::Violated(constraint),
            Verdict::Undecided => Offered::Open,
        }
    }

    /// The same for what [`Stage::evaluator`] has already found.
    pub fn offer_solution(&self, solution: &Solution) -> Offered {
        let text = self.stage.evaluator().print(solution, self.stage.outputs());
        let Some(text) = text.filter(|_| !solution.has_passed_over) else {
            return Offered::Open;
        };
        let objective = self.problem().objective().map(|var| solution.value(var));
        let cost = objective.map(|value| self.problem().signed(value));
        self.submit(Found { text, cost });
        Offered::Accepted(objective)
    }

    /// Has the user's solver find the other values on the original model, for at most `time`, and
    /// puts its solutions forward.
    pub fn complete(&self, given: &[(FlatVar, i64)], time: Duration) -> Offered {
        let mut objective = None;
        let status = self.ask_solver(given, time, |text| {
            if self.check(&text, SEARCH_STEPS).0.is_some() {
                return;
            }
            let found = self.read(text);
            objective = Some(found.cost.map(|cost| self.problem().signed(cost)));
            self.submit(found);
        });
        match objective {
            Some(objective) => Offered::Accepted(objective),
            None if status == Some(UNSATISFIABLE) => Offered::Violated(None),
            None => Offered::Open,
        }
    }

    /// States that no solution has a better objective than `value`. It has to be proved, as the
    /// search ends with `==========` once a solution reaches it.
    pub fn bound(&self, value: i64) {
        self.stage.has_gap.store(true, SeqCst);
        self.stage.turns.note_gain(self.lane);
        self.send(Event::Bound(self.problem().signed(value)));
    }

    /// States that the model has no solution, which has to be proved too.
    pub fn unsatisfiable(&self) {
        self.send(Event::Bound(i64::MAX));
    }
}

impl Port<'_> {
    /// Prints a line on standard error.
    pub fn tell(&self, line: &str) {
        (self.problem().tell)(line);
    }

    pub fn warn(&self, warning: &str) {
        self.tell(&format!("warning: {warning}"));
    }

    /// Runs the solver on the original with the `given` values, and returns its status.
    pub(super) fn ask_solver(
        &self,
        given: &[(FlatVar, i64)],
        time: Duration,
        mut on_solution: impl FnMut(String),
    ) -> Option<&'static str> {
        let problem = self.problem();
        let text = problem.amended(problem.text, &problem.fixing(given));
        let deadlines = Instant::now().checked_add(time).into_iter();
        let deadline = deadlines.chain(problem.request.deadline).min();
        self.budget.check_clock().ok()?;
        let mut run = Run::start(self, &text, Task::Completion, deadline).ok()?;
        loop {
            match run.next_message()? {
                Message::Solution(text) if problem.objective().is_some() => on_solution(text),
                Message::Solution(text) => {
                    on_solution(text);
                    return Some(COMPLETE);
                }
                Message::Status(status) => return Some(status),
                Message::Comment(_) | Message::Quiet => {}
            }
        }
    }

    /// Whether the coordinator has no more use for this lane.
    pub(super) fn is_dismissed(&self) -> bool {
        self.budget.check_clock() == Err(Stop::Cancelled)
    }

    /// Takes the objective from what a solver has printed.
    pub(super) fn read(&self, text: String) -> Found {
        let problem = self.problem();
        if problem.objective().is_none() && !problem.program.prints_bare_arrays() {
            return Found { text, cost: None };
        }
        let mut printed = Printed::read(&text);
        let name = problem.objective().map(|var| problem.document.name(var));
        let objective = name.and_then(|name| printed.number(name));
        let cost = objective.map(|value| problem.signed(value));
        let hidden = self.stage.hidden_objective;
        if hidden.is_none() && !problem.program.prints_bare_arrays() {
            return Found { text, cost };
        }
        printed.0.retain(|pair| Some(pair.0) != hidden);
        let text = self.stage.outputs().reprint(&printed);
        Found { text, cost }
    }

    /// Sends a solution, unless there is one that costs no more.
    pub(super) fn submit(&self, found: Found) {
        // The lock is held until it is sent, so that no proof that rests on it can overtake it.
        let mut best = self.stage.best();
        if found.cost.zip(*best).is_none_or(|(cost, best)| cost < best) {
            *best = found.cost.or(*best);
            self.stage.turns.note_gain(self.lane);
            self.send(Event::Solution(found));
        }
    }

    pub(super) fn send(&self, event: Event) {
        // Once the coordinator has gone, nothing that a lane says counts.
        _ = self.events.send((self.lane, event));
    }
}
