//! Questions about a relation's tuples, answered within the limits.
//!
//! Counts have as many digits as the relation has columns, so even a narrow diagram can take more
//! time and memory to ask than to build.

mod shares;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::Figures;
use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, Result};
use crate::base::fraction::exactly;
use crate::base::options::Options;
use crate::diagram::mdd::{Distribution, Goal, Mdd, Optimum, ValueWeights, Weights};
pub use shares::Share;

const RANKING: &str = "finding the best tuple";
/// The samples that are drawn together stay in the processor's cache, and take little memory.
const SAMPLES_IN_A_BATCH: usize = 2048;
const CELLS_IN_A_BATCH: usize = 1 << 21;

/// A relation that is being asked. Its methods that list tuples hand each to `take` as it comes.
pub struct Inquiry<'a> {
    figures: &'a Figures,
    options: &'a Options,
    budget: Budget,
}

/// The weights that make tuples likely. Without any, all are alike.
pub type Chances<'a> = Option<&'a ValueWeights>;

impl Figures {
    /// Its questions share the time that reading and building it have left.
    pub fn ask<'a>(&'a self, options: &'a Options) -> Inquiry<'a> {
        Inquiry {
            budget: options.budget().having_spent(self.spent),
            ..self.ask_afresh(options)
        }
    }

    /// Its questions have all the time.
    pub fn ask_afresh<'a>(&'a self, options: &'a Options) -> Inquiry<'a> {
        Inquiry {
            figures: self,
            options,
            budget: options.budget(),
        }
    }
}

impl Inquiry<'_> {
    /// The number of tuples. The diagram remembers it.
    pub fn tuples_in_all(&self) -> Result<BigUint> {
        let mdd = self.figures.relation.mdd();
        let count = mdd.count_at(&mut self.budget.meter());
        count.map_err(|stop| self.stopped("counting the tuples", &stop))
    }

    /// The number of tuples, times any multiplier.
    pub fn count(&self) -> Result<BigUint> {
        Ok(self.tuples_in_all()? * self.whole_multiplier()?)
    }

    fn whole_multiplier(&self) -> Result<BigUint> {
        let multiplier = self.figures.relation.multiplier();
        let whole = multiplier.is_integer().then(|| multiplier.to_integer());
        whole.as_ref().and_then(BigInt::to_biguint).ok_or_else(|| {
            Error::new(format!(
                "`{}` has the multiplier {}, which is for a weighted count; give --weighted",
                self.figures.relation.name(),
                exactly(&multiplier)
            ))
        })
    }

    /// The sum of the tuples' weights, times any multiplier.
    pub fn weighted_count(&self, weights: &ValueWeights) -> Result<BigRational> {
        let Some(weights) = self.figures.without_cost(weights) else {
            return self.of_plain(|plain| plain.weighted_count(weights));
        };
        let relation = &self.figures.relation;
        let sum = relation
            .mdd()
            .weighted_count_at(&weights, &mut self.budget.meter());
        Ok(sum.map_err(|stop| self.stopped("weighing the tuples", &stop))? * relation.multiplier())
    }

    /// Lists the first `count` tuples.
    pub fn tuples<E: From<Error>>(
        &self,
        count: usize,
        mut take: impl FnMut(Vec<i64>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut meter = self.budget.meter();
        for path in self.figures.diagram().tuples().take(count) {
            let ticked = meter.tick(1 + path.len());
            ticked.map_err(|stop| self.stopped("listing the tuples", &stop))?;
            take(self.figures.tuple_of(path))?;
        }
        Ok(())
    }

    /// Lists `count` draws with replacement.
    pub fn samples<E: From<Error>>(
        &self,
        count: usize,
        seed: u64,
        chances: Chances<'_>,
        take: &mut dyn FnMut(Vec<i64>) -> Result<(), E>,
    ) -> Result<(), E> {
        const TASK: &str = "drawing samples";
        let stopped = |stop| self.stopped(TASK, &stop);
        let mut meter = self.budget.meter();
        let diagram = self.figures.diagram();
        let mut samples = match chances.map(|weights| self.figures.on_paths(weights)) {
            None => diagram.samples_at(seed, &mut meter).map_err(stopped)?,
            Some(Some(weights)) => self.distribution(TASK, diagram, &weights)?.samples(seed),
            Some(None) => return self.of_plain(|plain| plain.samples(count, seed, chances, take)),
        };
        let largest_batch = (CELLS_IN_A_BATCH / (1 + diagram.arity())).clamp(1, SAMPLES_IN_A_BATCH);
        let mut drawn = 0;
        while drawn < count && !diagram.is_empty() {
            // The first batches are small, so that the first samples come at once.
            let batch = (8 * drawn + 1).min(largest_batch).min(count - drawn);
            for path in samples.draw(batch, &mut meter).map_err(stopped)? {
                take(self.figures.tuple_of(path))?;
            }
            drawn += batch;
        }
        Ok(())
    }

    /// As [`Mdd::least`] or [`Mdd::greatest`].
    pub fn best(&self, weights: &Weights, goal: Goal, count: usize) -> Result<Vec<Optimum>> {
        let on_steps = self
            .figures
            .costs
            .as_ref()
            .map(|it| weights.on_steps_of(&it.weighted));
        let weights = match &on_steps {
            None => weights,
            Some(Some(on_steps)) => on_steps,
            Some(None) => return self.of_plain(|plain| plain.best(weights, goal, count)),
        };
        let best = self
            .figures
            .diagram()
            .best(weights, goal, count, &mut self.budget.meter());
        self.with_tuples(best)
    }

    /// As [`Distribution::likeliest`].
    pub fn likeliest(&self, weights: &ValueWeights, count: usize) -> Result<Vec<Optimum>> {
        let Some(on_paths) = self.figures.on_paths(weights) else {
            return self.of_plain(|plain| plain.likeliest(weights, count));
        };
        let distribution = self.distribution(RANKING, self.figures.diagram(), &on_paths)?;
        self.with_tuples(distribution.likeliest_at(count, &mut self.budget.meter()))
    }

    /// Puts the tuples in the place of their paths.
    fn with_tuples(&self, best: Result<Vec<Optimum>, Stop>) -> Result<Vec<Optimum>> {
        let mut best = best.map_err(|stop| self.stopped(RANKING, &stop))?;
        for optimum in &mut best {
            optimum.tuple = self.figures.tuple_of(std::mem::take(&mut optimum.tuple));
        }
        Ok(best)
    }

    fn distribution<'m>(
        &self,
        task: &str,
        mdd: &'m Mdd,
        weights: &ValueWeights,
    ) -> Result<Distribution<'m>> {
        let distribution = mdd.distribution_at(weights, &mut self.budget.meter());
        distribution.map_err(|stop| self.stopped(task, &stop))?
    }

    /// Asks the diagram that has a level for the cost too.
    fn of_plain<T, E: From<Error>>(
        &self,
        ask: impl FnOnce(&Inquiry<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        ask(&Inquiry {
            figures: &Figures::of(self.figures.to_plain(self.options)?),
            options: self.options,
            budget: self.budget.clone(),
        })
    }

    fn stopped(&self, task: &str, stop: &Stop) -> Error {
        let name = self.figures.relation.name();
        stop.during(format_args!("{task} of `{name}`"))
    }
}
