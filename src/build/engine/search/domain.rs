//! The values that a cell has left: its bounds, and a bit for each value if they are close.

use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;

/// Every value in a solver lies within this, so that no sum of two overflows.
pub(super) const LIMIT: i64 = 1 << 60;

/// A set that is not empty. Both bounds are in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Domain {
    pub lo: i64,
    pub hi: i64,
    /// A bit for each value from `lo` up. A wide domain has no holes, and all bits.
    mask: u128,
}

/// The bits for `span + 1` values, or all.
#[inline]
fn ones(span: i64) -> u128 {
    u128::MAX >> (Domain::MAX_SPAN - span).max(0)
}

impl Domain {
    /// The greatest `hi - lo` of a domain that can have holes.
    const MAX_SPAN: i64 = u128::BITS as i64 - 1;

    #[inline]
    pub fn range((lo, hi): Interval) -> Self {
        debug_assert!(lo <= hi);
        let mask = ones(hi - lo);
        Self { lo, hi, mask }
    }

    #[inline]
    pub fn single(value: i64) -> Self {
        Self::range((value, value))
    }

    /// The smallest domain that holds `values`, unless there are none.
    pub fn around(values: &Ranges) -> Option<Self> {
        let hull = Self::range((!values.is_empty()).then(|| values.bounds())?);
        if hull.is_wide() {
            return Some(hull);
        }
        let ranges = values.ranges().iter();
        let mask = ranges
            .map(|&(lo, hi)| ones(hi - lo) << (lo - hull.lo))
            .sum();
        Some(Self { mask, ..hull })
    }

    /// The values from `base` up that `mask` has a bit for, if any.
    #[inline]
    fn from_mask(base: i64, mask: u128) -> Option<Self> {
        (mask != 0).then(|| Self {
            lo: base + i64::from(mask.trailing_zeros()),
            hi: base + i64::from(mask.ilog2()),
            mask: mask >> mask.trailing_zeros(),
        })
    }

    #[inline]
    pub fn bounds(self) -> Interval {
        (self.lo, self.hi)
    }

    #[inline]
    pub fn is_fixed(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub fn is_wide(self) -> bool {
        self.hi - self.lo > Self::MAX_SPAN
    }

    #[inline]
    pub fn size(self) -> u64 {
        if self.is_wide() {
            self.hi.abs_diff(self.lo) + 1
        } else {
            self.mask.count_ones().into()
        }
    }

    /// The bits for the values from `base` up, where `base` is within the bounds.
    #[inline]
    fn mask_from(self, base: i64) -> u128 {
        debug_assert!(self.lo <= base && base <= self.hi);
        if self.is_wide() {
            u128::MAX
        } else {
            self.mask >> (base - self.lo)
        }
    }

    #[inline]
    pub fn contains(self, value: i64) -> bool {
        self.lo <= value && value <= self.hi && self.mask_from(value) & 1 == 1
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Option<Self> {
        let lo = self.lo.max(other.lo);
        let hi = self.hi.min(other.hi);
        if lo > hi {
            return None;
        }
        let hull = Self::range((lo, hi));
        if hull.is_wide() {
            return Some(hull);
        }
        Self::from_mask(lo, hull.mask & self.mask_from(lo) & other.mask_from(lo))
    }

    /// Without `value`, which it has. A wide domain can only lose a bound.
    #[inline]
    pub fn without(self, value: i64) -> Option<Self> {
        debug_assert!(self.contains(value));
        if !self.is_wide() {
            return Self::from_mask(self.lo, self.mask & !(1 << (value - self.lo)));
        }
        let lo = self.lo + i64::from(value == self.lo);
        let hi = self.hi - i64::from(value == self.hi);
        Some(Self::range((lo, hi)))
    }

    /// The values of a domain that is not wide for which `keeps` holds, if any.
    pub fn filter(self, mut keeps: impl FnMut(i64) -> bool) -> Option<Self> {
        let kept = self.values().filter(|&value| keeps(value));
        Self::from_mask(self.lo, kept.map(|value| 1 << (value - self.lo)).sum())
    }

    /// The values of a domain that is not wide, in ascending order.
    fn values(self) -> impl Iterator<Item = i64> {
        debug_assert!(!self.is_wide());
        let mut mask = self.mask;
        std::iter::from_fn(move || {
            let value = (mask != 0).then(|| self.lo + i64::from(mask.trailing_zeros()))?;
            mask &= mask - 1;
            Some(value)
        })
    }

    #[inline]
    pub fn shifted(self, offset: i64) -> Self {
        Self {
            lo: self.lo + offset,
            hi: self.hi + offset,
            mask: self.mask,
        }
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self {
            lo: -self.hi,
            hi: -self.lo,
            mask: self.mask.reverse_bits() >> self.mask.leading_zeros(),
        }
    }

    pub fn to_ranges(self) -> Ranges {
        if self.is_wide() {
            return Ranges::range(self.lo, self.hi);
        }
        let mut ranges = Ranges::default();
        for value in self.values() {
            ranges.push(value, value);
        }
        ranges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sets with holes, and ranges on both sides of the greatest span.
    fn samples() -> Vec<Ranges> {
        vec![
            Ranges::single(3),
            Ranges::from_iter([-4, -3, 0, 3, 9]),
            Ranges::from_iter([0, 64, 127]),
            Ranges::range(0, 127),
            Ranges::range(-1, 127),
            Ranges::range(100, 900),
        ]
    }

    fn values(domain: Option<Domain>) -> Ranges {
        domain.map(Domain::to_ranges).unwrap_or_default()
    }

    #[test]
    fn operations_agree_with_those_on_ranges() {
        for set in samples() {
            let domain = Domain::around(&set).unwrap();
            assert_eq!(domain.size(), set.size());
            assert_eq!(domain.negated().shifted(5).to_ranges(), set.preimage(-1, 5));
            let above = set.intersect(&[(domain.lo + 1, LIMIT)]);
            assert_eq!(values(domain.without(domain.lo)), above);
            for other in samples() {
                let both = domain.intersect(Domain::around(&other).unwrap());
                assert_eq!(values(both), set.intersect(other.ranges()));
            }
        }
    }
}
