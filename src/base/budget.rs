//! Limits on time and memory. A spent budget is an ordinary `Result`.
//!
//! Long loops count their work on a [`Meter`], which looks at the clock and at the process's
//! resident memory every few thousand steps. Work is also the measure for every choice that must
//! not depend on the speed of the machine.

mod cancellation;
mod host;
mod meter;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bytesize::ByteSize;

use super::error::{Error, ErrorKind, counted};
use super::progress::Progress;
use super::system::address_space;
use cancellation::Cancellation;
pub use host::Host;
pub(crate) use meter::{Load, Meter, growth, map_growth};

/// The percentage of a limited address space that work may fill. The rest is for the stacks of new
/// threads, and for what is allocated between two checks.
const USABLE_SPACE: u64 = 85;

/// Why a relation was not built.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Stop {
    Time(Duration),
    /// The limit on resident memory, or the system's on address space.
    Memory(u64),
    /// The limit on the nodes of one diagram.
    Size(usize),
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

    /// What sets the limit that was reached.
    pub fn setting(&self) -> Option<&'static str> {
        match self {
            Self::Time(_) => Some("--time-limit"),
            Self::Memory(limit) if Some(*limit) == address_space() => Some("`ulimit -v`"),
            Self::Memory(_) => Some("--memory-limit"),
            Self::Size(_) => Some("--max-nodes"),
            _ => None,
        }
    }

    /// Its message without the remedy.
    pub fn cause(&self) -> String {
        let reason = self.to_string();
        reason.split(';').next().unwrap_or_default().to_owned()
    }

    /// The error for a stop in a `task` that tables no predicate, such as "reading x.cnf".
    pub fn during(&self, task: impl fmt::Display) -> Error {
        let reason = self.to_string();
        let message = match (reason.split_once(';'), self.setting()) {
            (Some((cause, _)), Some(setting)) => format!("{cause} while {task}; raise {setting}"),
            _ => format!("{task}: {reason}"),
        };
        Error::new(message).of_kind(self.kind())
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let setting = self.setting().unwrap_or_default();
        match self {
            Self::Time(limit) => {
                let limit = humantime::format_duration(*limit);
                write!(
                    f,
                    "the time limit of {limit} ran out; \
                     raise {setting}, or table a smaller predicate"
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
                     raise {setting}, or table a smaller predicate"
                )
            }
            Self::Size(limit) => write!(
                f,
                "the limit of {} was passed; raise {setting}, or table a smaller predicate",
                counted(limit, "node")
            ),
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
    /// The resident bytes that are not mddc's.
    memory_of_host: usize,
    cancellation: Arc<Cancellation>,
    progress: Progress,
    /// The most nodes that a diagram may have.
    max_nodes: Option<usize>,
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
    /// Whether it was still growing, if that is known.
    pub is_growing: Option<bool>,
}

impl Budget {
    /// A budget whose clock starts now.
    pub fn new(time: Duration, memory: u64) -> Self {
        Self {
            start: Instant::now(),
            time,
            memory,
            memory_share: memory,
            memory_of_host: 0,
            cancellation: Arc::default(),
            progress: Progress::default(),
            max_nodes: None,
            work_done: Arc::default(),
            work_limit: Arc::new(u64::MAX.into()),
            widest: Arc::default(),
        }
    }

    /// The same limits, for work that `host` has asked for.
    pub fn inside(self, host: &Host) -> Self {
        Self {
            memory_of_host: host.resident,
            cancellation: Cancellation::under(&host.cancellation),
            ..self
        }
    }

    /// A host whose work ends when this budget is cancelled.
    pub fn as_host(&self) -> Host {
        Host {
            resident: self.memory_of_host,
            cancellation: Arc::clone(&self.cancellation),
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

    /// The same limits, with the size of the work in hand published in `progress`.
    pub fn reporting_to(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The same limits, for a diagram of no more than `max_nodes`.
    pub fn with_max_nodes(&self, max_nodes: Option<usize>) -> Self {
        Self {
            max_nodes,
            ..self.clone()
        }
    }

    pub fn max_nodes(&self) -> Option<usize> {
        self.max_nodes
    }

    /// Fails if a diagram of so many `nodes` is too large.
    pub fn check_size(&self, nodes: usize) -> Result<(), Stop> {
        match self.max_nodes {
            Some(limit) if nodes > limit => Err(Stop::Size(limit)),
            _ => Ok(()),
        }
    }

    pub fn time_left(&self) -> Duration {
        self.time.saturating_sub(self.start.elapsed())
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
        let (resident, mapped) = memory_in_use();
        let resident = resident.saturating_sub(self.memory_of_host);
        if (resident + extra) as u64 > self.memory_share {
            return Err(Stop::Memory(self.memory));
        }
        match address_space() {
            Some(limit) if (mapped + extra) as u64 > self.share_of(limit / 100 * USABLE_SPACE) => {
                Err(Stop::Memory(limit))
            }
            _ => Ok(()),
        }
    }

    /// The part of `bytes` that this holder has, as it has of the memory.
    fn share_of(&self, bytes: u64) -> u64 {
        (bytes as f64 * (self.memory_share as f64 / self.memory as f64)) as u64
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

/// The resident bytes of the process, and those that it has mapped.
fn memory_in_use() -> (usize, usize) {
    memory_stats::memory_stats().map_or((0, 0), |stats| (stats.physical_mem, stats.virtual_mem))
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
