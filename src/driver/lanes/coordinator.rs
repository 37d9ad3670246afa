//! Hears all lanes, keeps the best solution, and writes the output.
//!
//! Invariant: `==========` follows only a solver's complete search, or a bound that meets the best
//! solution. A proof that a known solution contradicts is dropped.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use super::gap::{self, Progress, Standing};
use super::port::Found;
use super::run::{COMPLETE, ERROR, SEPARATOR, UNKNOWN, UNSATISFIABLE};
use super::{REPORT, Stage};
use crate::base::budget::Budget;

/// How long the best solution is held back for a better one after a signal, and after the time limit.
/// MiniZinc may kill its solver 200 ms after the one, and a second after the other.
const GRACE_AFTER_SIGNAL: Duration = Duration::from_millis(80);
const GRACE_AFTER_DEADLINE: Duration = Duration::from_millis(400);
const STATISTIC: &str = "%%%mzn-stat:";

pub(super) enum Event {
    /// It has been checked, and it is the best so far.
    Solution(Found),
    /// No solution costs less. With `i64::MAX`, there is none at all.
    Bound(i64),
    /// A solver's search is complete. It has found no lower cost than this, nor has it been given one.
    Exhausted(Option<i64>),
    /// Any other status of a solver.
    Status(&'static str),
    Comment(String),
    /// The lane has returned this exit code.
    Ended(u8),
    /// [`Stage::signal`] has changed. This comes from no lane.
    Signal,
}

/// A lane, as the coordinator sees it.
pub(super) struct Seat {
    is_solver: bool,
    laurels: Option<&'static str>,
    budget: Budget,
    /// Whether it is still listened to.
    is_open: bool,
    /// No solution costs less, by this lane's proof.
    bound: Option<i64>,
}

impl Seat {
    pub fn new(is_solver: bool, laurels: Option<&'static str>, budget: Budget) -> Self {
        Self {
            is_solver,
            laurels,
            budget,
            is_open: true,
            bound: None,
        }
    }
}

pub(super) struct Coordinator<'a, W: Write> {
    stage: &'a Stage<'a>,
    seats: Vec<Seat>,
    out: BufWriter<W>,
    start: Instant,
    has_solution: bool,
    best: Option<i64>,
    /// The best solution, while it waits for a better one.
    held: Option<String>,
    is_holding: bool,
    /// The bound that a solver states in its statistics. It is shown, and proves nothing.
    stated_bound: Option<i64>,
    has_status: bool,
    /// The lane that has ended the search, or else the one with the best solution.
    leader: Option<usize>,
    progress: Progress,
    /// When the lanes that are no solvers are given up.
    last_call: Option<Instant>,
    is_signalled: bool,
    code: u8,
}

impl<'a, W: Write> Coordinator<'a, W> {
    pub fn new(stage: &'a Stage<'a>, seats: Vec<Seat>, out: W) -> Self {
        let problem = stage.problem;
        let deadline = problem.request.deadline;
        Self {
            stage,
            seats,
            out: BufWriter::new(out),
            start: Instant::now(),
            has_solution: false,
            best: None,
            held: None,
            is_holding: !stage.is_alone
                && problem.objective().is_some()
                && !problem.request.wants_each(),
            stated_bound: None,
            has_status: false,
            leader: None,
            progress: Progress::default(),
            last_call: deadline.map(|deadline| deadline + GRACE_AFTER_DEADLINE),
            is_signalled: false,
            code: 0,
        }
    }

    /// Returns the exit code.
    pub fn run(mut self, events: Receiver<(usize, Event)>) -> u8 {
        match self.listen(&events).and_then(|()| self.finish()) {
            Ok(()) => self.code,
            // Whoever reads the output has had enough.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => 0,
            Err(error) => {
                (self.stage.problem.tell)(&format!("error: cannot write the solutions: {error}"));
                1
            }
        }
    }

    fn listen(&mut self, events: &Receiver<(usize, Event)>) -> io::Result<()> {
        while self.seats.iter().any(|seat| seat.is_open) {
            let event = match events.try_recv() {
                Ok(event) => Some(event),
                Err(_) => {
                    if !self.is_holding {
                        self.release()?;
                    }
                    self.out.flush()?;
                    let left = |call: Instant| call.saturating_duration_since(Instant::now());
                    let wait = self.last_call.map_or(Duration::MAX, left);
                    events.recv_timeout(wait.min(gap::PAUSE)).ok()
                }
            };
            if let Some((lane, event)) = event.filter(|(lane, _)| self.seats[*lane].is_open) {
                self.take(lane, event)?;
            }
            self.mind_the_time()?;
            self.tell_progress();
        }
        Ok(())
    }

    fn mind_the_time(&mut self) -> io::Result<()> {
        if !self.is_signalled && self.stage.signal.get().is_some() {
            self.is_signalled = true;
            self.last_call = Some(Instant::now() + GRACE_AFTER_SIGNAL);
            self.seats.iter().for_each(|seat| seat.budget.cancel());
        }
        if self.last_call.is_some_and(|call| Instant::now() >= call) {
            self.last_call = None;
            self.dismiss(|_, seat| !seat.is_solver);
            self.release()?;
            self.out.flush()?;
        }
        Ok(())
    }

    /// `None` if there is nothing to tell, or nobody to tell it to.
    fn standing(&self) -> Option<Standing> {
        let problem = self.stage.problem;
        let is_told = self.stage.has_gap() && problem.summarises && problem.objective().is_some();
        let bound = self.bound().filter(|&it| is_told && it < i64::MAX)?;
        Some(Standing {
            best: self.best.map(|cost| problem.signed(cost)),
            bound: problem.signed(bound),
        })
    }

    fn tell_progress(&mut self) {
        if let Some(standing) = self.standing().filter(|_| !self.has_status)
            && let Some(line) = self.progress.line(standing, self.start.elapsed())
        {
            (self.stage.problem.tell)(&line);
        }
    }

    fn take(&mut self, lane: usize, event: Event) -> io::Result<()> {
        match event {
            Event::Solution(found) => self.take_solution(lane, found)?,
            Event::Bound(cost) => {
                self.seats[lane].bound = self.seats[lane].bound.max(Some(cost));
                self.weigh_bounds()?;
            }
            Event::Exhausted(cost) if cost != self.best => self.doubt(),
            Event::Exhausted(cost) => {
                self.seats[lane].bound = cost;
                self.conclude(Some(lane), self.proved_status())?;
            }
            Event::Status(UNKNOWN) if self.has_solution || !self.stage.is_alone => {}
            Event::Status(ERROR) if !self.stage.is_alone => self.code = 1,
            Event::Status(status) => self.conclude(Some(lane), status)?,
            Event::Comment(line) => {
                self.note_stated_bound(&line);
                writeln!(self.out, "{line}")?;
            }
            Event::Ended(code) => {
                self.seats[lane].is_open = false;
                self.code = self.code.max(code);
                // Other searches may never end, so they last no longer than the solvers do.
                if !self.seats.iter().any(|it| it.is_solver && it.is_open) {
                    self.dismiss(|_, _| true);
                }
            }
            Event::Signal => {}
        }
        Ok(())
    }

    fn take_solution(&mut self, lane: usize, found: Found) -> io::Result<()> {
        self.has_solution = true;
        self.leader = Some(lane);
        self.best = found.cost.or(self.best);
        self.held = Some(found.text);
        // With a gap, it waits until no better one does. A solver may find them faster than MiniZinc
        // prints them, and would otherwise hold up the lane that is ahead.
        if !self.is_holding && self.bound().is_none() {
            self.release()?;
        }
        if !self.stage.is_alone && self.stage.problem.objective().is_none() {
            self.dismiss(|number, seat| number != lane || !seat.is_solver);
        }
        self.weigh_bounds()
    }

    /// Drops the bounds that the best solution refutes, and ends the search if one meets it.
    fn weigh_bounds(&mut self) -> io::Result<()> {
        // What no solution at all would cost, or any one without an objective.
        let best = match self.has_solution {
            true => self.best.unwrap_or(i64::MIN),
            false => i64::MAX,
        };
        for lane in 0..self.seats.len() {
            if self.seats[lane].bound > Some(best) {
                self.seats[lane].bound = None;
                self.doubt();
                self.dismiss(|number, _| number == lane);
            }
        }
        if self.bound() == Some(best) {
            return self.conclude(None, self.proved_status());
        }
        Ok(())
    }

    fn bound(&self) -> Option<i64> {
        self.seats.iter().filter_map(|seat| seat.bound).max()
    }

    fn proved_status(&self) -> &'static str {
        match self.has_solution {
            true => COMPLETE,
            false => UNSATISFIABLE,
        }
    }

    fn doubt(&self) {
        let warning = "warning: a solution contradicts a proof, which is dropped";
        (self.stage.problem.tell)(&format!("{warning}; {REPORT}"));
    }

    /// Prints a status. Only the `solver` that gave it is heard out, for its statistics.
    fn conclude(&mut self, solver: Option<usize>, status: &str) -> io::Result<()> {
        self.dismiss(|number, _| Some(number) != solver);
        self.release()?;
        self.leader = solver.or(self.leader);
        self.has_status = true;
        writeln!(self.out, "{status}")
    }

    fn dismiss(&mut self, is_dismissed: impl Fn(usize, &Seat) -> bool) {
        for (number, seat) in self.seats.iter_mut().enumerate() {
            if is_dismissed(number, seat) {
                seat.is_open = false;
                seat.budget.cancel();
            }
        }
    }

    /// Prints the best solution if it is waiting. Any better one is then printed at once.
    fn release(&mut self) -> io::Result<()> {
        self.is_holding = false;
        match self.held.take() {
            Some(text) => writeln!(self.out, "{text}{SEPARATOR}"),
            None => Ok(()),
        }
    }

    fn note_stated_bound(&mut self, line: &str) {
        let stated = line.strip_prefix(STATISTIC).map(str::trim);
        let value = stated.and_then(|it| it.strip_prefix("objectiveBound=")?.parse().ok());
        let cost = value.map(|value| self.stage.problem.signed(value));
        self.stated_bound = self.stated_bound.max(cost);
    }

    fn finish(&mut self) -> io::Result<()> {
        self.release()?;
        if !self.stage.is_alone && (self.has_solution || self.has_status) {
            // One lane's failure is no failure of the run.
            self.code = 0;
        }
        if !self.has_solution && !self.has_status && self.code == 0 {
            writeln!(self.out, "{UNKNOWN}")?;
        }
        if self.stage.problem.request.wants_statistics && !self.stage.is_alone {
            self.print_statistics()?;
        }
        let laurels = self.leader.and_then(|lane| self.seats[lane].laurels);
        if let Some(laurels) = laurels.filter(|_| self.stage.problem.summarises) {
            (self.stage.problem.tell)(laurels);
        }
        let is_unsatisfiable = self.has_status && !self.has_solution;
        if let Some(standing) = self.standing().filter(|_| !is_unsatisfiable) {
            (self.stage.problem.tell)(&format!("result: {standing}"));
        }
        self.out.flush()
    }

    /// They come last, and so take the place of a solver's own.
    fn print_statistics(&mut self) -> io::Result<()> {
        let bound = self
            .bound()
            .max(self.stated_bound)
            .filter(|&it| it < i64::MAX);
        let bound = bound.map(|bound| bound.min(self.best.unwrap_or(bound)));
        for (name, cost) in [("objective", self.best), ("objectiveBound", bound)] {
            if let Some(cost) = cost.filter(|_| self.stage.problem.objective().is_some()) {
                let value = self.stage.problem.signed(cost);
                writeln!(self.out, "{STATISTIC} {name}={value}")?;
            }
        }
        let seconds = self.start.elapsed().as_secs_f64();
        writeln!(self.out, "{STATISTIC} solveTime={seconds:.3}")?;
        writeln!(self.out, "%%%mzn-stat-end")
    }
}
