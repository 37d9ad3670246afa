//! Counting work against a budget.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::{Budget, Stop};
use crate::base::threads::is_stack_short;

/// How much a piece of work holds: its nodes, and the bytes that its hash tables are about to claim
/// by doubling.
#[derive(Clone, Copy, Default)]
pub(crate) struct Load {
    pub nodes: usize,
    pub growth: usize,
}

/// The bytes that a hash table of `entry`-byte entries will soon claim at once, if it is nearly
/// full.
pub(crate) fn growth(len: usize, capacity: usize, entry: usize) -> usize {
    if len > capacity / 8 * 7 {
        capacity * (entry + 1) * 16 / 7
    } else {
        0
    }
}

/// The [`growth`] of a map.
pub(crate) fn map_growth<K, V>(map: &FxHashMap<K, V>) -> usize {
    growth(map.len(), map.capacity(), size_of::<(K, V)>())
}

/// One thread's count of work against a [`Budget`].
pub(crate) struct Meter {
    budget: Budget,
    work: u64,
    next_check: u64,
    /// The count at which the present turn ends.
    allowance: u64,
    /// The work that the budget had counted when the meter was made.
    earlier_work: u64,
    memory_checked: Instant,
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.add_work(self.work);
    }
}

impl Meter {
    const STEPS_BETWEEN_CHECKS: u64 = 4096;
    /// Reading the resident memory is a system call.
    const TIME_BETWEEN_MEMORY_CHECKS: Duration = Duration::from_millis(2);

    pub(super) fn new(budget: Budget) -> Self {
        Self {
            work: 0,
            next_check: 0,
            allowance: u64::MAX,
            earlier_work: budget.work_done(),
            memory_checked: Instant::now(),
            budget,
        }
    }

    /// Lets `work` more steps pass before [`Stop::WorkSpent`].
    pub fn allow(&mut self, work: u64) {
        self.allowance = self.work.saturating_add(work);
    }

    /// Whether the budget's own limit on work is passed, which no further allowance lifts.
    pub fn is_exhausted(&self) -> bool {
        self.work > self.limit()
    }

    /// The count at which the budget's work is spent.
    fn limit(&self) -> u64 {
        let limit = self.budget.work_limit.load(Relaxed);
        limit.saturating_sub(self.earlier_work)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Counts work that another meter has watched over.
    pub fn add(&mut self, work: u64) {
        self.work += work;
    }

    /// Counts `steps` of work.
    #[inline]
    pub fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        self.tick_with(steps, Load::default)
    }

    /// Looks at the limits now and then, for a step that does not count as work.
    pub fn watch(&mut self) -> Result<(), Stop> {
        self.next_check = self.next_check.saturating_sub(1);
        self.tick(0)
    }

    /// Counts `steps` of work by something that can tell its load.
    #[inline]
    pub fn tick_with(&mut self, steps: usize, load: impl FnOnce() -> Load) -> Result<(), Stop> {
        self.work += steps as u64;
        if self.work < self.next_check {
            Ok(())
        } else {
            self.check(load)
        }
    }

    #[cold]
    fn check(&mut self, load: impl FnOnce() -> Load) -> Result<(), Stop> {
        self.next_check = self.limit().min(self.work + Self::STEPS_BETWEEN_CHECKS);
        if self.work > self.allowance || self.is_exhausted() {
            return Err(Stop::WorkSpent);
        }
        if is_stack_short() {
            return Err(Stop::unsupported(
                "it has too many variables for the stack that the system allows; \
                 raise `ulimit -v`, or table a smaller predicate",
            ));
        }
        if self.memory_checked.elapsed() < Self::TIME_BETWEEN_MEMORY_CHECKS {
            return self.budget.check_clock();
        }
        self.memory_checked = Instant::now();
        let Load { nodes, growth } = load();
        if nodes > 0 {
            self.budget.progress.set_nodes(nodes);
        }
        self.budget.check(growth)
    }
}
