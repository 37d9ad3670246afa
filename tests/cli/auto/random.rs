//! Random models keep all their solutions and their optimum.
//!
//! Each is flattened once, and solved with and without mddc in front of the solver. One that has an
//! objective is also solved without it, once mddc has seen it. The solvers take turns: Debian's
//! Gecode has half reification, and `gecodenative` has none.
//!
//! `MDDC_SEEDS=5000` makes it a long run. `MDDC_SOLVERS=chuffed` takes other solvers that
//! MiniZinc has.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::grammar::{Model, model};
use crate::harness::{Folder, Run, finish};
use crate::property::{draw, seeds, shrunk};

type Answers = BTreeSet<String>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// Something was tabled, and there are solutions.
    Telling,
    /// The same, and the objective got regrets.
    Bounded,
    TabledWithoutSolutions,
    NothingTabled,
    /// MiniZinc refuses the original, or the solver fails on it.
    NoReference,
    /// The solver is wrong on the original: with mddc it has the answers of `gecodenative`.
    Arbitrated,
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
        let folder = &self.folder;
        folder.write("model.mzn", &model.text);
        let Some(expected) = self.reference(&self.solver, &self.program, "model.fzn", model) else {
            return Outcome::NoReference;
        };
        let launcher = folder.path(&format!("solvers/mddc-auto-{}", self.solver));
        let mut tabled = finish(&mut folder.command(launcher, "-a -v model.fzn"));
        // Under `-v`, Chuffed ends with statistics.
        if let Some(start) = tabled.stdout.find("%%%mzn-stat") {
            tabled.stdout.truncate(start);
        }
        if tabled.stderr.contains("warning: ") {
            return Outcome::Different(tabled.stderr);
        }
        match answers(&tabled, model.optimises) {
            None => Outcome::Different(format!("the search failed: {}", tabled.stderr)),
            Some(found) if found != expected => self.arbitrate(model, &expected, &found),
            Some(_) if !tabled.stderr.contains(" tuple") => Outcome::NothingTabled,
            Some(_) if expected.is_empty() => Outcome::TabledWithoutSolutions,
            Some(_) if model.optimises => self.judge_without_objective(model),
            Some(_) => Outcome::Telling,
        }
    }

    /// The answers of `program` on the original, as it is flattened for `solver` to `file`.
    fn reference(&self, solver: &str, program: &str, file: &str, model: &Model) -> Option<Answers> {
        let line = format!("-c --no-output-ozn --solver {solver} model.mzn --fzn {file}");
        let flattening = self.folder.minizinc(&line);
        let run = self.search(program, file);
        let answers = answers(&run, model.optimises).filter(|_| flattening.code == Some(0));
        if answers.is_none() {
            println!("% no reference: {}{}", flattening.stderr, run.stderr);
        }
        answers
    }

    fn search(&self, program: &str, file: &str) -> Run {
        finish(&mut self.folder.command(program, &format!("-a {file}")))
    }

    /// What has been posted for an objective must not rule out a poor solution.
    fn judge_without_objective(&self, model: &Model) -> Outcome {
        let folder = &self.folder;
        let line = format!("presolve model.fzn --solver {} -o out.fzn", self.solver);
        folder.mddc(&line).ok();
        let [expected, found] = ["model.fzn", "out.fzn"].map(|file| {
            folder.drop_objective(file);
            answers(&self.search(&self.program, file), false)
        });
        let (Some(expected), Some(found)) = (expected, found) else {
            return Outcome::Different("a search without the objective failed".into());
        };
        if expected != found {
            self.arbitrate(&model.without_objective(), &expected, &found)
        } else if folder.read("out.fzn").contains("mddc_regret") {
            Outcome::Bounded
        } else {
            Outcome::Telling
        }
    }

    fn arbitrate(&self, model: &Model, expected: &Answers, found: &Answers) -> Outcome {
        self.folder.write("model.mzn", &model.text);
        let second = self.reference("gecodenative", "fzn-gecode", "second.fzn", model);
        if second.as_ref() == Some(found) {
            return Outcome::Arbitrated;
        }
        let lost = expected.difference(found).count();
        let gained = found.difference(expected).count();
        Outcome::Different(format!("{lost} lost, {gained} gained"))
    }
}

/// All solutions of a complete search, or its optimum.
fn answers(run: &Run, optimises: bool) -> Option<Answers> {
    let solutions = run.solutions()?;
    if !optimises {
        let solutions = solutions.into_iter();
        return Some(solutions.map(|it| it.trim().to_owned()).collect());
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
    let count = |outcome| tally.get(&outcome).map_or(0, Vec::len);
    assert!(count(Outcome::Arbitrated) <= total / 100);
    assert!(
        count(Outcome::Bounded) >= total / 48,
        "too few models got regrets"
    );
    let telling = count(Outcome::Telling) + count(Outcome::Bounded);
    assert!(
        2 * telling >= total,
        "only {telling} models had solutions and a relation"
    );
}
