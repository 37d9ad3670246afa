//! The rules for linear sums.

use super::domain::Domain;
use super::store::{Cell, Outcome, Store, Wipeout};
use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;
use crate::build::problem::terms::Addend;

/// The bounds of an addend. They cannot overflow, as [`super::compile`] has checked.
#[inline]
fn bounds(store: &Store, addend: Addend<Cell>) -> Interval {
    let Domain { lo, hi, .. } = store[addend.term];
    if addend.factor > 0 {
        (addend.factor * lo, addend.factor * hi)
    } else {
        (addend.factor * hi, addend.factor * lo)
    }
}

/// The sum lies in `lo..=hi`.
pub(super) fn between(store: &mut Store, addends: &[Addend<Cell>], (lo, hi): Interval) -> Outcome {
    let mut least = 0;
    let mut most = 0;
    let mut widest = 0;
    let mut open = 0;
    for &addend in addends {
        let (low, high) = bounds(store, addend);
        least += low;
        most += high;
        widest = widest.max(high - low);
        open += usize::from(low < high);
    }
    // How far the sum can rise from its least value, and fall from its greatest.
    let rise = hi - least;
    let fall = most - lo;
    if rise < 0 || fall < 0 {
        return Err(Wipeout);
    }
    if lo == hi
        && open == 2
        && let Some(pair) = Pair::of(store, addends, lo)
    {
        return pair.match_values(store);
    }
    if widest <= rise.min(fall) {
        return Ok(());
    }
    for &Addend { factor, term } in addends {
        let Domain { lo, hi, .. } = store[term];
        let range = match factor {
            1 => (hi - fall, lo + rise),
            -1 => (hi - rise, lo + fall),
            2.. => (hi - fall / factor, lo + rise / factor),
            _ => (hi - rise / -factor, lo + fall / -factor),
        };
        store.keep_between(term, range)?;
    }
    Ok(())
}

/// An equation in which two cells are left, each with a factor of 1 or -1. Each value of one then
/// has its match in the other.
struct Pair {
    open: [Addend<Cell>; 2],
    total: i64,
}

impl Pair {
    #[inline]
    fn of(store: &Store, addends: &[Addend<Cell>], mut total: i64) -> Option<Self> {
        let mut open = [addends[0]; 2];
        let mut count = 0;
        for &addend in addends {
            let domain = store[addend.term];
            if domain.is_fixed() {
                total -= addend.factor * domain.lo;
            } else if addend.factor.abs() == 1 {
                open[count] = addend;
                count += 1;
            }
        }
        (count == 2).then_some(Self { open, total })
    }

    #[inline]
    fn match_values(&self, store: &mut Store) -> Outcome {
        let [a, b] = self.open;
        store.keep(b.term, self.image(store, a, b))?;
        store.keep(a.term, self.image(store, b, a))
    }

    /// The values of `to` that those of `from` lead to.
    #[inline]
    fn image(&self, store: &Store, from: Addend<Cell>, to: Addend<Cell>) -> Domain {
        let values = store[from.term];
        let turned = if from.factor == to.factor {
            values.negated()
        } else {
            values
        };
        turned.shifted(self.total * to.factor)
    }
}

/// The sum is one of `allowed`. This waits until no more than one cell is open.
pub(super) fn among(store: &mut Store, addends: &[Addend<Cell>], allowed: &Ranges) -> Outcome {
    let mut known = 0;
    let mut open = None;
    for &addend in addends {
        let domain = store[addend.term];
        if domain.is_fixed() {
            known += addend.factor * domain.lo;
        } else if open.replace(addend).is_some() {
            return Ok(());
        }
    }
    let Some(Addend { factor, term }) = open else {
        return if allowed.contains(known) {
            Ok(())
        } else {
            Err(Wipeout)
        };
    };
    // Most such rules forbid a few values, one in each gap between two ranges.
    for gap in allowed.ranges().windows(2) {
        let forbidden = gap[0].1 + 1;
        if forbidden + 1 < gap[1].0 {
            return store.keep_among(term, &allowed.preimage(factor, known));
        }
        let rest = forbidden - known;
        if factor.abs() == 1 {
            store.remove(term, rest * factor)?;
        } else if rest % factor == 0 {
            store.remove(term, rest / factor)?;
        }
    }
    Ok(())
}
