//! Chooses the solutions to check, so that the check stays a small part of a long list.
//!
//! The check has credit, in steps of the evaluator. It starts with enough for thousands of small
//! solutions, and earns more with each solution and with each second.

use std::time::Instant;

use crate::minizinc::evaluate::SEARCH_STEPS;

const FIRST_CREDIT: u64 = 1_500_000;
/// Less than a hundredth of what MiniZinc takes to print the smallest solution.
const STEPS_PER_SOLUTION: u64 = 15;
/// Less than a hundredth of the time.
const STEPS_PER_MILLISECOND: u64 = 300;
/// This many solutions are checked whatever they cost, and after them each power of two.
const FIRST_SOLUTIONS: u64 = 32;
/// What a check costs besides its steps and the reading of its text.
const STEPS_PER_CHECK: u64 = 300;
/// The search that a check gets when there is no credit.
const FEWEST_STEPS: u64 = 10_000;

pub(super) struct Sample {
    start: Instant,
    solutions: u64,
    spent: u64,
}

impl Sample {
    pub fn new() -> Self {
        Self {
            start: Instant::now(),
            solutions: 0,
            spent: 0,
        }
    }

    /// The steps of search for the next solution, if that is to be checked.
    pub fn next(&mut self, is_a_must: bool) -> Option<u64> {
        self.solutions += 1;
        let earned = FIRST_CREDIT
            + self.solutions * STEPS_PER_SOLUTION
            + self.start.elapsed().as_millis() as u64 * STEPS_PER_MILLISECOND;
        let is_due = self.solutions <= FIRST_SOLUTIONS || self.solutions.is_power_of_two();
        // The searches may overdraw the credit by one whole search.
        let steps = (earned + SEARCH_STEPS).saturating_sub(self.spent);
        let is_checked = is_a_must || is_due || self.spent < earned;
        is_checked.then_some(steps.clamp(FEWEST_STEPS, SEARCH_STEPS))
    }

    /// Books a check of `steps` on a solution of this many bytes.
    pub fn charge(&mut self, steps: u64, bytes: usize) {
        self.spent += STEPS_PER_CHECK + steps + 2 * bytes as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_checked_whole_at_first_and_thinly_to_its_end() {
        let mut sample = Sample::new();
        let mut checked = Vec::new();
        for number in 0..200_000 {
            if sample.next(false).is_some() {
                sample.charge(100, 50);
                checked.push(number);
            }
        }
        assert_eq!(checked[3000], 3000);
        assert!(checked.len() < 20_000);
        assert!(checked[checked.len() - 1] > 199_000);
    }
}
