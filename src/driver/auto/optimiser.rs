//! The optimiser as a lane beside the user's solver.

use std::time::{Duration, Instant};

use tracing::info;

use super::blocks::{Blocks, Numbered};
use super::settings::Settings;
use super::summary::Places;
use crate::base::budget::{Stop, release_memory};
use crate::base::file::write_atomically;
use crate::base::threads::{cores, give_way, stand_back};
use crate::driver::lanes::{Offered, Port};
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::{self, Effort, Fact, Host};

/// The solver is alone for this long. So an easy model gets just the solver's answer.
const HEAD_START: Duration = Duration::from_millis(250);
/// If the model takes long to table, the optimiser starts after this long all the same.
const LONGEST_WAIT: Duration = Duration::from_millis(1500);
/// The time for the solver to complete one solution.
const COMPLETION_TIME: Duration = Duration::from_secs(2);

pub(super) fn run(port: &Port<'_>, settings: &Settings, is_race: bool) {
    match is_race {
        true => stand_back(),
        false => give_way(),
    }
    match optimise(port, settings) {
        Ok(()) => info!("the optimiser has stopped"),
        Err(stop) => info!("the optimiser has stopped: {stop}"),
    }
    release_memory();
}

fn optimise(port: &Port<'_>, settings: &Settings) -> Result<(), Stop> {
    let start = Instant::now();
    let problem = port.problem();
    let options = settings.options();
    let building = port.budget.within(options.time_limit);
    let found = port.preparing(|| optimise::find(&problem.document.flat, &options, &building))?;
    if found.optimiser.is_none() {
        port.retire();
    }
    give_head_start(port, start)?;
    if let Some(shape) = found.shape {
        tell(port, settings, &Numbered::new(shape, problem.document));
    }
    let Some(optimiser) = found.optimiser else {
        return Ok(());
    };
    info!("the optimiser has its blocks");
    release_memory();
    let threads = cores().saturating_sub(problem.request.threads());
    optimiser.run(
        &mut Seated {
            port,
            has_solved: false,
        },
        threads,
        &port.budget,
    )
}

fn give_head_start(port: &Port<'_>, start: Instant) -> Result<(), Stop> {
    let has_had_it = || {
        port.stage
            .solver_start
            .get()
            .is_some_and(|it| it.elapsed() > HEAD_START)
    };
    while !has_had_it() && start.elapsed() < LONGEST_WAIT {
        std::thread::sleep(HEAD_START / 25);
    }
    port.budget.check_clock()
}

/// Under `mddc solve`, the process that has the model finds the lines and tells the user.
fn tell(port: &Port<'_>, settings: &Settings, numbered: &Numbered) {
    if let Some(file) = &settings.shape {
        let json = serde_json::to_vec(numbered).expect("its keys are strings");
        // Without this file the summary lacks a few lines, which is no reason to stop.
        _ = write_atomically(file, &json);
    } else if port.problem().summarises {
        port.tell(&Blocks::new(numbered, &Places::default()).to_string());
    }
}

struct Seated<'a> {
    port: &'a Port<'a>,
    /// Whether it has found a solution of a model without an objective.
    has_solved: bool,
}

impl Host for Seated<'_> {
    fn complete(&mut self, values: &[(FlatVar, i64)], effort: Effort) -> Option<i64> {
        let offered = match effort {
            Effort::Evaluate => self.port.offer(values),
            Effort::Solve => self.port.complete(values, COMPLETION_TIME),
        };
        let Offered::Accepted(objective) = offered else {
            return None;
        };
        self.has_solved = objective.is_none();
        Some(objective.unwrap_or(0))
    }

    fn best(&self) -> Option<i64> {
        self.port.best().or(self.has_solved.then_some(0))
    }

    fn prove(&mut self, fact: Fact) {
        match fact {
            Fact::Bound(_) if self.port.problem().objective().is_none() => {}
            Fact::Bound(objective) => self.port.bound(objective),
            Fact::Unsatisfiable => self.port.unsatisfiable(),
        }
    }
}
