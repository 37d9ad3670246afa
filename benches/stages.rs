//! Times each stage of the pipeline on its own. The stages that run MiniZinc need it on the PATH.

use std::hint::black_box;
use std::process::Command;
use std::time::Duration;

use criterion::{
    BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use mddc::unstable::{CheapestPath, Subjects, View, read_source};
use mddc::{Emit, Engine, Input, Options, Relation, SatSolver};

/// The models of `benches/models/` that each engine builds.
const MODELS: [&str; 4] = ["knapsack", "roster", "nonogram", "permutation"];

/// Each engine with its size for each of [`MODELS`].
const ENGINES: [(&str, Engine, SatSolver, [usize; 4]); 4] = [
    (
        "topdown",
        Engine::Topdown,
        SatSolver::Varisat,
        [30, 28, 60, 12],
    ),
    ("bdd", Engine::Bdd, SatSolver::Varisat, [30, 28, 60, 12]),
    ("varisat", Engine::Sat, SatSolver::Varisat, [7, 8, 18, 6]),
    ("splr", Engine::Sat, SatSolver::Splr, [5, 6, 12, 5]),
];

fn model(name: &str, n: usize) -> Input {
    let folder = env!("CARGO_MANIFEST_DIR");
    let mut input = Input::new([format!("{folder}/benches/models/{name}.mzn")]);
    input.assignments.push(format!("n = {n};"));
    input
}

fn source(criterion: &mut Criterion) {
    let items = include_str!("../examples/roster.mzn").repeat(100);
    criterion.bench_function("source/100 models", |bencher| {
        bencher.iter(|| read_source(black_box(items.as_bytes()), b"{}").unwrap());
    });
}

fn extract(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("extract");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("probe and submodel", |bencher| {
        bencher.iter(|| {
            Subjects::of(&model("roster", 56), &View::default(), &Options::default()).unwrap()
        });
    });
    group.bench_function("read and lower FlatZinc", |bencher| {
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
        bencher.iter(|| Subjects::of(&input, &View::default(), &Options::default()).unwrap());
    });
}

fn engines(criterion: &mut Criterion) {
    for (name, engine, sat_solver, sizes) in ENGINES {
        let mut options = Options::default();
        options.engine = engine;
        options.sat_solver = sat_solver;
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for (name, n) in MODELS.into_iter().zip(sizes) {
            group.bench_function(BenchmarkId::new(name, n), |bencher| {
                let subjects = Subjects::of(&model(name, n), &View::default(), &options).unwrap();
                bencher.iter(|| subjects.build(&options).unwrap().remove(0).unwrap());
            });
        }
    }
}

fn mdd(criterion: &mut Criterion) {
    let relations = Relation::from_model(&model("roster", 56), &Options::default());
    let roster = relations.unwrap().remove(0);
    let stored = roster.to_json();
    let mut group = criterion.benchmark_group("mdd");
    // A diagram remembers its count, so each run gets a new one.
    group.bench_function("count", |bencher| {
        bencher.iter_batched_ref(
            || Relation::from_json(&stored).unwrap(),
            |relation| relation.mdd().count(),
            BatchSize::PerIteration,
        );
    });
    group.bench_function("list 10000 tuples", |bencher| {
        bencher.iter(|| roster.mdd().tuples().nth(10_000));
    });
    group.bench_function("draw 1000 samples", |bencher| {
        bencher.iter(|| roster.mdd().samples(1).nth(1000));
    });
    group.bench_function("read and reduce", |bencher| {
        bencher.iter(|| Relation::from_json(&stored).unwrap());
    });
}

/// The relation comes from a cache, so this differs from `probe and submodel` by the check and the
/// writing.
fn emit(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("emit");
    group.sampling_mode(SamplingMode::Flat);
    for (emit, n) in [(Emit::Table, 13), (Emit::Regular, 56), (Emit::Mdd, 56)] {
        group.bench_function(BenchmarkId::new(format!("{emit:?}"), n), |bencher| {
            let cache = tempfile::tempdir().unwrap();
            let mut options = Options::default();
            options.cache_dir = Some(cache.path().to_owned());
            options.emit = emit;
            let compile = || mddc::compile(&model("roster", n), &options).unwrap();
            compile();
            bencher.iter(compile);
        });
    }
}

/// The optimiser's hot loop. Its throughput is in arcs.
fn cheapest_path(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cheapest path");
    for (name, n) in [("roster", 56), ("knapsack", 30)] {
        let relations = Relation::from_model(&model(name, n), &Options::default());
        let mut diagram = CheapestPath::new(relations.unwrap()[0].mdd()).unwrap();
        let (arcs, values) = diagram.size();
        let costs = Vec::from_iter((0..values as i64).map(|value| value * 7919 % 101 - 50));
        group.throughput(Throughput::Elements(arcs as u64));
        group.bench_function(BenchmarkId::new(name, n), |bencher| {
            bencher.iter(|| diagram.least(black_box(&costs)));
        });
    }
}

fn short_runs() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
}

criterion_group! {
    name = stages;
    config = short_runs();
    targets = source, extract, engines, mdd, emit, cheapest_path
}
criterion_main!(stages);
