//! Weights as chances: each tuple is as likely as it is heavy.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Zero;

use super::count::Masses;
use super::{Goal, Marginal, Mdd, Optimum, Pace, Samples, Unlimited, ValueWeights};
use crate::base::error::{Error, Result};

/// The tuples of an [`Mdd`], each with a probability in proportion to its weight.
///
/// ```
/// # use mddc::{BigRational, Options, Relation, ValueWeights};
/// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
/// let mut weights = ValueWeights::default();
/// weights.set(0, 2, BigRational::from_integer(8.into()));
/// let chances = less.mdd().distribution(&weights)?;
/// assert_eq!(chances.marginals()[0].probability(2).to_string(), "4/5");
/// assert_eq!(chances.likeliest(1)[0].tuple, [2, 3]);
/// assert!(chances.samples(7).take(9).all(|tuple| less.mdd().contains(&tuple)));
/// # Ok::<(), mddc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Distribution<'a> {
    /// Their total is not zero.
    masses: Masses<'a>,
}

impl Mdd {
    /// The distribution that `weights` give to the tuples.
    ///
    /// # Errors
    ///
    /// A weight is negative, or no tuple weighs anything.
    pub fn distribution(&self, weights: &ValueWeights) -> Result<Distribution<'_>> {
        let Ok(distribution) = self.distribution_at(weights, &mut Unlimited);
        distribution
    }

    pub(crate) fn distribution_at<P: Pace>(
        &self,
        weights: &ValueWeights,
        pace: &mut P,
    ) -> Result<Result<Distribution<'_>>, P::Stop> {
        if weights.has_negative() {
            return Ok(Err(Error::new(
                "a weight is negative, and so is no chance; only a count takes such weights",
            )));
        }
        let masses = Masses::new(self, weights.tariffs(self.arity()), pace)?;
        if masses.total().is_zero() {
            return Ok(Err(Error::new(
                "no tuple has a weight above 0, so there are no probabilities; \
                 check the weights and the conditions",
            )));
        }
        Ok(Ok(Distribution { masses }))
    }
}

impl<'a> Distribution<'a> {
    /// The sum of the weights of all tuples.
    pub fn total(&self) -> BigRational {
        self.weight_of(self.masses.total())
    }

    /// The weight that a count in one of its marginals stands for.
    pub(crate) fn weight_of(&self, count: &BigUint) -> BigRational {
        let denominator = self.masses.tariffs.denominator.clone();
        BigRational::new(BigInt::from(count.clone()), denominator)
    }

    /// Endless exact draws with replacement. A seed always gives the same draws.
    pub fn samples(self, seed: u64) -> Samples<'a> {
        Samples::new(self.masses, seed)
    }

    /// For each column, the probability of each value. The counts of these marginals are weights,
    /// all scaled alike to integers.
    pub fn marginals(&self) -> Vec<Marginal> {
        let Ok(marginals) = self.marginals_at(&mut Unlimited);
        marginals
    }

    pub(crate) fn marginals_at<P: Pace>(&self, pace: &mut P) -> Result<Vec<Marginal>, P::Stop> {
        self.masses.marginals(pace)
    }

    /// The `count` heaviest tuples with their weights, the heaviest first. None weighs nothing.
    pub fn likeliest(&self, count: usize) -> Vec<Optimum> {
        let Ok(likeliest) = self.likeliest_at(count, &mut Unlimited);
        likeliest
    }

    pub(crate) fn likeliest_at<P: Pace>(
        &self,
        count: usize,
        pace: &mut P,
    ) -> Result<Vec<Optimum>, P::Stop> {
        let Masses { mdd, tariffs, .. } = &self.masses;
        let mut ranked = mdd.ranked(tariffs, Goal::Greatest, count, pace)?;
        ranked.retain(|it| !it.total.is_zero());
        Ok(ranked)
    }
}
