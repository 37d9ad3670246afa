//! What can be asked of a built relation, whether or not it has a cost on its arcs.

use super::{Figures, View};
use crate::base::error::Result;
use crate::mdd::{Mdd, Optimum, Weights};
use crate::options::Options;
use crate::relation::Relation;

impl Figures {
    /// A relation with all its columns, though perhaps without its tuples.
    pub fn heading(&self) -> &Relation {
        match &self.costs {
            Some(costs) => &costs.heading,
            None => &self.relation,
        }
    }

    /// The relation with a level for each column.
    pub fn to_plain(&self, options: &Options) -> Result<Relation> {
        match &self.costs {
            Some(costs) => costs.to_plain(options),
            None => Ok(self.relation.clone()),
        }
    }

    /// The text of its file.
    pub fn to_saved(&self) -> String {
        match &self.costs {
            Some(costs) => costs.to_json(),
            None => self.relation.to_json(),
        }
    }

    /// Takes the part that `view` asks for. Costs stay on the arcs where they can.
    pub fn narrow(&mut self, view: &View, options: &Options) -> Result<()> {
        if view.is_plain() {
            return Ok(());
        }
        if let Some(costs) = &self.costs
            && let Some(allowed) = view.only_conditions(&costs.heading)?
            && let Some(narrowed) = costs.within(&allowed, options)?
        {
            self.relation = narrowed.without_cost(options)?;
            self.costs = Some(narrowed);
            return Ok(());
        }
        // A projection on other columns has no need of the cost. Numbers would name other columns.
        let without_cost = !view.project.is_empty() && self.has_cost_for_last_column();
        let part = without_cost.then(|| view.apply(self.relation.clone(), options).ok());
        self.relation = match part.flatten() {
            Some(part) => part,
            None => view.apply(self.to_plain(options)?, options)?,
        };
        self.costs = None;
        Ok(())
    }

    /// `tuple` has a value for each column.
    pub fn contains(&self, tuple: &[i64]) -> bool {
        match &self.costs {
            Some(costs) => costs.weighted.contains(tuple),
            None => self.relation.mdd().contains(tuple),
        }
    }

    /// As [`Mdd::tuples`].
    pub fn tuples(&self) -> impl Iterator<Item = Vec<i64>> {
        self.diagram().tuples().map(|path| self.tuple_of(path))
    }

    /// As [`Mdd::samples`].
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Vec<i64>> {
        self.diagram().samples(seed).map(|path| self.tuple_of(path))
    }

    /// `find` is [`Mdd::minimize`] or [`Mdd::maximize`].
    pub fn optimum(
        &self,
        find: fn(&Mdd, &Weights) -> Option<Optimum>,
        weights: &Weights,
        options: &Options,
    ) -> Result<Option<Optimum>> {
        let costs = self.costs.as_ref();
        let Some(weights) = costs.and_then(|it| weights.on_steps_of(&it.weighted)) else {
            return Ok(find(self.to_plain(options)?.mdd(), weights));
        };
        Ok(find(self.diagram(), &weights).map(|best| Optimum {
            tuple: self.tuple_of(best.tuple),
            total: best.total,
        }))
    }

    fn has_cost_for_last_column(&self) -> bool {
        let mut diagrams = self.costs.iter().map(|costs| &costs.weighted);
        diagrams.any(|weighted| weighted.cost_column() == weighted.depth())
    }

    /// A diagram with a path for each tuple.
    fn diagram(&self) -> &Mdd {
        match &self.costs {
            Some(costs) => costs.weighted.steps(),
            None => self.relation.mdd(),
        }
    }

    fn tuple_of(&self, path: Vec<i64>) -> Vec<i64> {
        match &self.costs {
            Some(costs) => costs.weighted.tuple_of(&path),
            None => path,
        }
    }
}
