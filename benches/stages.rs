//! Times each stage of the pipeline on its own. The stages that run MiniZinc need it on the PATH.

use std::hint::black_box;
use std::process::Command;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use mddc::unstable::{Subjects, read_source};
use mddc::{Emit, Engine, Input, Options, Relation, SatSolver};

fn model(name: &str, n: usize) -> Input {
    let mut input = Input::new([format!(
        "{}/benches/models/{name}.mzn",
        env!("CARGO_MANIFEST_DIR")
    )]);
    input.assignments.push(format!("n = {n};"));
    input
}

fn source(c: &mut Criterion) {
    let items = include_str!("../examples/roster.mzn").repeat(100);
    c.bench_function("source/100 copies of a model", |b| {
        b.iter(|| read_source(black_box(items.as_bytes()), b"{}").unwrap())
    });
}

fn front(c: &mut Criterion) {
    let input = model("roster", 56);
    let options = Options::default();
    c.bench_function("front/probe and submodel", |b| {
        b.iter(|| Subjects::of(&input, &options).unwrap())
    });

    let folder = tempfile::tempdir().unwrap();
    let plain = folder.path().join("plain.mzn");
    std::fs::write(
        &plain,
        include_str!("models/nonogram.mzn").replace(":: presolve(autotable)", ""),
    )
    .unwrap();
    let flattened = Command::new("minizinc")
        .args(["-c", "--solver", "org.minizinc.mzn-fzn", "-Dn=120"])
        .arg(&plain)
        .status();
    assert!(
        flattened.is_ok_and(|status| status.success()),
        "this benchmark needs minizinc"
    );
    let input = Input::new([plain.with_extension("fzn")]);
    c.bench_function("front/read and lower FlatZinc", |b| {
        b.iter(|| Subjects::of(&input, &options).unwrap())
    });
}

fn engines(c: &mut Criterion) {
    let mut options = Options::default();
    options.engine = Engine::Topdown;
    engine(c, "topdown", &options, [30, 28, 60, 12]);
    options.engine = Engine::Bdd;
    engine(c, "bdd", &options, [30, 28, 60, 12]);
    options.engine = Engine::Sat;
    options.sat_solver = SatSolver::Varisat;
    engine(c, "varisat", &options, [7, 8, 18, 6]);
    options.sat_solver = SatSolver::Splr;
    engine(c, "splr", &options, [5, 6, 12, 5]);
}

/// Builds four predicates, each at its one of `sizes`.
fn engine(c: &mut Criterion, label: &str, options: &Options, sizes: [usize; 4]) {
    let names = ["knapsack", "roster", "nonogram", "permutation"];
    for (name, n) in names.into_iter().zip(sizes) {
        let subjects = Subjects::of(&model(name, n), options).unwrap();
        c.bench_function(&format!("{label}/{name} {n}"), |b| {
            b.iter(|| subjects.build(options).unwrap().remove(0).unwrap())
        });
    }
}

fn diagram(c: &mut Criterion) {
    let relation = Relation::from_model(&model("roster", 56), &Options::default())
        .unwrap()
        .remove(0);
    let mdd = relation.mdd();
    let stored = relation.to_json();
    c.bench_function("mdd/count", |b| b.iter(|| mdd.count()));
    c.bench_function("mdd/list 10000 tuples", |b| {
        b.iter(|| mdd.tuples().nth(10_000))
    });
    c.bench_function("mdd/draw 1000 samples", |b| {
        b.iter(|| mdd.samples(1).nth(1000))
    });
    c.bench_function("mdd/read and reduce", |b| {
        b.iter(|| Relation::from_json(&stored).unwrap())
    });
}

/// The relation comes from a cache, so these differ from `front/probe and submodel` by the writing.
fn emit(c: &mut Criterion) {
    let cache = tempfile::tempdir().unwrap();
    let mut options = Options::default();
    options.cache_dir = Some(cache.path().to_owned());
    for (emit, n) in [(Emit::Table, 13), (Emit::Regular, 56), (Emit::Mdd, 56)] {
        options.emit = emit;
        c.bench_function(&format!("emit/{emit:?} of roster {n}"), |b| {
            b.iter(|| mddc::compile(&model("roster", n), &options).unwrap())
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
    targets = source, front, engines, diagram, emit
}
criterion_main!(stages);
