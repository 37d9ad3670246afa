//! Times each stage of the pipeline on its own. The stages that run MiniZinc need it on the PATH.

use std::hint::black_box;
use std::process::Command;
use std::time::Duration;

use divan::{Bencher, Divan};
use mddc::unstable::{Subjects, read_source};
use mddc::{Emit, Engine, Input, Options, Relation, SatSolver};

/// The name of a model of `benches/models/`, and its size.
type Instance = (&'static str, usize);

fn main() {
    let short_runs = Divan::default()
        .sample_count(10)
        .max_time(Duration::from_secs(2));
    short_runs.config_with_args().main();
}

fn model((name, n): Instance) -> Input {
    let folder = env!("CARGO_MANIFEST_DIR");
    let mut input = Input::new([format!("{folder}/benches/models/{name}.mzn")]);
    input.assignments.push(format!("n = {n};"));
    input
}

#[divan::bench]
fn source_of_100_models(bencher: Bencher) {
    let items = include_str!("../examples/roster.mzn").repeat(100);
    bencher.bench(|| read_source(black_box(items.as_bytes()), b"{}").unwrap());
}

mod front {
    use super::*;

    #[divan::bench]
    fn probe_and_submodel() -> Subjects {
        Subjects::of(&model(("roster", 56)), &Options::default()).unwrap()
    }

    #[divan::bench]
    fn read_and_lower_flatzinc(bencher: Bencher) {
        let folder = tempfile::tempdir().unwrap();
        let plain = folder.path().join("plain.mzn");
        let text = include_str!("models/nonogram.mzn").replace(":: presolve(autotable)", "");
        std::fs::write(&plain, text).unwrap();
        let flattened = Command::new("minizinc")
            .args(["-c", "--solver", "org.minizinc.mzn-fzn", "-Dn=120"])
            .arg(&plain)
            .status();
        assert!(
            flattened.is_ok_and(|status| status.success()),
            "this benchmark needs minizinc"
        );
        let input = Input::new([plain.with_extension("fzn")]);
        bencher.bench(|| Subjects::of(&input, &Options::default()).unwrap());
    }
}

mod engine {
    use super::*;

    const LARGE: [Instance; 4] = sized([30, 28, 60, 12]);

    const fn sized([knapsack, roster, nonogram, permutation]: [usize; 4]) -> [Instance; 4] {
        [
            ("knapsack", knapsack),
            ("roster", roster),
            ("nonogram", nonogram),
            ("permutation", permutation),
        ]
    }

    fn build(bencher: Bencher, instance: Instance, engine: Engine, solver: SatSolver) {
        let mut options = Options::default();
        options.engine = engine;
        options.sat_solver = solver;
        let subjects = Subjects::of(&model(instance), &options).unwrap();
        bencher.bench_local(|| subjects.build(&options).unwrap().remove(0).unwrap());
    }

    #[divan::bench(args = LARGE)]
    fn topdown(bencher: Bencher, instance: Instance) {
        build(bencher, instance, Engine::Topdown, SatSolver::Varisat);
    }

    #[divan::bench(args = LARGE)]
    fn bdd(bencher: Bencher, instance: Instance) {
        build(bencher, instance, Engine::Bdd, SatSolver::Varisat);
    }

    #[divan::bench(args = sized([7, 8, 18, 6]))]
    fn varisat(bencher: Bencher, instance: Instance) {
        build(bencher, instance, Engine::Sat, SatSolver::Varisat);
    }

    #[divan::bench(args = sized([5, 6, 12, 5]))]
    fn splr(bencher: Bencher, instance: Instance) {
        build(bencher, instance, Engine::Sat, SatSolver::Splr);
    }
}

mod mdd {
    use super::*;

    fn roster() -> Relation {
        let relations = Relation::from_model(&model(("roster", 56)), &Options::default());
        relations.unwrap().remove(0)
    }

    /// A diagram remembers its count, so each run gets a new one.
    #[divan::bench]
    fn count(bencher: Bencher) {
        let stored = roster().to_json();
        bencher
            .with_inputs(|| Relation::from_json(&stored).unwrap())
            .bench_refs(|relation| relation.mdd().count());
    }

    #[divan::bench]
    fn list_10000_tuples(bencher: Bencher) {
        let relation = roster();
        bencher.bench(|| relation.mdd().tuples().nth(10_000));
    }

    #[divan::bench]
    fn draw_1000_samples(bencher: Bencher) {
        let relation = roster();
        bencher.bench(|| relation.mdd().samples(1).nth(1000));
    }

    #[divan::bench]
    fn read_and_reduce(bencher: Bencher) {
        let stored = roster().to_json();
        bencher.bench(|| Relation::from_json(&stored).unwrap());
    }
}

/// The relation comes from a cache, so this differs from `probe_and_submodel` by the check and the
/// writing.
#[divan::bench(args = [(Emit::Table, 13), (Emit::Regular, 56), (Emit::Mdd, 56)])]
fn emit_roster(bencher: Bencher, (emit, n): (Emit, usize)) {
    let cache = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.cache_dir = Some(cache.path().to_owned());
    options.emit = emit;
    let compile = || mddc::compile(&model(("roster", n)), &options).unwrap();
    compile();
    bencher.bench_local(compile);
}
