//! Several ways to solve one FlatZinc model at once, with one output.
//!
//! ```text
//! original -> solver --\
//! tabled   -> solver ---+-> check -> best so far -> standard output
//! any other search -----/
//! ```
//!
//! A *lane* is a function that runs on a thread of its own and reports through a [`Port`]. A solver's
//! lane runs a process. The coordinator alone writes the output, as one FlatZinc solver would.
//!
//! Within this module a *cost* is the objective, negated if it is maximised, so lower is better.

mod amend;
mod check;
mod coordinator;
mod gap;
mod port;
mod program;
mod request;
mod run;
mod sample;
mod solver;
mod stage;
mod turns;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::Scope;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::solve::signals;
use crate::base::cleanup::clear_for_exit;
use crate::base::threads;
use coordinator::{Coordinator, Event, Seat};
pub(crate) use port::{Offered, Port};
pub(crate) use program::Program;
pub(crate) use request::Request;
pub(crate) use run::{COMPLETE, cannot_run};
pub(crate) use stage::{Problem, Stage};

/// How many events may wait. A lane that finds solutions faster than they are printed waits too.
const WAITING_EVENTS: usize = 256;

/// How a warning of a wrong answer ends.
const REPORT: &str = "this is a fault in mddc or in the solver, so please report the model";

/// A way to solve the model.
pub(crate) struct Lane<'a> {
    /// Whether it is waited for after a signal, as a solver may then print its best solution.
    is_solver: bool,
    /// What the user is told if it wins.
    laurels: Option<&'static str>,
    /// It returns an exit code.
    work: Box<dyn FnOnce(&Port<'_>) -> u8 + Send + 'a>,
}

impl<'a> Lane<'a> {
    /// The user's solver, on the FlatZinc that `rewrite` makes of the original. It gets the original
    /// if there is no other, or once the other has given a wrong answer.
    pub fn solver(rewrite: impl FnOnce(&Port<'_>) -> Option<String> + Send + 'a) -> Self {
        Self {
            is_solver: true,
            laurels: None,
            work: Box::new(|port| solver::solve(port, rewrite(port))),
        }
    }

    /// The same beside a lane that has the original. So it ends if there is no other FlatZinc.
    pub fn rival(rewrite: impl FnOnce(&Port<'_>) -> Option<String> + Send + 'a) -> Self {
        let solve = |port: &Port<'_>| rewrite(port).map_or(0, |it| solver::solve(port, Some(it)));
        Self {
            is_solver: true,
            laurels: None,
            work: Box::new(solve),
        }
    }

    /// The same lane, whose win is told in these words.
    pub fn crowned_with(self, laurels: &'static str) -> Self {
        let laurels = Some(laurels);
        Self { laurels, ..self }
    }

    /// A search within mddc. It should return soon after its port's budget has run out.
    pub fn thread(search: impl FnOnce(&Port<'_>) + Send + 'a) -> Self {
        Self {
            is_solver: false,
            laurels: None,
            work: Box::new(|port| {
                search(port);
                0
            }),
        }
    }

    /// A fault in one lane leaves the others running.
    fn run(self, port: &Port<'_>) {
        let code = catch_unwind(AssertUnwindSafe(|| (self.work)(port))).unwrap_or_else(|_| {
            port.warn("a search ended on a fault in mddc; please report the model");
            self.is_solver.into()
        });
        port.retire();
        port.send(Event::Ended(code));
    }
}

/// Runs `lanes` until the problem is solved, the time is up or a signal comes. Then it ends the
/// process, so that no lane is waited for.
pub(crate) fn run(problem: Problem<'_>, lanes: Vec<Lane<'_>>) -> ! {
    let stage = Stage::new(problem, lanes.iter().map(|it| it.is_solver));
    let (sender, events) = sync_channel(WAITING_EVENTS);
    let (signal, wake) = (stage.signal.clone(), sender.clone());
    signals::listen(move |number| {
        signal.note(number);
        _ = wake.try_send((0, Event::Signal));
    });
    std::thread::spawn(end_with_the_reader);
    std::thread::scope(|scope| {
        let seats = start(scope, &stage, lanes, &sender);
        let code = Coordinator::new(&stage, seats, std::io::stdout().lock()).run(events);
        clear_for_exit();
        std::process::exit(code.into())
    })
}

/// Ends the process when nobody reads its output any more, as after MiniZinc has been killed. A
/// search that prints nothing would not notice.
fn end_with_the_reader() {
    let stdout = std::io::stdout();
    let mut awaited = [PollFd::new(&stdout, PollFlags::empty())];
    while poll(&mut awaited, None) == Err(Errno::INTR) {}
    if awaited[0]
        .revents()
        .intersects(PollFlags::ERR | PollFlags::HUP)
    {
        clear_for_exit();
        std::process::exit(0);
    }
}

fn start<'scope>(
    scope: &'scope Scope<'scope, '_>,
    stage: &'scope Stage<'scope>,
    lanes: Vec<Lane<'scope>>,
    sender: &SyncSender<(usize, Event)>,
) -> Vec<Seat> {
    let mut seats = Vec::new();
    for (number, lane) in lanes.into_iter().enumerate() {
        let port = Port::new(stage, number, sender.clone());
        seats.push(Seat::new(lane.is_solver, lane.laurels, port.budget.clone()));
        threads::spawn(scope, move || lane.run(&port));
    }
    seats
}

#[cfg(test)]
mod tests;
