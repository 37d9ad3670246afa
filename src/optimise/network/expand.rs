//! Writes a sum in terms of atoms and views.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Nature, Network};
use crate::base::budget::{Meter, Stop};
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::sum::{Sum, add_product, small};

impl Network {
    /// The same sum over atoms and the views that are no linear function of theirs. `None` if its
    /// numbers are too large.
    pub fn expand(&self, sum: &Sum) -> Option<Sum> {
        // The latest variable goes first, so that each is replaced once, with its whole factor.
        let mut waiting = BTreeMap::<usize, i64>::new();
        let mut constant = 0;
        let mut add = |waiting: &mut BTreeMap<usize, i64>, sum: &Sum, factor: i64| {
            for &(var, own) in &sum.terms {
                let total = waiting.entry(self.ranks[var]).or_default();
                *total = add_product(*total, factor, own)?;
            }
            constant = add_product(constant, factor, sum.constant)?;
            Some(())
        };
        add(&mut waiting, sum, 1)?;
        let mut terms = Vec::new();
        while let Some((rank, factor)) = waiting.pop_last() {
            let var = self.order[rank];
            match &self.natures[var] {
                Nature::Linear(definition) => add(&mut waiting, definition, factor)?,
                Nature::View { of, table } => match self.as_line(*of, table) {
                    Some(line) => add(&mut waiting, &line, factor)?,
                    None => terms.push((var, factor)),
                },
                _ => terms.push((var, factor)),
            }
        }
        Sum::new(terms, constant)
    }

    /// A view as `slope * var + constant`, if it is that.
    fn as_line(&self, var: FlatVar, table: &[i64]) -> Option<Sum> {
        let points = || {
            let pairs = self.model.domain(var).values().zip(table);
            pairs.map(|(x, &y)| (i128::from(x), i128::from(y)))
        };
        let (x, y) = points().next()?;
        let slope = points()
            .nth(1)
            .map_or(0, |(to_x, to_y)| (to_y - y) / (to_x - x));
        let is_line = points().all(|point| point.1 == y + slope * (point.0 - x));
        Sum::new(vec![(var, small(slope)?)], small(y - slope * x)?).filter(|_| is_line)
    }

    /// The atoms that some variables depend on directly, in ascending order.
    pub fn atoms_under(&self, vars: &[FlatVar], meter: &mut Meter) -> Result<Vec<FlatVar>, Stop> {
        let mut atoms = Vec::new();
        let mut waiting = vars.to_vec();
        let mut seen = FxHashSet::default();
        while let Some(var) = waiting.pop() {
            meter.tick(1)?;
            match &self.natures[var] {
                Nature::Linear(sum) if seen.insert(var) => waiting.extend(sum.vars()),
                Nature::Linear(_) => {}
                _ => atoms.push(self.atom_of(var)),
            }
        }
        atoms.sort_unstable();
        atoms.dedup();
        Ok(atoms)
    }

    /// What an atom or a view is when its atom is `value`, which is in that atom's domain.
    pub fn value_at(&self, var: FlatVar, value: i64) -> i64 {
        let Nature::View { of, table } = &self.natures[var] else {
            return value;
        };
        let ranges = self.model.domain(*of).ranges().iter();
        let below = ranges.map(|&(lo, hi)| (hi.min(value - 1) - lo + 1).max(0));
        table[below.sum::<i64>() as usize]
    }
}
