//! Random models keep all their solutions and their optimum.
//!
//! Each is flattened once, and solved with and without mddc in front of the solver. The solvers
//! take turns: Debian's Gecode has half reification, and `gecodenative` has none.
//!
//! `MDDC_SEEDS=5000` makes it a long run. `MDDC_SOLVERS=chuffed` takes other solvers that
//! MiniZinc has.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::grammar::{Model, model};
use crate::harness::{Folder, Run, finish};
use crate::property::{draw, seeds, shrunk};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// Something was tabled, and there are solutions.
    Telling,
    TabledWithoutSolutions,
    NothingTabled,
    /// MiniZinc refuses the original, or the solver fails on it.
    NoReference,
    Different(String),
}

/// A folder in which mddc is installed in front of one solver.
struct Bench {
    folder: Folder,
    solver: String,
    /// The solver's own program.
    program: String,
}

impl Bench {
    fn new(solver: &str) -> Self {
        let folder = Folder::new();
        folder
            .mddc(&format!(
                "install-solver --auto --solver {solver} --dir solvers"
            ))
            .ok();
        let settings = folder.read(&format!("solvers/mddc-auto-{solver}.json"));
        let settings: Value = serde_json::from_str(&settings).unwrap();
        let program = settings["command"][0].as_str().unwrap().to_owned();
        Self {
            folder,
            solver: solver.to_owned(),
            program,
        }
    }

    fn judge(&self, model: &Model) -> Outcome {
        let Self {
            folder,
            solver,
            program,
        } = self;
        folder.write("model.mzn", &model.text);
        let flattening =
            folder.minizinc(&format!("-c --no-output-ozn --solver {solver} model.mzn"));
        let original = finish(&mut folder.command(program, "-a model.fzn"));
        let Some(expected) = answers(&original, model).filter(|_| flattening.code == Some(0))
        else {
            println!("% no reference: {}{}", flattening.stderr, original.stderr);
            return Outcome::NoReference;
        };
        let launcher = folder.path(&format!("solvers/mddc-auto-{solver}"));
        let mut tabled = finish(&mut folder.command(launcher, "-a -v model.fzn"));
        // Under `-v`, Chuffed ends with statistics.
        if let Some(start) = tabled.stdout.find("%%%mzn-stat") {
            tabled.stdout.truncate(start);
        }
        if tabled.stderr.contains("warning: ") {
            return Outcome::Different(tabled.stderr);
        }
        match answers(&tabled, model) {
            None => Outcome::Different(format!("the search failed: {}", tabled.stderr)),
            Some(found) if found != expected => Outcome::Different(format!(
                "{} lost, {} gained",
                expected.difference(&found).count(),
                found.difference(&expected).count()
            )),
            Some(_) if !tabled.stderr.contains(" tuple") => Outcome::NothingTabled,
            Some(_) if expected.is_empty() => Outcome::TabledWithoutSolutions,
            Some(_) => Outcome::Telling,
        }
    }
}

/// All solutions of a complete search, or its optimum.
fn answers(run: &Run, model: &Model) -> Option<BTreeSet<String>> {
    let solutions = run.solutions()?;
    if !model.optimises {
        return Some(
            solutions
                .into_iter()
                .map(|solution| solution.trim().to_owned())
                .collect(),
        );
    }
    let last = run.stdout.lines().rfind(|line| line.starts_with("cost = "));
    // A cost that the flattener has fixed is not printed.
    let optimum = last.or(solutions.first().map(|_| "fixed"));
    Some(optimum.map(str::to_owned).into_iter().collect())
}

#[test]
fn random_models_keep_their_solutions() {
    let solvers = std::env::var("MDDC_SOLVERS").unwrap_or("gecodenative,gecode".to_owned());
    let benches: Vec<Bench> = solvers.split(',').map(Bench::new).collect();
    let mut tally = BTreeMap::<Outcome, Vec<u64>>::new();
    let all = seeds(48);
    for seed in all.clone() {
        let bench = &benches[seed as usize % benches.len()];
        let outcome = bench.judge(&draw(&model(), seed));
        if let Outcome::Different(difference) = &outcome {
            let differs = |model: &Model| matches!(bench.judge(model), Outcome::Different(_));
            let smallest = shrunk(&model(), seed, differs).unwrap();
            println!(
                "% seed {seed} on {}: {difference}\n{}",
                bench.solver, smallest.text
            );
        }
        tally.entry(outcome).or_default().push(seed);
    }

    for (outcome, seeds) in &tally {
        println!("{outcome:?}: {} models", seeds.len());
    }
    let total = all.count();
    let unjudged = tally.remove(&Outcome::NoReference).unwrap_or_default();
    println!("without a reference: seeds {unjudged:?}");
    assert!(
        tally
            .keys()
            .all(|outcome| !matches!(outcome, Outcome::Different(_)))
    );
    assert!(
        unjudged.len() <= 1 + total / 50,
        "too many models could not be compared"
    );
    let telling = tally.get(&Outcome::Telling).map_or(0, Vec::len);
    assert!(
        2 * telling >= total,
        "only {telling} models had solutions and a relation"
    );
}
