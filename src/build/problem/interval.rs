//! Interval arithmetic. Each result holds every value that the operation can give, and is exact for
//! single values.
//!
//! An end at `±INF` means unbounded. Division and remainder truncate toward zero, as in MiniZinc,
//! and give 0 for a zero divisor; whoever makes such a term also requires its divisor not to be
//! zero.

use crate::base::ranges::{INF, saturate};

/// The least and the greatest value.
pub(crate) type Interval = (i64, i64);

/// Infinity as a number that no finite sum or product of two values reaches or cancels.
const WIDE: i128 = 1 << 125;

fn widen(value: i64) -> i128 {
    if value.unsigned_abs() >= INF as u64 {
        i128::from(value.signum()) * WIDE
    } else {
        i128::from(value)
    }
}

fn narrow(lo: i128, hi: i128) -> Interval {
    (saturate(lo).min(INF - 1), saturate(hi).max(1 - INF))
}

/// The bounds of an operation that is monotone in each operand.
fn corners(a: Interval, b: Interval, apply: impl Fn(i128, i128) -> i128) -> Interval {
    let values =
        [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)].map(|(x, y)| apply(widen(x), widen(y)));
    narrow(
        values.into_iter().fold(i128::MAX, i128::min),
        values.into_iter().fold(i128::MIN, i128::max),
    )
}

pub(crate) fn hull(a: Interval, b: Interval) -> Interval {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The lower and the upper half of an interval with at least two values.
pub(crate) fn halves((lo, hi): Interval) -> [Interval; 2] {
    debug_assert!(lo < hi);
    let middle = lo + (hi - lo) / 2;
    [(lo, middle), (middle + 1, hi)]
}

pub(crate) fn add(a: Interval, b: Interval) -> Interval {
    narrow(widen(a.0) + widen(b.0), widen(a.1) + widen(b.1))
}

pub(crate) fn times(a: Interval, b: Interval) -> Interval {
    corners(a, b, i128::saturating_mul)
}

pub(crate) fn abs((lo, hi): Interval) -> Interval {
    (lo.max(-hi).max(0), hi.max(-lo))
}

fn quotient(dividend: i128, divisor: i128) -> i128 {
    if dividend.abs() == WIDE {
        dividend * divisor.signum()
    } else {
        dividend / divisor
    }
}

pub(crate) fn div(dividend: Interval, (lo, hi): Interval) -> Interval {
    let by_negative = (lo < 0).then(|| corners(dividend, (lo, hi.min(-1)), quotient));
    let by_positive = (hi > 0).then(|| corners(dividend, (lo.max(1), hi), quotient));
    let by_zero = (lo <= 0 && 0 <= hi).then_some((0, 0));
    let parts = [by_negative, by_positive, by_zero];
    parts.into_iter().flatten().reduce(hull).unwrap_or((0, 0))
}

pub(crate) fn rem(a: Interval, b: Interval) -> Interval {
    let (least, most) = abs(b);
    if most == 0 {
        (0, 0)
    } else if least == most && abs(a).1 < INF && a.0 / most == a.1 / most {
        (a.0 % most, a.1 % most)
    } else {
        let limit = if most == INF { INF } else { most - 1 };
        (a.0.clamp(-limit, 0), a.1.clamp(0, limit))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Operation<T> = fn(T, T) -> T;

    #[test]
    fn results_hold_every_value_and_are_exact_for_points() {
        let intervals: Vec<Interval> = (-5..=5)
            .flat_map(|lo| (lo..=5).map(move |hi| (lo, hi)))
            .collect();
        let operations: [(Operation<Interval>, Operation<i64>); 4] = [
            (add, |x, y| x + y),
            (times, |x, y| x * y),
            (div, |x, y| x.checked_div(y).unwrap_or(0)),
            (rem, |x, y| x.checked_rem(y).unwrap_or(0)),
        ];
        for (bounds, exact) in operations {
            for (&a, &b) in intervals
                .iter()
                .flat_map(|a| intervals.iter().map(move |b| (a, b)))
            {
                let (lo, hi) = bounds(a, b);
                assert!(
                    (a.0..=a.1).all(|x| (b.0..=b.1).all(|y| (lo..=hi).contains(&exact(x, y)))),
                    "{a:?} {b:?}"
                );
                assert!(a.0 < a.1 || b.0 < b.1 || lo == hi);
            }
        }
    }

    #[test]
    fn infinity_is_never_cancelled() {
        assert_eq!(add((0, INF), (1 - INF, 1 - INF)), (1 - INF, INF));
        assert_eq!(div((0, INF), (1000, 1000)), (0, INF));
        assert_eq!(
            times((1 << 40, 1 << 41), (1 << 40, 1 << 41)),
            (INF - 1, INF)
        );
    }
}
