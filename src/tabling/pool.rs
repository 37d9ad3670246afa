//! Where all builds of a run meet: equal problems are built once, and memory is shared fairly.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::Built;
use super::cache::Cache;
use crate::base::budget::{Budget, Stop, release_memory};
use crate::base::error::Result;
use crate::options::Options;
use crate::problem::Problem;

type Slot = Arc<OnceLock<Result<Built, Stop>>>;

pub(crate) struct Pool<'a> {
    pub options: &'a Options,
    cache: Option<Cache>,
    slots: Mutex<FxHashMap<[u8; 32], Slot>>,
    /// Shared by jobs that run side by side, and held alone for a second try.
    turn: RwLock<()>,
    started: AtomicUsize,
    finished: AtomicUsize,
    /// Why the cache could not be written.
    warning: OnceLock<String>,
}

impl<'a> Pool<'a> {
    pub fn new(options: &'a Options) -> Result<Self> {
        Ok(Self {
            options,
            cache: options.cache_dir.as_deref().map(Cache::open).transpose()?,
            slots: Mutex::default(),
            turn: RwLock::default(),
            started: AtomicUsize::new(0),
            finished: AtomicUsize::new(0),
            warning: OnceLock::new(),
        })
    }

    pub fn into_warnings(self) -> Option<String> {
        self.warning.into_inner()
    }

    /// Runs `job`. If it runs short of memory while others run too, it may not be to blame, and runs again alone.
    pub fn patiently<T>(&self, job: impl Fn() -> T, is_short_of_memory: impl Fn(&T) -> bool) -> T {
        let shared = self.turn.read().unwrap_or_else(PoisonError::into_inner);
        let finished_before = self.finished.load(SeqCst);
        self.started.fetch_add(1, SeqCst);
        let result = job();
        let had_company = self.started.load(SeqCst) > finished_before + 1;
        let is_short = is_short_of_memory(&result);
        if is_short {
            release_memory();
        }
        self.finished.fetch_add(1, SeqCst);
        drop(shared);
        if !(is_short && had_company) {
            return result;
        }
        drop(result);
        let _alone = self.turn.write().unwrap_or_else(PoisonError::into_inner);
        let result = job();
        release_memory();
        result
    }

    /// The diagram of `problem`. Needs a deep stack.
    pub fn build(&self, problem: &Problem, budget: &Budget) -> Result<Built, Stop> {
        let (start, key) = (Instant::now(), Cache::key(problem, &self.options.order));
        let slot = Arc::clone(
            self.slots
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .entry(key)
                .or_default(),
        );
        let built = slot.get_or_init(|| {
            if let Some((mdd, engine)) = self.cache.as_ref().and_then(|cache| cache.load(&key)) {
                return Ok(Built {
                    mdd: mdd.into(),
                    engine,
                    is_cached: true,
                    time: Duration::ZERO,
                });
            }
            let build = || {
                budget
                    .check(0)
                    .and_then(|()| crate::engine::build(problem.clone(), self.options, budget))
            };
            let (mdd, engine) = self
                .patiently(build, |result| matches!(result, Err(Stop::Memory(_))))
                .inspect_err(|_| release_memory())?;
            if let Some(Err(error)) = self
                .cache
                .as_ref()
                .map(|cache| cache.store(&key, &mdd, engine))
            {
                _ = self.warning.set(error.to_string());
            }
            Ok(Built {
                mdd: mdd.into(),
                engine,
                is_cached: false,
                time: Duration::ZERO,
            })
        });
        built.clone().map(|built| Built {
            time: start.elapsed(),
            ..built
        })
    }
}
