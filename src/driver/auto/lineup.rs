//! Which lanes solve a model: the solver on the tabled model, or a race of that with the original, and
//! the optimiser beside either.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::time::Duration;

use super::optimiser;
use super::settings::{Settings, Tactic};
use super::summary::{self, Places};
use crate::base::error::{Error, Result};
use crate::base::file::write_atomically;
use crate::base::options::Options;
use crate::driver::lanes::{Lane, Port, Problem};
use crate::flat::{self, Outcome};

const ORIGINAL_WON: &str =
    "race: the original model won; `mddc solve` without --auto and --race solves just that";
const TABLED_WON: &str =
    "race: the tabled model won; --bold in the place of --race solves just that";
const OPTIMISER_WON: &str = "race: the optimiser won; it also runs without --race, under --auto";
const NOTHING_TABLED: &str = "race: there is nothing to table, so the original model runs alone";
const NO_RACE: &str =
    "race: a list of solutions, or an objective that is a float, takes one lane, as under --auto";

/// Is set once it is known whether the original model has a rival.
#[derive(Default)]
pub(super) struct Rival(OnceLock<()>);

/// The ways in which the problem is solved, all at once. There may be more than one only if
/// [`Problem::can_race`].
pub(super) fn lanes_for<'a>(
    problem: Problem<'a>,
    settings: &'a Settings,
    rival: &'a Rival,
) -> Vec<Lane<'a>> {
    let is_race = settings.tactic == Tactic::Race && problem.can_race();
    if settings.tactic == Tactic::Race && !is_race && problem.summarises {
        (problem.tell)(NO_RACE);
    }
    let is_bold = settings.tactic == Tactic::Bold;
    let mut lanes = match is_race {
        true => racing(settings, rival),
        false => vec![Lane::solver(move |port| tabled(port, settings, is_bold))],
    };
    // What mddc could not read has no constraints.
    let has_constraints = !problem.document.flat.constraints.is_empty();
    if !settings.skips_optimiser && has_constraints && problem.can_race() {
        let lane = Lane::thread(move |port| optimiser::run(port, settings, is_race));
        lanes.push(match is_race {
            true => lane.crowned_with(OPTIMISER_WON),
            false => lane,
        });
    }
    lanes
}

fn racing<'a>(settings: &'a Settings, rival: &'a Rival) -> Vec<Lane<'a>> {
    let original = Lane::solver(|port| {
        // Its share of the threads depends on whether it has a rival.
        if port.problem().request.threads() > 1 {
            rival.0.wait();
        }
        None
    });
    let bold = Lane::rival(|port| {
        let text = tabled(port, settings, true);
        if text.is_none() {
            port.retire();
        }
        _ = rival.0.set(());
        if text.is_none() && port.problem().summarises && port.budget.check_clock().is_ok() {
            port.tell(NOTHING_TABLED);
        }
        text
    });
    vec![
        original.crowned_with(ORIGINAL_WON),
        bold.crowned_with(TABLED_WON),
    ]
}

/// The model with what pays tabled, if anything does. The user is told of it.
fn tabled(port: &Port<'_>, settings: &Settings, is_bold: bool) -> Option<String> {
    let outcome = match catch_unwind(AssertUnwindSafe(|| pass(port, settings, is_bold))) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(error)) => Outcome::untouched(error),
        Err(_) => Outcome::untouched("of a fault in mddc; please report the model"),
    };
    // A pass that was called off has nothing to say.
    port.budget.check_clock().ok()?;
    if port.problem().summarises {
        for finding in summary::findings(&outcome.findings, &Places::default()) {
            port.tell(&finding.to_string());
        }
    }
    outcome.warnings.iter().for_each(|it| port.warn(it));
    outcome.text
}

fn pass(port: &Port<'_>, settings: &Settings, is_bold: bool) -> Result<Outcome> {
    let Some(target) = &settings.dialect else {
        return Ok(Outcome::default());
    };
    let problem = port.problem();
    let options = Options {
        bold: is_bold,
        ..settings.options()
    };
    // The solver has to be left some of the time that the user has given it.
    let share = problem.request.time_left().unwrap_or(Duration::MAX) / 2;
    let budget = port.budget.within(options.time_limit.min(share));
    let outcome = flat::run(problem.document, target, &options, &budget)?;
    if let Some(file) = settings
        .findings
        .as_ref()
        .filter(|_| outcome.text.is_some())
    {
        let findings = serde_json::to_vec(&outcome.findings).map_err(Error::new)?;
        write_atomically(file, &findings)?;
    }
    Ok(outcome)
}
