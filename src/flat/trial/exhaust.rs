//! Holds a relation against its constraints on every tuple, for `--verify=full`.

use super::{Doubt, Trial};
use crate::base::budget::Budget;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Node;
use crate::flat::propagator::{Found, Store};
use crate::minizinc::flatzinc::FlatVar;

/// Each tuple takes a search of its own, so a relation with more is not even started on.
const MOST_TUPLES: u32 = 1_000_000;
/// The decisions after which such a search is given up.
const MOST_NODES: usize = 100_000;

impl Trial<'_> {
    /// Says whether every tuple could be compared within `budget`.
    pub fn exhaust(&mut self, budget: &Budget) -> Result<bool, Doubt> {
        if self.relation.count() > MOST_TUPLES.into() {
            return Ok(false);
        }
        let vars = self.pattern.flat.vars.iter();
        let mut store = Store::new(vars.map(|var| var.domain.clone()));
        let is_consistent = self.solver.propagate_all(&mut store).is_ok();
        match self.relation.root() {
            Some(root) if is_consistent => self.exhaust_below(root, &store, budget),
            Some(_) => Err(Doubt::Mismatch),
            None if is_consistent => self.expect(&store, Found::NoSolution),
            None => Ok(true),
        }
    }

    /// `store` has the values of a path to `node`.
    fn exhaust_below(
        &mut self,
        node: Node<'_>,
        store: &Store,
        budget: &Budget,
    ) -> Result<bool, Doubt> {
        let Some(column) = node.column().map(FlatVar::new) else {
            return self.expect(store, Found::Solution);
        };
        let allowed: Ranges = node.arcs().map(|(value, _)| value).collect();
        let mut outside = store.clone();
        let decided = self
            .solver
            .decide(&mut outside, column, &allowed.complement());
        if decided.is_ok() && !self.expect(&outside, Found::NoSolution)? {
            return Ok(false);
        }
        for (value, next) in node.arcs() {
            let mut child = store.clone();
            let decided = self
                .solver
                .decide(&mut child, column, &Ranges::single(value));
            decided.map_err(|_| Doubt::Mismatch)?;
            if budget.check_clock().is_err() || !self.exhaust_below(next, &child, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Says whether a search below `store` has come to an end, which has to be `expected`.
    fn expect(&mut self, store: &Store, expected: Found) -> Result<bool, Doubt> {
        let mut nodes = MOST_NODES;
        match self.solver.search(store, &mut nodes, &mut self.random) {
            Found::Unknown => Ok(false),
            found if found == expected => Ok(true),
            _ => Err(Doubt::Mismatch),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::options::Options;
    use crate::diagram::mdd::Mdd;
    use crate::diagram::mdd::algebra::{Gauge, Rows};
    use crate::flat::cluster::Origin;
    use crate::flat::pattern::Pattern;
    use crate::minizinc::flatzinc::Flat;

    fn compared_with_less(rows: Vec<Vec<i64>>) -> Result<bool, Doubt> {
        let text = "var 1..30: a; var 1..30: b; constraint int_lt(a, b); solve satisfy;";
        let pattern = Pattern {
            flat: Flat::read(text).unwrap(),
            asks_for_domain: vec![false],
            minds_holes: vec![true; 2],
        };
        let budget = Options::default().budget();
        let mut listed = Rows::new(2);
        rows.iter().for_each(|row| listed.push(row));
        let relation = Mdd::from_rows(listed, vec![0, 1], &mut Gauge::new(&budget)).unwrap();
        let mut trial = Trial::new(&pattern, &relation, Origin::Scope)?;
        trial.exhaust(&budget)
    }

    #[test]
    fn one_tuple_too_few_or_too_many_is_found() {
        let less = (1..=30).flat_map(|a| (a + 1..=30).map(move |b| vec![a, b]));
        let rows = Vec::from_iter(less);
        assert_eq!(compared_with_less(rows.clone()), Ok(true));
        let fewer = [&rows[..200], &rows[201..]].concat();
        assert_eq!(compared_with_less(fewer), Err(Doubt::Mismatch));
        let more = [rows, vec![vec![17, 17]]].concat();
        assert_eq!(compared_with_less(more), Err(Doubt::Mismatch));
    }
}
