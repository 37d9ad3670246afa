//! Random models keep all their solutions and their optimum.
//!
//! Each is flattened once and tabled once. The solver then gets both texts directly, so no check of
//! solutions can hide a fault. One that has an objective is also solved without it. The solvers
//! take turns: Debian's Gecode has half reification, and `gecodenative` has none. Half of the models
//! are tabled boldly.
//!
//! `MDDC_SEEDS=5000` makes it a long run. `MDDC_MINIZINC` names another `minizinc`, and
//! `MDDC_SOLVERS=gecodenative,gecodefull` other solvers of it that are programs. Chuffed refuses too
//! many of the originals to pass, though any difference on the others is printed.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::grammar::{Model, model};
use crate::harness::{Folder, Run, finish, text_of};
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

/// A folder in which mddc is installed for one solver's library. That asks MiniZinc about the solver
/// once, where `mddc presolve` would for each model.
struct Bench {
    folder: Folder,
    solver: String,
    /// The solver's own program.
    program: String,
}

const SOLVERS: &str = "gecodenative,gecode,gecodenative --bold,gecode --bold";
const SHOWN: &str = "objective_shown";

/// What mddc takes for the solver. It keeps the FlatZinc, which is among its arguments.
const KEEPER: &str = r#"for word; do case $word in *.fzn) cp "$word" out.fzn;; esac; done"#;

impl Bench {
    /// `named` is a solver, and then any flags for mddc.
    fn new(named: &str) -> Self {
        let (solver, flags) = named.split_once(' ').unwrap_or((named, ""));
        let mut folder = Folder::new();
        let minizinc = std::env::var("MDDC_MINIZINC").unwrap_or(folder.minizinc.clone());
        folder.stand_in(KEEPER);
        let keeper = std::mem::replace(&mut folder.minizinc, minizinc);
        let listed = folder.minizinc("--solvers-json").ok().stdout;
        let listed: Vec<Value> = serde_json::from_str(&listed).unwrap();
        let is_named = |id: &str| id == solver || id.ends_with(&format!(".{solver}"));
        let found = listed.iter().find(|it| is_named(text_of(it, "id")));
        let found = found.expect("MiniZinc has the solver");
        let paths = &found["extraInfo"];
        let configuration = json!({
            "id": "test.keeper", "name": "keeper", "version": "1", "tags": found["tags"],
            "executable": keeper, "mznlib": paths.get("mznlib").unwrap_or(&found["mznlib"]),
        });
        folder.write("solvers/keeper.msc", configuration.to_string());
        let tools = format!("--minizinc {} --solver keeper", folder.minizinc);
        let install = format!("install-solver --auto --no-optimiser {flags} {tools} --dir solvers");
        folder.mddc(&install).ok();
        Self {
            solver: text_of(found, "id").to_owned(),
            program: text_of(paths, "executable").to_owned(),
            folder,
        }
    }

    fn judge(&self, model: &Model) -> Outcome {
        let folder = &self.folder;
        folder.write("model.mzn", &model.text);
        let Some(expected) = self.reference(&self.solver, &self.program, "model.fzn", model) else {
            return Outcome::NoReference;
        };
        folder.write("out.fzn", "");
        let launcher = folder.path("solvers/mddc-auto-keeper");
        let tabling = finish(&mut folder.command(launcher, "model.fzn"));
        if tabling.stderr.contains("warning: ") {
            return Outcome::Different(tabling.stderr);
        }
        if folder.read("out.fzn") == folder.read("model.fzn") {
            return Outcome::NothingTabled;
        }
        let tabled = self.search(&self.program, "out.fzn");
        match answers(&tabled, model.optimises) {
            None => Outcome::Different(format!("the search failed: {}", tabled.stderr)),
            Some(found) if found != expected => self.arbitrate(model, &expected, &found),
            Some(_) if expected.is_empty() => Outcome::TabledWithoutSolutions,
            Some(_) if model.optimises => self.judge_without_objective(model),
            Some(_) => Outcome::Telling,
        }
    }

    /// The answers of `program` on the original, as it is flattened for `solver` to `file`.
    fn reference(&self, solver: &str, program: &str, file: &str, model: &Model) -> Option<Answers> {
        let line = format!("-c --no-output-ozn --solver {solver} model.mzn --fzn {file}");
        let flattening = self.folder.minizinc(&line);
        if flattening.code == Some(0) {
            self.show_objective(file);
        }
        let run = self.search(program, file);
        let answers = answers(&run, model.optimises).filter(|_| flattening.code == Some(0));
        if answers.is_none() {
            println!("% no reference: {}{}", flattening.stderr, run.stderr);
        }
        answers
    }

    /// Has a solver print the objective as `SHOWN`, whether the model's output needs it or not.
    fn show_objective(&self, file: &str) {
        let text = self.folder.read(file);
        let Some((_, objective)) = text.rsplit_once("imize ") else {
            return;
        };
        let objective = objective.trim().trim_end_matches(';');
        let declaration = format!("var int: {SHOWN} :: output_var = {objective};\n");
        let first = text.find("\nconstraint ").or(text.rfind("\nsolve"));
        let (before, after) = text.split_at(first.unwrap() + 1);
        self.folder
            .write(file, format!("{before}{declaration}{after}"));
    }

    fn search(&self, program: &str, file: &str) -> Run {
        // A solver may list the values of the flattener's variables too, which can take hours.
        let line = format!("-a -t 60000 {file}");
        finish(&mut self.folder.command(program, &line))
    }

    /// What has been posted for an objective must not rule out a poor solution.
    fn judge_without_objective(&self, model: &Model) -> Outcome {
        let folder = &self.folder;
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
        // mddc has the objective printed too, under whatever name it has.
        let is_objective =
            |line: &&str| [SHOWN, "cost ", "X_"].iter().any(|it| line.starts_with(it));
        let others = |text: &String| text.lines().filter(|it| !is_objective(it)).collect();
        return Some(solutions.iter().map(others).collect());
    }
    let optimum = run.stdout.lines().rfind(|line| line.starts_with(SHOWN));
    assert_eq!(optimum.is_none(), solutions.is_empty());
    Some(optimum.map(str::to_owned).into_iter().collect())
}

#[test]
fn random_models_keep_their_solutions() {
    let solvers = std::env::var("MDDC_SOLVERS").unwrap_or(SOLVERS.to_owned());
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
