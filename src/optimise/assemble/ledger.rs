//! Books the objective and the links on the atoms that they depend on.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::diagrams::Diagram;
use crate::base::budget::Stop;
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::network::Network;
use crate::optimise::program::{Effect, Kind};
use crate::optimise::rule::Row;
use crate::optimise::sum::{Interval, MAX_NUMBER, Sum, add_product};

/// The most links. The LP is solved thousands of times, which a larger one would make too slow.
const MAX_LINKS: usize = 5_000;

/// A variable with its factor in a link, or else in the objective.
type Use = (FlatVar, Option<u32>, i64);

#[derive(Default)]
pub(super) struct Ledger {
    /// For each atom, the uses of it and of its views.
    pub uses: BTreeMap<FlatVar, Vec<Use>>,
    pub links: Vec<Interval>,
    pub constant: i64,
}

fn too_large() -> Stop {
    Stop::unsupported("the numbers in the links or the objective pass 2^46")
}

impl Ledger {
    /// It has the objective, and no link yet.
    pub fn new(network: &Network) -> Result<Self, Stop> {
        let mut ledger = Self::default();
        if let Some(goal) = network.model.goal {
            let cost = network.expand(&goal.cost()).ok_or_else(too_large)?;
            ledger.constant = cost.constant;
            ledger.add(network, &cost, None);
        }
        Ok(ledger)
    }

    pub fn add_links(&mut self, network: &Network, rows: &[Row]) -> Result<(), Stop> {
        if self.links.len() + rows.len() > MAX_LINKS {
            return Err(Stop::unsupported(format!(
                "there are over {MAX_LINKS} links"
            )));
        }
        for row in rows {
            let sum = network.expand(&row.sum).ok_or_else(too_large)?;
            self.add(network, &sum, Some(self.links.len() as u32));
            self.links.push(row.within.shifted(-sum.constant));
        }
        Ok(())
    }

    fn add(&mut self, network: &Network, sum: &Sum, link: Option<u32>) {
        for &(var, factor) in &sum.terms {
            let uses = self.uses.entry(network.atom_of(var)).or_default();
            uses.push((var, link, factor));
        }
    }

    pub fn effect(&self, network: &Network, atom: FlatVar, value: i64) -> Result<Effect, Stop> {
        let mut cost = 0;
        let mut entries = Vec::new();
        for &(var, link, factor) in self.uses.get(&atom).into_iter().flatten() {
            let times = network.value_at(var, value);
            match link {
                Some(link) => {
                    entries.push((link, add_product(0, factor, times).ok_or_else(too_large)?));
                }
                None => cost = add_product(cost, factor, times).ok_or_else(too_large)?,
            }
        }
        Ok(Effect::new(cost, entries))
    }

    /// A block's kind and the meaning of its choices. Its atoms are then done with.
    pub fn block(
        &mut self,
        network: &Network,
        diagram: &Diagram,
        columns: &[FlatVar],
        is_minor: bool,
    ) -> Result<(Kind, Vec<(FlatVar, i64)>), Stop> {
        let mut choices = Vec::new();
        let mut effects = Vec::new();
        for (column, values) in &diagram.levels {
            let atom = columns[*column];
            for value in values.values() {
                choices.push((atom, value));
                effects.push(self.effect(network, atom, value)?);
            }
            self.uses.remove(&atom);
        }
        let paths = Arc::clone(&diagram.paths);
        let kind = Kind {
            paths,
            effects,
            is_minor,
            limits: Vec::new(),
        };
        match kind.reach() <= MAX_NUMBER as f64 {
            true => Ok((kind, choices)),
            false => Err(too_large()),
        }
    }
}
