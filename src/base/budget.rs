//! Limits on time and memory. A spent budget is an ordinary `Result`.
//!
//! Long loops count their work on a [`Meter`], which looks at the clock and at the process's
//! resident memory every few thousand steps. Work is also the measure for every choice that must
//! not depend on the speed of the machine.

mod cancellation;
mod meter;

use std::fmt;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::error::ErrorKind;
use cancellation::Cancellation;
pub(crate) use meter::{Load, Meter, growth, map_growth};

/// Why a relation was not built.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    Time(Duration),
    Memory(u64),
    /// Another engine finished first.
    Cancelled,
    /// The work allowed for one attempt is used up.
    WorkSpent,
    /// The diagram has more nodes than whoever asked for it has use for.
    TooManyNodes,
    /// Something that mddc cannot table, with the cause and the remedy.
    Unsupported(String),
}

impl Stop {
    pub fn unsupported(reason: impl fmt::Display) -> Self {
        Self::Unsupported(reason.to_string())
    }

    /// The kind of an error that this causes.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Unsupported(_) => ErrorKind::Input,
            _ => ErrorKind::Limit,
        }
    }

    pub fn is_limit(&self) -> bool {
        matches!(self, Self::Time(_) | Self::Memory(_))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time(limit) => {
                let limit = humantime::format_duration(*limit);
                write!(
                    f,
                    "the time limit of {limit} ran out; \
                     raise --time-limit, or table a smaller predicate"
                )
            }
            Self::Memory(limit) => {
                let shown = ByteSize(*limit).display();
                let limit = if limit % 1_000_000 == 0 {
                    shown.si()
                } else {
                    shown.iec()
                };
                write!(
                    f,
                    "the memory limit of {limit} was reached; \
                     raise --memory-limit, or table a smaller predicate"
                )
            }
            Self::Cancelled | Self::WorkSpent | Self::TooManyNodes => {
                f.write_str("the build was given up")
            }
            Self::Unsupported(reason) => f.write_str(reason),
        }
    }
}

/// The limits of one predicate, shared by all threads that work on it.
#[derive(Clone)]
pub(crate) struct Budget {
    start: Instant,
    time: Duration,
    memory: u64,
    /// The resident bytes at which this holder of the budget gives up.
    memory_share: u64,
    cancellation: Arc<Cancellation>,
    nodes: Arc<AtomicUsize>,
    /// The work of the meters that have been dropped.
    work_done: Arc<AtomicU64>,
    work_limit: Arc<AtomicU64>,
    widest: Arc<Mutex<Option<Widest>>>,
}

/// The widest level that a build had reached when it stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Widest {
    /// The level's column, counted from 0.
    pub column: usize,
    pub nodes: usize,
}

impl Budget {
    /// A budget whose clock starts now.
    pub fn new(time: Duration, memory: u64) -> Self {
        Self {
            start: Instant::now(),
            time,
            memory,
            memory_share: memory,
            cancellation: Arc::default(),
            nodes: Arc::default(),
            work_done: Arc::default(),
            work_limit: Arc::new(u64::MAX.into()),
            widest: Arc::default(),
        }
    }

    /// The same limits, of whose time `spent` has gone on earlier work.
    pub fn having_spent(self, spent: Duration) -> Self {
        let start = self.start.checked_sub(spent).unwrap_or(self.start);
        Self { start, ..self }
    }

    /// The same limits, but with no more than `time` from now.
    pub fn within(&self, time: Duration) -> Self {
        Self {
            time: self.time.min(self.start.elapsed() + time),
            ..self.clone()
        }
    }

    /// The same limits, with a count of work of its own that ends at `work`.
    pub fn with_work_limit(&self, work: u64) -> Self {
        Self {
            work_done: Arc::default(),
            work_limit: Arc::new(work.into()),
            ..self.clone()
        }
    }

    /// The same limits, for a build whose widths say nothing of this one's columns.
    pub fn with_own_widths(&self) -> Self {
        Self {
            widest: Arc::default(),
            ..self.clone()
        }
    }

    /// Lowers the limit on work, also for the meters that are running.
    pub fn lower_work_limit(&self, work: u64) {
        self.work_limit.fetch_min(work, Relaxed);
    }

    /// The widest level that an engine has reported on stopping at a limit.
    pub fn widest(&self) -> Option<Widest> {
        *self.widest.lock().expect("nothing panics under the lock")
    }

    pub fn report_width(&self, level: Widest) {
        let mut widest = self.widest.lock().expect("nothing panics under the lock");
        if widest.is_none_or(|known| known.nodes < level.nodes) {
            *widest = Some(level);
        }
    }

    /// The work counted so far. A meter adds its count when it is dropped.
    pub fn work_done(&self) -> u64 {
        self.work_done.load(Relaxed)
    }

    pub fn add_work(&self, work: u64) {
        self.work_done.fetch_add(work, Relaxed);
    }

    /// The same limits, with the size of the work in hand published in `nodes`.
    pub fn reporting_to(self, nodes: Arc<AtomicUsize>) -> Self {
        Self { nodes, ..self }
    }

    /// The same limits, with a cancellation of their own. That of this budget reaches them too.
    pub fn cancellable(&self) -> Self {
        Self {
            cancellation: Cancellation::under(&self.cancellation),
            ..self.clone()
        }
    }

    /// The same budget for someone who gives up at `percent` of the memory, and so leaves the rest
    /// to others.
    pub fn yielding_at(&self, percent: u64) -> Self {
        Self {
            memory_share: self.memory / 100 * percent,
            ..self.clone()
        }
    }

    pub fn cancel(&self) {
        self.cancellation.ask();
    }

    /// Fails if a limit is passed, or would be with `extra` more bytes in use.
    pub fn check(&self, extra: usize) -> Result<(), Stop> {
        self.check_clock()?;
        let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        if (resident + extra) as u64 > self.memory_share {
            Err(Stop::Memory(self.memory))
        } else {
            Ok(())
        }
    }

    pub fn check_clock(&self) -> Result<(), Stop> {
        if self.cancellation.is_asked() {
            Err(Stop::Cancelled)
        } else if self.start.elapsed() > self.time {
            Err(Stop::Time(self.time))
        } else {
            Ok(())
        }
    }

    pub fn meter(&self) -> Meter {
        Meter::new(self.clone())
    }
}

/// Hands freed memory back to the system, so that an abandoned build does not count against the
/// next one.
pub(crate) fn release_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` takes no pointers and may be called from any thread.
    unsafe {
        libc::malloc_trim(0);
    }
}
