//! Shares the time among the ways to search. One that finds a better plan gets more.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tactic {
    /// Only this one raises the bound.
    Whole,
    Rounding,
    Walk,
    Dive,
    SmallTree,
}

/// How far the work on the whole program is.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Opening,
    /// The opening has had [`SHORT_OPENING`], so its LP is slow.
    LongOpening,
    Tree,
    Spent,
}

pub(super) const SHORT_OPENING: Duration = Duration::from_secs(15);

const TACTICS: [Tactic; 5] = [
    Tactic::Whole,
    Tactic::Rounding,
    Tactic::Walk,
    Tactic::Dive,
    Tactic::SmallTree,
];
/// What a turn that finds a better plan is charged, as a multiple of its time. It pays for some that fail.
const SUCCESS_CHARGE: f64 = -1.0;

impl Stage {
    /// A tactic's share of the time, while none has success.
    fn share(self, tactic: Tactic) -> f64 {
        // In the order of `TACTICS`.
        let shares = match self {
            Self::Opening => [0.45, 0.25, 0.2, 0.1, 0.0],
            Self::LongOpening => [0.2, 0.45, 0.2, 0.15, 0.0],
            Self::Tree => [0.2, 0.2, 0.3, 0.25, 0.05],
            Self::Spent => [0.0, 0.25, 0.3, 0.35, 0.1],
        };
        shares[tactic as usize]
    }
}

#[derive(Default)]
pub(super) struct Turns {
    /// The seconds of each tactic, divided by its share. The one with the least is next.
    charged: [f64; 5],
}

impl Turns {
    pub fn next(&mut self, stage: Stage) -> Tactic {
        let open = TACTICS.into_iter().filter(|&it| stage.share(it) > 0.0);
        let charged = |tactic: &Tactic| self.charged[*tactic as usize];
        let next = open.min_by(|a, b| charged(a).total_cmp(&charged(b)));
        let next = next.unwrap_or(Tactic::Dive);
        // One that has had no share does not make up for that later.
        let least = charged(&next);
        for tactic in TACTICS.into_iter().filter(|&it| stage.share(it) == 0.0) {
            self.charged[tactic as usize] = least;
        }
        next
    }

    pub fn charge(&mut self, tactic: Tactic, stage: Stage, time: Duration, has_gained: bool) {
        let charged = &mut self.charged[tactic as usize];
        let time = time.as_secs_f64() / stage.share(tactic);
        *charged += match has_gained && tactic != Tactic::Whole {
            true => SUCCESS_CHARGE * time,
            false => time,
        };
    }
}
