//! The bounds of arithmetic, given those of its operands.
//!
//! The engines have such functions too. These are written apart on purpose, so that a fault in one
//! set shows as a disagreement. No domain is unbounded here, as all fit in 32 bits.

/// The least and the greatest value.
pub(super) type Interval = (i64, i64);

pub(super) fn product(left: Interval, right: Interval) -> Interval {
    let by = |factor: i64| [left.0, left.1].map(|end| end.saturating_mul(factor));
    extremes([right.0, right.1].into_iter().flat_map(by))
}

/// A divisor of 0 counts as giving 0, which only loosens the bounds.
pub(super) fn quotient(dividend: Interval, (lo, hi): Interval) -> Interval {
    // The extremes are at the ends of the divisor, or where it is nearest to 0.
    let divisors = [lo, -1, 0, 1, hi].into_iter();
    let divisors = divisors.filter(|divisor| (lo..=hi).contains(divisor));
    let by = |divisor| {
        [dividend.0, dividend.1].map(|end| match divisor {
            0 => 0,
            _ => end.saturating_div(divisor),
        })
    };
    extremes(divisors.flat_map(by))
}

/// The divisor has a value other than 0.
pub(super) fn remainder((lo, hi): Interval, divisor: Interval) -> Interval {
    let (smallest, largest) = magnitude(divisor);
    let is_within_one_period = smallest == largest && lo / largest == hi / largest;
    if is_within_one_period {
        return (lo % largest, hi % largest);
    }
    // A remainder has the sign of the dividend, and is nearer to 0 than the divisor is.
    (lo.min(0).max(1 - largest), hi.max(0).min(largest - 1))
}

pub(super) fn magnitude((lo, hi): Interval) -> Interval {
    let nearest_to_zero = 0.clamp(lo, hi);
    extremes([lo, nearest_to_zero, hi].map(i64::saturating_abs))
}

fn extremes(values: impl IntoIterator<Item = i64>) -> Interval {
    let widen = |(lo, hi): Interval, value: i64| (lo.min(value), hi.max(value));
    values.into_iter().fold((i64::MAX, i64::MIN), widen)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn intervals() -> impl Iterator<Item = Interval> {
        (-6..=6).flat_map(|lo| (lo..=6).map(move |hi| (lo, hi)))
    }

    /// The bounds by trying all pairs of values.
    fn tried(a: Interval, b: Interval, apply: fn(i64, i64) -> Option<i64>) -> Interval {
        extremes((a.0..=a.1).flat_map(|x| (b.0..=b.1).filter_map(move |y| apply(x, y))))
    }

    #[test]
    fn the_bounds_are_those_of_trying_all_values() {
        for a in intervals() {
            assert_eq!(magnitude(a), tried(a, a, |x, _| Some(x.abs())));
            for b in intervals().filter(|&b| b != (0, 0)) {
                assert_eq!(product(a, b), tried(a, b, i64::checked_mul));
                let divide = |x: i64, y| x.checked_div(y).or(Some(0));
                assert_eq!(quotient(a, b), tried(a, b, divide));
                let (least, most) = tried(a, b, i64::checked_rem);
                let (lo, hi) = remainder(a, b);
                assert!(lo <= least && most <= hi, "{a:?} mod {b:?}");
            }
        }
    }
}
