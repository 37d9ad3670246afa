//! What a check has found.

use std::fmt;

use crate::base::budget::Stop;
use crate::base::report::Verified;
use crate::build::subproblem::Origin;
use crate::minizinc::run::Failure;

/// What Gecode says of a number that it cannot take.
const TOO_LARGE: [&str; 2] = ["invalid integer literal", "Number out of limits"];

/// The result for one relation.
#[derive(Clone, Debug, Default)]
pub(crate) enum Verdict {
    /// No check was asked for, or there is no relation.
    #[default]
    Skipped,
    /// Not even a sample could be checked.
    Unchecked(Doubt),
    Sampled,
    /// A sample agrees, but the proof that was asked for did not come to an end.
    Unproved(Doubt),
    Proved,
    /// The diagram and the body differ. The reason shows on which tuple.
    Mismatch(Stop),
}

/// Why a question about a body has no answer.
#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    Stopped(Stop),
    /// MiniZinc's message about one of the check's models.
    Rejected(String),
    /// MiniZinc could not be run, or could not write.
    Surroundings(String),
    NoSolver,
    /// The solver's message.
    SolverFailed(String),
    /// The solver ended before its search did.
    GaveUp,
    /// The body holds for no tuple of the sample.
    NoMember,
}

impl Verdict {
    /// Why the body has to be kept, if it has.
    pub fn objection(&self) -> Option<&Stop> {
        match self {
            Self::Mismatch(stop) => Some(stop),
            _ => None,
        }
    }

    /// What the report says.
    pub fn verified(&self) -> Verified {
        match self {
            Self::Proved => Verified::Full,
            Self::Sampled | Self::Unproved(_) => Verified::Sample,
            Self::Skipped | Self::Unchecked(_) | Self::Mismatch(_) => Verified::No,
        }
    }

    /// The warning for a relation that is used with less of a check than was asked for.
    pub fn warning(&self, origin: &Origin) -> Option<String> {
        let name = &origin.name;
        match self {
            Self::Unchecked(doubt) => Some(format!(
                "{origin}: a relation of `{name}` could not be checked against its body: {doubt}"
            )),
            Self::Unproved(doubt) => Some(format!(
                "{origin}: a relation of `{name}` could not be checked in full, only on a sample: \
                 {doubt}"
            )),
            _ => None,
        }
    }
}

impl Doubt {
    /// For a run of MiniZinc's compiler.
    pub(super) fn of_compiler(failure: Failure) -> Self {
        match failure {
            Failure::Stopped(stop) => Self::Stopped(stop),
            Failure::Rejected(message) => Self::Rejected(gist(&message)),
            Failure::Fatal(error) => Self::Surroundings(error.to_string()),
        }
    }

    /// For a run of a solver.
    pub(super) fn of_solver(failure: Failure) -> Self {
        match Self::of_compiler(failure) {
            Self::Rejected(message) if TOO_LARGE.iter().any(|it| message.contains(it)) => {
                Self::SolverFailed("the numbers pass its 32 bits".into())
            }
            Self::Rejected(message) => Self::SolverFailed(message),
            other => other,
        }
    }
}

impl From<Stop> for Doubt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const OFF: &str = "--verify=off skips the check";
        match self {
            Self::Stopped(stop) => write!(f, "{stop}"),
            Self::Rejected(message) => write!(
                f,
                "MiniZinc cannot flatten the body with its standard library ({message}); {OFF}"
            ),
            Self::Surroundings(message) => f.write_str(message),
            Self::NoSolver => write!(f, "that takes Gecode or Chuffed; install one, or {OFF}"),
            Self::SolverFailed(message) => write!(f, "the solver failed ({message}); {OFF}"),
            Self::NoMember => f.write_str(
                "no tuple was found for which the body holds; --verify=full has a solver look",
            ),
            Self::GaveUp => f.write_str(
                "the solver gave up its search; with --verify=full it has the whole time limit",
            ),
        }
    }
}

/// The line of a message that says what is wrong.
fn gist(message: &str) -> String {
    let mut lines = message.lines();
    let line = lines.find(|line| line.to_lowercase().contains("error"));
    let line = line.or(message.lines().next()).unwrap_or_default();
    line.trim().trim_start_matches("Error: ").to_owned()
}
