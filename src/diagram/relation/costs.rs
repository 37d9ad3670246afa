//! A relation whose diagram has one column as costs on its arcs.
//!
//! Invariant: every path is a tuple, so the paths alone have the same counts as the relation.

use std::sync::Arc;

use super::limits::{Work, explain};
use super::{Column, Relation};
use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::base::threads::deep;
use crate::diagram::mdd::{Mdd, Weighted};

#[derive(Clone)]
pub(crate) struct CostRelation {
    /// The name and all the columns, without any tuple.
    pub heading: Relation,
    pub weighted: Arc<Weighted>,
}

impl CostRelation {
    pub fn new(name: String, columns: Vec<Column>, weighted: Arc<Weighted>) -> Self {
        debug_assert!(weighted.allows_every_path());
        let nothing = Mdd::without_tuples(weighted.order().to_vec());
        Self {
            heading: Relation::new(name, columns, nothing.into()),
            weighted,
        }
    }

    pub fn cost(&self) -> &Column {
        &self.heading.columns[self.weighted.cost_column()]
    }

    /// The relation of the other columns.
    pub fn without_cost(&self, options: &Options) -> Result<Relation> {
        let work = self.work(options);
        let mut columns = self.heading.columns.clone();
        columns.remove(self.weighted.cost_column());
        let paths = work.step(&self.step_columns(), |gauge| self.weighted.paths(gauge))?;
        Ok(Relation::new(self.heading.name.clone(), columns, paths))
    }

    /// The same tuples in a plain diagram, which may be vast.
    pub fn to_plain(&self, options: &Options) -> Result<Relation> {
        let Relation { name, columns, .. } = self.heading.clone();
        let budget = options.budget();
        match deep(|| self.weighted.to_plain(&mut budget.meter())) {
            Ok(mdd) => Ok(Relation::new(name, columns, mdd.into())),
            Err(stop) => Err(Error::new(format!(
                "this needs a diagram of `{name}` with a level for the cost `{}`: {}",
                self.cost().name(),
                explain(&stop, budget.widest(), &columns)
            ))
            .of_kind(stop.kind())),
        }
    }

    /// The tuples whose values are `allowed` in each column. `None` if that bounds the cost, or
    /// leaves no tuple.
    pub fn within(&self, allowed: &[Ranges], options: &Options) -> Result<Option<Self>> {
        let weighted = &self.weighted;
        let levels = weighted.order()[..weighted.depth()].iter();
        let by_step = levels.flat_map(|&column| [allowed[column].clone(), Ranges::all()]);
        let by_step: Vec<Ranges> = by_step.collect();
        let steps = self.work(options).step(&self.step_columns(), |gauge| {
            weighted.steps().within(&by_step, gauge)
        })?;
        let costs = allowed[weighted.cost_column()].clone();
        let narrowed = Weighted::new(steps, weighted.order().to_vec(), costs);
        Ok(narrowed.filter(Weighted::allows_every_path).map(|it| Self {
            heading: self.heading.clone(),
            weighted: it.into(),
        }))
    }

    fn work(&self, options: &Options) -> Work {
        Work::start(format!("a part of `{}`", self.heading.name), options)
    }

    /// What messages call the columns of the steps.
    fn step_columns(&self) -> Vec<Column> {
        let levels = self.weighted.order()[..self.weighted.depth()].iter();
        let columns = levels.map(|&column| &self.heading.columns[column]);
        columns.flat_map(|it| [it.clone(), it.clone()]).collect()
    }
}
