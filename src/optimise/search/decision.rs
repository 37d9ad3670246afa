//! Picks what to branch on.

use std::ops::Range;

use super::master::{Master, TOLERANCE};
use crate::optimise::sum::Interval;

/// A level with more choices than this is taken for a quantity. Any other is a pick among cases.
const FEW_CHOICES: usize = 8;

#[derive(Clone)]
pub(super) enum Decision {
    Ban { part: usize, choices: Range<usize> },
    Bound { extra: usize, within: Interval },
}

/// A place to cut the choices of a level in two.
struct Cut {
    /// The first choice of the upper side.
    at: usize,
    /// The share of the side that has less.
    doubt: f64,
    prefers_lower: bool,
}

/// Two decisions, each of which rules out the master's solution, and which together rule out nothing.
/// The one that is nearer to that solution comes first. `None` if the solution is whole.
pub(super) fn decisions(master: &Master<'_>) -> Option<[Decision; 2]> {
    let mut best = None;
    let mut best_merit = (false, 0.0);
    for (part, shares) in shares_of_choices(master).iter().enumerate() {
        let paths = &master.parts[part].paths;
        for level in (0..paths.depth()).map(|depth| paths.choices_at(depth)) {
            let is_pick = level.len() <= FEW_CHOICES;
            let Some(cut) = cut(&shares[level.clone()], is_pick) else {
                continue;
            };
            // Quantities mostly follow once the picks are made.
            if (is_pick, cut.doubt) > best_merit {
                best_merit = (is_pick, cut.doubt);
                let at = level.start + cut.at;
                let mut banned = [level.start..at, at..level.end];
                banned.rotate_left(cut.prefers_lower.into());
                best = Some(banned.map(|choices| Decision::Ban { part, choices }));
            }
        }
    }
    best.or_else(|| {
        let (extra, value) = fractional_extra(master)?;
        let sides = sides(master.extras[extra], value);
        Some(sides.map(|within| Decision::Bound { extra, within }))
    })
}

/// For each part, the share of each choice in the master's solution.
fn shares_of_choices(master: &Master<'_>) -> Vec<Vec<f64>> {
    let none_yet = master.parts.iter().map(|it| vec![0.0; it.paths.choices()]);
    let mut shares = Vec::from_iter(none_yet);
    for (index, share) in master.shares() {
        let member = &master.members[index];
        for &choice in &member.column.tuple {
            shares[member.part][choice as usize] += share;
        }
    }
    shares
}

/// A pick is cut most evenly. A quantity is cut at its mean, which the LP can then keep only by taking
/// that very value. `None` if one choice has all the share.
fn cut(shares: &[f64], is_pick: bool) -> Option<Cut> {
    let cut_at = |at: usize| {
        let lower: f64 = shares[..at].iter().sum();
        let upper: f64 = shares[at..].iter().sum();
        Cut {
            at,
            doubt: lower.min(upper),
            prefers_lower: lower > upper,
        }
    };
    let cut = if is_pick {
        let each = (1..shares.len()).map(cut_at);
        each.max_by(|a, b| a.doubt.total_cmp(&b.doubt))?
    } else {
        let moments = shares.iter().enumerate().map(|(at, it)| at as f64 * it);
        let mean = moments.sum::<f64>() / shares.iter().sum::<f64>();
        let last = shares.iter().rposition(|&share| share > 0.0)?;
        let at = ((mean + TOLERANCE) as usize + 1).min(last);
        Cut {
            prefers_lower: mean < at as f64 - 0.5,
            ..cut_at(at)
        }
    };
    (cut.doubt > 0.0).then_some(cut)
}

/// The extra whose value in the last solution is furthest from an integer, with that value.
pub(super) fn fractional_extra(master: &Master<'_>) -> Option<(usize, f64)> {
    let fraction = |value: f64| (value - value.round()).abs();
    let mut values = Vec::from_iter(master.solution.values.iter().copied().enumerate());
    values.truncate(master.extras.len());
    values.retain(|&(extra, value)| {
        let Interval { lo, hi } = master.extras[extra];
        fraction(value) > TOLERANCE && (lo as f64) < value && value < hi as f64
    });
    let each = values.into_iter();
    each.max_by(|a, b| fraction(a.1).total_cmp(&fraction(b.1)))
}

/// The integers of `within` that are less than `value`, and the others.
pub(super) fn sides(within: Interval, value: f64) -> [Interval; 2] {
    let hi = value.floor() as i64;
    let lo = hi + 1;
    [Interval { hi, ..within }, Interval { lo, ..within }]
}
