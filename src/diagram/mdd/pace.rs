//! Lets one walk of a diagram serve the library, which sets no limit, and the commands, which do.

use std::convert::Infallible;

use num_bigint::BigUint;

use crate::base::budget::{Meter, Stop};

/// Is told of the work of a walk, and may end it.
pub(crate) trait Pace {
    type Stop;

    fn step(&mut self, work: usize) -> Result<(), Self::Stop>;

    /// Counts `operations` on numbers about as long as `number`.
    fn arithmetic(&mut self, operations: usize, number: &BigUint) -> Result<(), Self::Stop> {
        self.step(operations * (1 + number.iter_u64_digits().len()))
    }
}

/// Never ends a walk.
pub(super) struct Unlimited;

impl Pace for Unlimited {
    type Stop = Infallible;

    fn step(&mut self, _: usize) -> Result<(), Infallible> {
        Ok(())
    }
}

impl Pace for Meter {
    type Stop = Stop;

    fn step(&mut self, work: usize) -> Result<(), Stop> {
        self.tick(work)
    }
}
