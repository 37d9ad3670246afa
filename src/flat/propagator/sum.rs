//! Sums, comparisons and clauses, propagated as solvers do: by bounds while two variables are open.

use super::rule::Operand;
use super::store::{Failed, Propagation, Store};
use crate::base::ranges::{INF, Ranges, saturate};
use crate::flat::cluster::Addend;
use crate::flat::thresholds::MAX_DOMAIN_STEPS;

/// A factor or a constant beyond this could overflow the arithmetic here.
const MAX_FACTOR: i64 = 1 << 31;

/// The Boolean that tells whether the sum lies in its set.
#[derive(Clone, Copy)]
pub(super) enum Switch {
    Reified(Operand),
    /// It may be false although the sum does.
    Implied(Operand),
}

pub(super) struct Sum {
    /// No factor is zero.
    pub addends: Vec<Addend>,
    allowed: Ranges,
    forbidden: Ranges,
    switch: Switch,
    is_by_domain: bool,
}

/// A sum with its fixed addends added up.
struct Rest {
    fixed: i64,
    open: Vec<Addend>,
}

impl Sum {
    pub fn new(
        terms: impl Iterator<Item = (i64, Operand)>,
        allowed: Ranges,
        switch: Switch,
        is_by_domain: bool,
    ) -> Option<Self> {
        let mut constant = 0_i64;
        let mut addends = Vec::new();
        for (factor, operand) in terms {
            match operand {
                _ if factor.abs() > MAX_FACTOR => return None,
                Operand::Fixed(value) => {
                    constant = constant.checked_add(factor.checked_mul(value)?)?
                }
                Operand::Var(var) if factor != 0 => addends.push(Addend { factor, var }),
                Operand::Var(_) => {}
            }
        }
        let allowed = allowed.preimage(1, constant);
        Some(Self {
            addends,
            forbidden: allowed.complement(),
            allowed,
            switch,
            is_by_domain,
        })
    }

    pub fn propagate(&self, store: &mut Store) -> Propagation {
        let (Switch::Reified(control) | Switch::Implied(control)) = self.switch;
        let is_reified = matches!(self.switch, Switch::Reified(_));
        match store.value(control) {
            Some(1) => self.enforce(store, &self.allowed),
            Some(_) if is_reified => self.enforce(store, &self.forbidden),
            Some(_) => Ok(()),
            None if !self.can_reach(store, &self.allowed) => store.keep_between(control, 0, 0),
            None if is_reified && !self.can_reach(store, &self.forbidden) => {
                store.keep_between(control, 1, 1)
            }
            None => Ok(()),
        }
    }

    fn rest(&self, store: &Store) -> Rest {
        let mut fixed = 0_i128;
        let mut open = Vec::new();
        for &addend in &self.addends {
            match store.value(Operand::Var(addend.var)) {
                Some(value) => fixed += i128::from(addend.factor) * i128::from(value),
                None => open.push(addend),
            }
        }
        Rest {
            fixed: saturate(fixed),
            open,
        }
    }

    fn can_reach(&self, store: &Store, set: &Ranges) -> bool {
        let rest = self.rest(store);
        let reached = match rest.open[..] {
            [only] if self.addends.len() == 1 || self.is_by_domain => {
                let values = set.preimage(only.factor, rest.fixed);
                values.intersect(store.domains[only.var].ranges())
            }
            _ => {
                let (lo, hi) = bounds(store, &rest.open);
                let fixed = i128::from(rest.fixed);
                set.intersect(&[(saturate(lo + fixed), saturate(hi + fixed))])
            }
        };
        !reached.is_empty()
    }

    fn enforce(&self, store: &mut Store, set: &Ranges) -> Propagation {
        let rest = self.rest(store);
        let set = set.preimage(1, rest.fixed);
        match rest.open[..] {
            [] if set.contains(0) => Ok(()),
            [] => Err(Failed),
            [only] => store.keep(Operand::Var(only.var), &set.preimage(only.factor, 0)),
            _ if self.is_by_domain && set.size() == 1 && is_listable(store, &rest.open) => {
                by_domain(store, &rest.open, set.bounds().0)
            }
            _ => by_bounds(store, &rest.open, &set),
        }
    }
}

/// The least and the greatest value of some addends' sum.
fn bounds(store: &Store, addends: &[Addend]) -> (i128, i128) {
    let mut least = 0;
    let mut most = 0;
    for addend in addends {
        let (lo, hi) = store.domains[addend.var].bounds();
        let ends = [lo, hi].map(|end| i128::from(addend.factor) * i128::from(end));
        least += ends[0].min(ends[1]);
        most += ends[0].max(ends[1]);
    }
    (least, most)
}

fn by_bounds(store: &mut Store, addends: &[Addend], set: &Ranges) -> Propagation {
    let (least, most) = bounds(store, addends);
    let reached = set.intersect(&[(saturate(least), saturate(most))]);
    if reached.is_empty() {
        return Err(Failed);
    }
    let (lo, hi) = reached.bounds();
    let own_bounds: Vec<_> = addends
        .iter()
        .map(|&addend| bounds(store, &[addend]))
        .collect();
    for (addend, (own_least, own_most)) in addends.iter().zip(own_bounds) {
        let from = if lo == -INF {
            own_least
        } else {
            i128::from(lo) - (most - own_most)
        };
        let to = if hi == INF {
            own_most
        } else {
            i128::from(hi) - (least - own_least)
        };
        if from > own_least || to < own_most {
            let values = Ranges::range(saturate(from), saturate(to)).preimage(addend.factor, 0);
            store.keep(Operand::Var(addend.var), &values)?;
        }
    }
    Ok(())
}

fn is_listable(store: &Store, addends: &[Addend]) -> bool {
    let sizes = addends
        .iter()
        .map(|addend| store.domains[addend.var].size());
    let largest = sizes.clone().max().unwrap_or(1);
    let (least, most) = bounds(store, addends);
    let fits = least.abs().max(most.abs()) < i128::from(INF / 2);
    fits && sizes.fold(1, u64::saturating_mul) / largest <= MAX_DOMAIN_STEPS
}

/// Keeps the values that are part of some way to make `total`.
fn by_domain(store: &mut Store, addends: &[Addend], total: i64) -> Propagation {
    for (position, addend) in addends.iter().enumerate() {
        let mut left = Ranges::single(total);
        for other in addends[..position].iter().chain(&addends[position + 1..]) {
            left = less(&left, other.factor, &store.domains[other.var]);
        }
        store.keep(Operand::Var(addend.var), &left.preimage(addend.factor, 0))?;
    }
    Ok(())
}

/// Each of `totals` less `factor` times each of `values`.
fn less(totals: &Ranges, factor: i64, values: &Ranges) -> Ranges {
    let taken: Vec<(i64, i64)> = match factor {
        -1 | 1 => values.preimage(factor, 0).ranges().to_vec(),
        _ => values
            .values()
            .map(|value| (factor * value, factor * value))
            .collect(),
    };
    let mut results = Vec::new();
    for &(lo, hi) in totals.ranges() {
        results.extend(taken.iter().map(|&(least, most)| (lo - most, hi - least)));
    }
    results.into_iter().collect()
}
