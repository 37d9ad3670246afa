//! What can be asked of a built relation, whether or not it has a cost on its arcs.

use super::{Figures, View};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Mdd, ValueWeights};
use crate::diagram::relation::{Relation, Saved};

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

    /// Reads what [`to_saved`](Self::to_saved) wrote.
    pub fn from_saved(text: &str, options: &Options) -> Result<Self> {
        match Saved::read(text, &options.budget())? {
            Saved::Plain(relation) => Ok(Self::of(relation)),
            Saved::Costs(costs) => Self::of_costs(costs, options),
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
        if let Some(allowed) = view.only_conditions(self.heading())? {
            return self.keep_within(&allowed, options);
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

    /// Keeps the tuples that have, in each of some columns, a value in one of its ranges.
    pub fn keep(
        &mut self,
        conditions: &[(usize, Vec<(i64, i64)>)],
        options: &Options,
    ) -> Result<()> {
        let mut allowed = vec![Ranges::all(); self.heading().columns().len()];
        for (column, ranges) in conditions {
            let values = Ranges::from_iter(ranges.iter().copied());
            allowed[*column] = allowed[*column].intersect(values.ranges());
        }
        self.keep_within(&allowed, options)
    }

    /// Keeps the columns at these positions, which are its own.
    pub fn project(&mut self, kept: &[usize], options: &Options) -> Result<()> {
        self.relation = match self.cost_column() {
            Some(cost) if !kept.contains(&cost) => {
                let kept = kept
                    .iter()
                    .map(|&column| column - usize::from(column > cost));
                self.relation.project_on(&Vec::from_iter(kept), options)?
            }
            _ => self.to_plain(options)?.project_on(kept, options)?,
        };
        self.costs = None;
        Ok(())
    }

    fn keep_within(&mut self, allowed: &[Ranges], options: &Options) -> Result<()> {
        if let Some(costs) = &self.costs
            && let Some(narrowed) = costs.within(allowed, options)?
        {
            self.relation = narrowed.without_cost(options)?;
            self.costs = Some(narrowed);
        } else {
            self.relation = self.to_plain(options)?.within(allowed, options)?;
            self.costs = None;
        }
        Ok(())
    }

    /// The position among all columns of a cost that is on the arcs.
    pub fn cost_column(&self) -> Option<usize> {
        self.costs.as_ref().map(|it| it.weighted.cost_column())
    }

    /// Up to `count` tuples after the place `last`, or from the first on, and the place of the last.
    pub fn page(&self, last: Option<Vec<i64>>, count: usize) -> (Vec<Vec<i64>>, Option<Vec<i64>>) {
        let paths = match last {
            Some(last) if self.diagram().contains(&last) => self.diagram().tuples_after(last),
            Some(_) => return (Vec::new(), None),
            None => self.diagram().tuples(),
        };
        let paths: Vec<Vec<i64>> = paths.take(count).collect();
        let last = paths.last().cloned();
        (
            paths.into_iter().map(|path| self.tuple_of(path)).collect(),
            last,
        )
    }

    /// `weights` for [`diagram`](Self::diagram). `None` if a cost on the arcs has weights.
    pub(super) fn on_paths(&self, weights: &ValueWeights) -> Option<ValueWeights> {
        let Some(costs) = &self.costs else {
            return Some(weights.clone());
        };
        let levels = &costs.weighted.order()[..costs.weighted.depth()];
        weights.moved(|column| Some(2 * levels.iter().position(|&it| it == column)?))
    }

    /// `weights` for the relation of the other columns. `None` as above.
    pub(super) fn without_cost(&self, weights: &ValueWeights) -> Option<ValueWeights> {
        let cost = self.cost_column().unwrap_or(usize::MAX);
        weights.moved(|column| (column != cost).then(|| column - usize::from(column > cost)))
    }

    /// `tuple` has a value for each column.
    pub fn contains(&self, tuple: &[i64]) -> bool {
        match &self.costs {
            Some(costs) => costs.weighted.contains(tuple),
            None => self.relation.mdd().contains(tuple),
        }
    }

    fn has_cost_for_last_column(&self) -> bool {
        let mut diagrams = self.costs.iter().map(|costs| &costs.weighted);
        diagrams.any(|weighted| weighted.cost_column() == weighted.depth())
    }

    /// A diagram with a path for each tuple.
    pub(super) fn diagram(&self) -> &Mdd {
        match &self.costs {
            Some(costs) => costs.weighted.steps(),
            None => self.relation.mdd(),
        }
    }

    pub(super) fn tuple_of(&self, path: Vec<i64>) -> Vec<i64> {
        match &self.costs {
            Some(costs) => costs.weighted.tuple_of(&path),
            None => path,
        }
    }
}
