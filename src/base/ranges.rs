//! Sets of integers as sorted ranges. No operation costs more for a range being long.

use std::fmt;

use smallvec::SmallVec;

/// Infinity. Every finite value lies strictly between `-INF` and `INF`, so two of them can be added
/// in an `i64`.
pub(crate) const INF: i64 = 1 << 62;

/// Clamps to `-INF..=INF`.
pub(crate) fn saturate(value: i128) -> i64 {
    value.clamp(-i128::from(INF), i128::from(INF)) as i64
}

/// Disjoint inclusive ranges in ascending order, no two of them adjacent. An end at `±INF` is
/// unbounded.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ranges(SmallVec<[(i64, i64); 2]>);

impl Ranges {
    pub fn range(lo: i64, hi: i64) -> Self {
        let mut set = Self::default();
        set.push(lo, hi);
        set
    }

    pub fn single(value: i64) -> Self {
        Self::range(value, value)
    }

    pub fn all() -> Self {
        Self::range(-INF, INF)
    }

    /// Takes ranges that already keep the invariant.
    pub fn from_sorted(ranges: &[(i64, i64)]) -> Self {
        debug_assert!(ranges.is_sorted_by(|a, b| a.1 + 1 < b.0));
        Self(SmallVec::from_slice(ranges))
    }

    /// Adds a range that starts no earlier than the last one.
    pub fn push(&mut self, lo: i64, hi: i64) {
        let lo = lo.max(-INF);
        let hi = hi.min(INF);
        debug_assert!(lo > hi || self.0.last().is_none_or(|last| last.0 <= lo));
        match self.0.last_mut() {
            _ if lo > hi => {}
            Some(last) if lo <= last.1 + 1 => last.1 = last.1.max(hi),
            _ => self.0.push((lo, hi)),
        }
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.0.iter().flat_map(|&(lo, hi)| lo..=hi)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The least and the greatest value; `(1, 0)` for the empty set.
    pub fn bounds(&self) -> (i64, i64) {
        self.0
            .first()
            .zip(self.0.last())
            .map_or((1, 0), |(first, last)| (first.0, last.1))
    }

    pub fn is_finite(&self) -> bool {
        let (lo, hi) = self.bounds();
        -INF < lo && hi < INF
    }

    /// The number of values.
    pub fn size(&self) -> u64 {
        self.0.iter().map(|&(lo, hi)| hi.abs_diff(lo) + 1).sum()
    }

    pub fn contains(&self, value: i64) -> bool {
        let below = self.0.partition_point(|&(_, hi)| hi < value);
        self.0.get(below).is_some_and(|&(lo, _)| lo <= value)
    }

    pub fn intersect(&self, other: &[(i64, i64)]) -> Self {
        let mut result = Self::default();
        let mut i = 0;
        let mut j = 0;
        while let (Some(a), Some(b)) = (self.0.get(i), other.get(j)) {
            result.push(a.0.max(b.0), a.1.min(b.1));
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        result
    }

    pub fn union(&self, other: &[(i64, i64)]) -> Self {
        self.0.iter().chain(other).copied().collect()
    }

    pub fn complement(&self) -> Self {
        let mut result = Self::default();
        let mut next = -INF;
        for &(lo, hi) in &self.0 {
            result.push(next, lo - 1);
            next = hi + 1;
        }
        result.push(next, INF);
        result
    }

    /// The values `x` for which `factor * x + offset` is in the set. `factor` is not zero.
    pub fn preimage(&self, factor: i64, offset: i64) -> Self {
        debug_assert_ne!(factor, 0);
        let line = Line { factor, offset };
        let mut result = Self::default();
        if factor > 0 {
            for &(lo, hi) in &self.0 {
                result.push(line.solve(lo, Round::Up), line.solve(hi, Round::Down));
            }
        } else {
            for &(lo, hi) in self.0.iter().rev() {
                result.push(line.solve(hi, Round::Up), line.solve(lo, Round::Down));
            }
        }
        result
    }
}

/// The function `factor * x + offset`.
struct Line {
    factor: i64,
    offset: i64,
}

enum Round {
    Down,
    Up,
}

impl Line {
    /// The `x` at which the line has `value`.
    #[inline]
    fn solve(&self, value: i64, round: Round) -> i64 {
        let sign = self.factor.signum();
        if value.abs() == INF {
            return value * sign;
        }
        let scaled = i128::from(sign) * (i128::from(value) - i128::from(self.offset));
        let size = i128::from(self.factor).abs();
        saturate(match round {
            _ if size == 1 => scaled,
            Round::Down => scaled.div_euclid(size),
            Round::Up => (scaled + size - 1).div_euclid(size),
        })
    }
}

impl FromIterator<(i64, i64)> for Ranges {
    fn from_iter<I: IntoIterator<Item = (i64, i64)>>(ranges: I) -> Self {
        let mut sorted: SmallVec<[(i64, i64); 8]> = ranges.into_iter().collect();
        sorted.sort_unstable();
        let mut set = Self::default();
        for (lo, hi) in sorted {
            set.push(lo, hi);
        }
        set
    }
}

impl FromIterator<i64> for Ranges {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        values.into_iter().map(|value| (value, value)).collect()
    }
}

/// MiniZinc's syntax: `1..9`, `{1,3}` or `1..9 union {12}`.
impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_to(f)
    }
}

impl Ranges {
    /// Writes what `Display` does. Large diagrams have millions of sets, so it allocates nothing.
    pub fn write_to(&self, out: &mut impl fmt::Write) -> fmt::Result {
        // Beside other ranges, a short one is listed value by value.
        let least_span = if self.0.len() == 1 { 1 } else { 8 };
        let is_long = |&&(lo, hi): &&(i64, i64)| hi.abs_diff(lo) >= least_span;
        let mut joiner = "";
        for &(lo, hi) in self.0.iter().filter(is_long) {
            out.write_str(joiner)?;
            write_end(out, lo)?;
            out.write_str("..")?;
            write_end(out, hi)?;
            joiner = " union ";
        }
        let mut short = self.0.iter().filter(|range| !is_long(range)).peekable();
        if short.peek().is_none() && !self.is_empty() {
            return Ok(());
        }
        out.write_str(joiner)?;
        write_listed(out, short.flat_map(|&(lo, hi)| lo..=hi))
    }
}

fn write_listed(out: &mut impl fmt::Write, values: impl Iterator<Item = i64>) -> fmt::Result {
    out.write_char('{')?;
    for (index, value) in values.enumerate() {
        if index > 0 {
            out.write_char(',')?;
        }
        out.write_str(itoa::Buffer::new().format(value))?;
    }
    out.write_char('}')
}

fn write_end(out: &mut impl fmt::Write, end: i64) -> fmt::Result {
    match end {
        INF => out.write_str("infinity"),
        _ if end == -INF => out.write_str("-infinity"),
        _ => out.write_str(itoa::Buffer::new().format(end)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn preimage_agrees_with_brute_force() {
        let set: Ranges = [(-INF, -20), (-7, -3), (0, 0), (5, 9), (30, INF)]
            .into_iter()
            .collect();
        for (factor, offset) in [-5, -2, -1, 1, 3]
            .into_iter()
            .flat_map(|f| [(f, -4), (f, 0), (f, 11)])
        {
            let preimage = set.preimage(factor, offset);
            for x in -60..60 {
                assert_eq!(
                    preimage.contains(x),
                    set.contains(factor * x + offset),
                    "{factor} * {x} + {offset}"
                );
                assert_ne!(preimage.contains(x), preimage.complement().contains(x));
            }
        }
    }

    fn show(ranges: &[(i64, i64)]) -> String {
        Ranges::from_sorted(ranges).to_string()
    }

    #[test]
    fn prints_as_minizinc() {
        assert_eq!(show(&[]), "{}");
        assert_eq!(show(&[(-2, 4)]), "-2..4");
        assert_eq!(
            show(&[(1, 2), (10, 99), (200, 200)]),
            "10..99 union {1,2,200}"
        );
        assert_eq!(show(&[(-INF, INF)]), "-infinity..infinity");
    }
}
