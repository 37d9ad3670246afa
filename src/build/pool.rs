//! Where all builds of a run meet: equal subproblems are built once, earlier runs' diagrams come
//! from the cache, and memory is shared fairly.

mod cache;
mod costs;
mod key;
#[cfg(test)]
mod released_keys;
mod trial;
mod turns;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tracing::{debug, info};

use crate::base::budget::{Budget, Stop, release_memory};
use crate::base::error::{Result, counted};
use crate::base::options::{Engine, Options, Order, word};
use crate::build::engine;
use crate::build::problem::Problem;
use crate::build::subproblem::Subproblem;
use crate::diagram::mdd::Mdd;
use cache::Cache;
pub(crate) use costs::{Costed, Saving};
pub(crate) use key::Key;
pub(crate) use trial::Tentative;
pub(crate) use turns::Turns;

/// A finished diagram.
#[derive(Clone)]
pub(crate) struct Built {
    /// Equal subproblems share theirs.
    pub mdd: Arc<Mdd>,
    pub engine: Engine,
    pub is_cached: bool,
    /// How long the caller waited for it.
    pub time: Duration,
}

/// One diagram to build.
struct Task<'a> {
    /// For messages.
    name: &'a str,
    problem: &'a Problem,
    options: &'a Options,
    /// For a build on one thread that ends after so many steps.
    work: Option<u64>,
}

/// A problem, and the most nodes that its diagram may have.
type Request = (Key, Option<usize>);

/// The result for one request. Whoever comes second waits for the first.
type Slot = Arc<OnceLock<Result<Built, Stop>>>;

pub(crate) struct Pool<'a> {
    pub options: &'a Options,
    /// Other work that needs much memory takes its turns here too.
    pub turns: Turns,
    cache: Option<Cache>,
    slots: Mutex<FxHashMap<Request, Slot>>,
    /// Why the cache could not be written.
    warning: OnceLock<String>,
}

impl<'a> Pool<'a> {
    /// `options` gives the engine, the order and the cache's folder.
    pub fn new(options: &'a Options) -> Result<Self> {
        Ok(Self {
            options,
            turns: Turns::default(),
            cache: options.cache_dir.as_deref().map(Cache::open).transpose()?,
            slots: Mutex::default(),
            warning: OnceLock::new(),
        })
    }

    pub fn into_warnings(self) -> Option<String> {
        self.warning.into_inner()
    }

    /// The diagram of a subproblem. Needs a deep stack.
    pub fn build(&self, subproblem: &Subproblem, budget: &Budget) -> Result<Built, Stop> {
        let task = Task {
            name: &subproblem.origin.name,
            problem: &subproblem.problem,
            options: self.options,
            work: None,
        };
        self.build_task(&task, budget)
    }

    /// The diagram of some of the constraints of `name`, in `order`, if it takes no more than
    /// `work` steps. Needs a deep stack.
    pub fn build_part(
        &self,
        name: &str,
        problem: &Problem,
        order: &[usize],
        work: u64,
        budget: &Budget,
    ) -> Result<Built, Stop> {
        let task = Task {
            name,
            problem,
            options: &Options {
                order: Order::Columns(order.to_vec()),
                ..self.options.clone()
            },
            work: Some(work),
        };
        self.build_task(&task, budget)
    }

    fn build_task(&self, task: &Task<'_>, budget: &Budget) -> Result<Built, Stop> {
        let start = Instant::now();
        let key = Key::of(task.problem, &task.options.order);
        let built = self
            .slot((key, budget.max_nodes()))
            .get_or_init(|| self.load_or_build(key, task, budget))
            .clone()?;
        budget.check_size(built.mdd.nodes())?;
        Ok(Built {
            time: start.elapsed(),
            ..built
        })
    }

    fn slot(&self, request: Request) -> Slot {
        let mut slots = self.slots.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(slots.entry(request).or_default())
    }

    fn load_or_build(&self, key: Key, task: &Task<'_>, budget: &Budget) -> Result<Built, Stop> {
        let name = task.name;
        if let Some(built) = self.cache.as_ref().and_then(|cache| cache.load(key)) {
            info!("`{name}`: its diagram is in the cache, as {key}");
            return Ok(built);
        }
        if let (Some(cache), Some(limit)) = (&self.cache, budget.max_nodes())
            && cache.is_larger(key, limit)
        {
            return Err(Stop::Size(limit));
        }
        debug!(
            "`{name}`: building a diagram of {}",
            counted(task.problem.columns.len(), "column")
        );
        let result = self.turns.patiently(
            || task.run_engine(budget),
            |result| matches!(result, Err(Stop::Memory(_))),
        );
        task.log(&result);
        match &result {
            Ok(built) => self.store(key, built),
            Err(stop) => {
                if let (Some(cache), Stop::Size(limit)) = (&self.cache, stop) {
                    self.warn_of(cache.store_larger(key, *limit));
                }
                release_memory();
            }
        }
        result
    }

    fn store(&self, key: Key, built: &Built) {
        if let Some(cache) = &self.cache {
            self.warn_of(cache.store(key, built));
        }
    }

    fn warn_of(&self, stored: Result<()>) {
        if let Err(error) = stored {
            _ = self.warning.set(error.to_string());
        }
    }
}

impl Task<'_> {
    fn log(&self, result: &Result<Built, Stop>) {
        let name = self.name;
        let nodes = |built: &Built| counted(built.mdd.nodes(), "node");
        match (result, self.work) {
            (Ok(built), None) => info!("`{name}`: {} built {}", word(built.engine), nodes(built)),
            (Err(stop), None) => info!("`{name}`: no diagram, because {stop}"),
            (Ok(built), Some(_)) => debug!("`{name}`: some of its rules take {}", nodes(built)),
            (Err(_), Some(_)) => debug!("`{name}`: some of its rules fit no diagram"),
        }
    }

    fn run_engine(&self, budget: &Budget) -> Result<Built, Stop> {
        budget.check(0)?;
        let problem = self.problem.clone();
        let (mdd, engine) = match self.work {
            None => engine::build(problem, self.options, budget)?,
            Some(work) => {
                let mdd = engine::build_within(problem, &self.options.order, work, budget)?;
                (mdd, Engine::Topdown)
            }
        };
        Ok(Built {
            mdd: mdd.into(),
            engine,
            is_cached: false,
            time: Duration::ZERO,
        })
    }
}
