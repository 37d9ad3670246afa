//! The engines against brute force, on FlatZinc. These tests need no MiniZinc.

mod builtins;
mod costly;
mod diagrams;
mod oracle;
mod random;
mod readers;

use mddc::{Engine, Options, Order, Relation, SatSolver};

/// Each engine, in argument order.
fn engines() -> [(&'static str, Options); 4] {
    let choices = [
        ("topdown", Engine::Topdown, SatSolver::Varisat),
        ("bdd", Engine::Bdd, SatSolver::Varisat),
        ("varisat", Engine::Sat, SatSolver::Varisat),
        ("splr", Engine::Sat, SatSolver::Splr),
    ];
    choices.map(|(name, engine, sat_solver)| {
        let mut options = Options::default();
        (options.engine, options.sat_solver, options.order) =
            (engine, sat_solver, Order::Arguments);
        (name, options)
    })
}

/// Checks that every engine gives one and the same diagram, and that its tuples are `expected`.
fn assert_relation(flatzinc: &str, expected: &[Vec<i64>]) {
    let mut first: Option<Relation> = None;
    for (name, options) in engines() {
        let relation = Relation::from_flatzinc(flatzinc, &options)
            .unwrap_or_else(|error| panic!("{name}: {error}\n{flatzinc}"));
        assert_eq!(
            relation.mdd().tuples().collect::<Vec<_>>(),
            expected,
            "{name} on\n{flatzinc}"
        );
        assert_eq!(relation.mdd().count(), expected.len().into());
        assert_eq!(
            first.get_or_insert(relation.clone()).mdd(),
            relation.mdd(),
            "{name} on\n{flatzinc}"
        );
    }
}

/// How many seeds a property test tries. `MDDC_SEEDS` raises it for a long run.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("MDDC_SEEDS").map_or(default, |count| {
        count.parse().expect("MDDC_SEEDS is a number")
    })
}
