//! Tabulates the variables that depend on one chosen variable alone, such as `shift[p, d] = Night`
//! or `price[on[j]]`.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::{MAX_VALUES, Nature, Network};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::flat::rules::Consequences;
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::form::Form;
use crate::optimise::model::ItemId;

/// All that is about one chosen variable alone.
#[derive(Default)]
struct Family {
    views: Vec<FlatVar>,
    /// The views' definitions, and any constraints on them.
    items: Vec<ItemId>,
}

impl Network {
    pub(super) fn find_views(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let families = self.families();
        let items = families.values().flat_map(|family| &family.items);
        let constraints = Vec::from_iter(items.map(|&id| self.model.items[id].constraint(None)));
        let no_solution = || Stop::unsupported("a variable has no value that fits");
        let consequences = Consequences::new(&self.model.vars, constraints.iter());
        let mut consequences = consequences.ok_or_else(no_solution)?;
        for (var, family) in families {
            meter.tick(self.model.size(var) as usize * family.items.len())?;
            self.tabulate(var, &family, &mut consequences);
            if self.model.domain(var).is_empty() {
                return Err(no_solution());
            }
        }
        Ok(())
    }

    fn families(&self) -> BTreeMap<FlatVar, Family> {
        let mut families = BTreeMap::<FlatVar, Family>::new();
        let mut heads: IndexVec<FlatVar, Option<FlatVar>> = index_vec![None; self.natures.len()];
        for &var in &self.order {
            if self.definitions[var].is_none() {
                heads[var] = (self.model.size(var) <= MAX_VALUES).then_some(var);
            } else if let Some(head) = sole(self.inputs(var).map(|input| heads[input])) {
                heads[var] = Some(head);
                families.entry(head).or_default().views.push(var);
            }
        }
        for (id, item) in self.model.items.iter_enumerated() {
            if !matches!(item.form, Form::Unknown)
                && let Some(head) = sole(item.vars.iter().map(|&var| heads[var]))
            {
                families.entry(head).or_default().items.push(id);
            }
        }
        families
    }

    /// Leaves the family as it is if some value does not settle every view.
    fn tabulate(&mut self, var: FlatVar, family: &Family, consequences: &mut Consequences) {
        let mut values = Vec::new();
        let mut rows = Vec::new();
        for value in self.model.domain(var).values() {
            let read = |domains: &IndexVec<FlatVar, Ranges>| -> Option<Vec<i64>> {
                let bounds = family.views.iter().map(|&view| domains[view].bounds());
                bounds.map(|(lo, hi)| (lo == hi).then_some(lo)).collect()
            };
            match consequences.of(var, value, read) {
                Some(Some(row)) => rows.push(row),
                Some(None) => return,
                None => continue,
            }
            values.push(value);
        }
        self.model.vars[var].domain = values.into_iter().collect();
        for (position, &view) in family.views.iter().enumerate() {
            let table: Box<[i64]> = rows.iter().map(|row| row[position]).collect();
            self.model.vars[view].domain = table.iter().copied().collect();
            self.natures[view] = Nature::View { of: var, table };
            self.is_confined[view] = false;
        }
        for &id in &family.items {
            self.is_unary[id] = true;
        }
    }
}

/// The variable that all are, if there is one.
fn sole(mut heads: impl Iterator<Item = Option<FlatVar>>) -> Option<FlatVar> {
    let first = heads.next()?;
    first.filter(|_| heads.all(|head| head == first))
}
