//! The lines that tell how far the best solution is from the proved bound.

use std::fmt;
use std::time::Duration;

/// The least time between two lines. In a long run it grows to a quarter of the time so far.
pub(super) const PAUSE: Duration = Duration::from_secs(1);

/// Values of the objective.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Standing {
    pub best: Option<i64>,
    pub bound: i64,
}

#[derive(Default)]
pub(super) struct Progress {
    told: Option<Standing>,
    time: Duration,
}

impl Progress {
    /// A line, if something has changed and the last one is long enough ago.
    pub fn line(&mut self, standing: Standing, now: Duration) -> Option<String> {
        let is_due = now >= self.time + PAUSE.max(self.time / 4);
        if !is_due || self.told.replace(standing) == Some(standing) {
            return None;
        }
        self.time = now;
        Some(format!("after {} s: {standing}", now.as_secs()))
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = self.bound;
        match self.best {
            None => write!(f, "no solution, bound {bound}"),
            Some(best) if best == bound => write!(f, "objective {best}, proved optimal"),
            Some(best) => {
                let larger = best.unsigned_abs().max(bound.unsigned_abs());
                let hundredths = 10_000 * u128::from(best.abs_diff(bound));
                // It is rounded up, so that only a proof shows as no gap.
                let gap = hundredths.div_ceil(larger.into()) as f64 / 100.0;
                write!(f, "objective {best}, bound {bound}, gap {gap}%")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_comes_after_a_change_and_a_pause() {
        let mut progress = Progress::default();
        let mut line = |best, bound, seconds| {
            progress.line(Standing { best, bound }, Duration::from_secs_f64(seconds))
        };
        assert_eq!(line(None, 5, 0.5), None);
        assert_eq!(
            line(None, 5, 1.0).unwrap(),
            "after 1 s: no solution, bound 5"
        );
        assert_eq!(line(None, 5, 3.0), None);
        let near = "after 3 s: objective 1000000, bound 999999, gap 0.01%";
        assert_eq!(line(Some(1_000_000), 999_999, 3.5).unwrap(), near);
        assert_eq!(line(Some(0), 8, 4.0), None);
        assert_eq!(
            line(Some(0), 8, 5.0).unwrap(),
            "after 5 s: objective 0, bound 8, gap 100%"
        );
    }
}
