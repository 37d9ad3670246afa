//! Holds every engine against the tuples that are expected.

use mddc::{Engine, Options, Order, Relation, SatSolver};
use proptest::strategy::Strategy;

use crate::property::{draw, seeds, shrunk};

/// Each engine by its name, in argument order.
pub fn engines() -> [(&'static str, Options); 4] {
    [
        ("topdown", options(Engine::Topdown, SatSolver::Varisat)),
        ("bdd", options(Engine::Bdd, SatSolver::Varisat)),
        ("varisat", options(Engine::Sat, SatSolver::Varisat)),
        ("splr", options(Engine::Sat, SatSolver::Splr)),
    ]
}

fn options(engine: Engine, sat_solver: SatSolver) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    options.sat_solver = sat_solver;
    options.order = Order::Arguments;
    options
}

/// Checks that every engine gives one and the same diagram, and that its tuples are `expected`.
pub fn assert_relation(flatzinc: &str, expected: &[Vec<i64>]) {
    let mut first: Option<Relation> = None;
    for (name, options) in engines() {
        let relation = Relation::from_flatzinc(flatzinc, &options)
            .unwrap_or_else(|error| panic!("{name}: {error}\n{flatzinc}"));
        let tuples: Vec<_> = relation.mdd().tuples().collect();
        assert_eq!(tuples, expected, "{name} on\n{flatzinc}");
        assert_eq!(relation.mdd().count(), expected.len().into());
        let first = first.get_or_insert(relation.clone());
        assert_eq!(first.mdd(), relation.mdd(), "{name} on\n{flatzinc}");
    }
}

/// The share of the cases of a property test that had some quality.
pub struct Share {
    pub some: usize,
    pub all: usize,
}

/// Runs `check` on a case for each of the seeds, and counts how often it returns true.
/// If it panics, the case is shrunk, and `check` gets to panic on the smallest.
pub fn check_cases<S: Strategy>(
    strategy: S,
    default_seeds: u64,
    check: impl Fn(&S::Value) -> bool,
) -> Share {
    let mut share = Share { some: 0, all: 0 };
    for seed in seeds(default_seeds) {
        let case = draw(&strategy, seed);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&case)));
        let Ok(has_quality) = outcome else {
            let smallest = shrunk(&strategy, seed, |case| {
                check(case);
                false
            });
            println!("seed {seed} shrinks to {smallest:?}");
            check(&smallest.unwrap_or(case));
            panic!("seed {seed} failed, but not again");
        };
        share.all += 1;
        share.some += usize::from(has_quality);
    }
    share
}
