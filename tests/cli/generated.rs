//! Seeded random models keep their solutions. `MDDC_SEEDS=2000` makes it a long run.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::harness::{ENGINES, FORMS, Folder, ROOT};

/// The names that an expression can use.
#[derive(Clone, Default)]
struct Scope {
    integers: Vec<String>,
    truths: Vec<String>,
    arrays: Vec<String>,
    /// Predicates, each with the kinds of its arguments.
    predicates: Vec<(String, String)>,
}

struct Generator {
    random: ChaCha8Rng,
    /// The template of a membership test.
    membership: &'static str,
}

impl Generator {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.random).unwrap().clone()
    }

    fn domain(&mut self) -> &'static str {
        self.pick(&[
            "0..3",
            "1..3",
            "-2..2",
            "-3..0",
            "{-2, 0, 3}",
            "{1, 2, 5}",
            "0..1",
            "-1..3",
        ])
    }

    /// Fills in a template: `I` is an integer, `B` a truth value, `K` a constant, `A` an array and `D` a domain.
    fn fill(&mut self, template: &str, scope: &Scope, depth: u32) -> String {
        let mut part = |c: char| match c {
            'I' => self.integer(scope, depth),
            'B' => self.truth(scope, depth),
            'K' => format!("({})", self.random.random_range(-2..=4)),
            'D' => self.domain().to_owned(),
            'A' if scope.arrays.is_empty() || self.random.random() => self.fill("[I, I]", scope, 0),
            'A' => self.pick(&scope.arrays),
            c => c.to_string(),
        };
        template.chars().map(&mut part).collect()
    }

    fn integer(&mut self, scope: &Scope, depth: u32) -> String {
        if depth == 0 || self.random.random_bool(0.3) {
            return self.pick(&scope.integers);
        }
        let template = self.pick(&[
            "(I + I)",
            "(I - I)",
            "(K * I + K)",
            "(I * I)",
            "(I div I)",
            "(I mod I)",
            "(I div 2)",
            "(I mod 3)",
            "abs(I)",
            "min(I, I)",
            "max([I, I, K])",
            "sum(A)",
            "max(A)",
            "price[I]",
            "A[I]",
            "bool2int(B)",
            "if B then I else I endif",
            "pow(I, 2)",
        ]);
        self.fill(template, scope, depth - 1)
    }

    fn truth(&mut self, scope: &Scope, depth: u32) -> String {
        match (self.random.random_range(0..12), depth) {
            (0, _) if !scope.truths.is_empty() => self.pick(&scope.truths),
            (1, 1..) if !scope.predicates.is_empty() => {
                let predicate = self.pick(&scope.predicates);
                self.call(&predicate, scope)
            }
            (2, 1..) => {
                let (name, mut inner) = (format!("t{depth}"), scope.clone());
                inner.integers.push(name.clone());
                format!(
                    "(let {{ {} }} in {})",
                    self.fill(&format!("var D: {name} = I"), scope, 1),
                    self.truth(&inner, depth - 1)
                )
            }
            (..=7, 1..) => {
                let template = self.pick(&[
                    "(B /\\ B)",
                    "(B \\/ B)",
                    "(B \\/ B)",
                    "(B -> B)",
                    "(B <-> B)",
                    "(B xor B)",
                    "(not B)",
                    "if B then B else B endif",
                ]);
                self.fill(template, scope, depth - 1)
            }
            _ => {
                let template = self.pick(&[
                    "(I = I)",
                    "(I != I)",
                    "(I <= I)",
                    "(I < I + K)",
                    "(I >= K)",
                    self.membership,
                    "alldifferent([I, I, K])",
                ]);
                self.fill(template, scope, depth.min(2))
            }
        }
    }

    fn call(&mut self, (name, kinds): &(String, String), scope: &Scope) -> String {
        let mut argument = |kind: char| match (kind, self.random.random_range(0..8)) {
            ('I', 0) => self.fill("K", scope, 0),
            ('I', 1) => self.fill("I + I", scope, 0),
            _ => self.fill(&kind.to_string(), scope, 0),
        };
        format!(
            "{name}({})",
            kinds
                .chars()
                .map(&mut argument)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }

    /// A definition, and its arguments' kinds. One with a free local may be called only where it cannot be negated.
    fn predicate(&mut self, name: &str, outer: &Scope, has_free_local: bool) -> (String, String) {
        let kinds = self.pick(&["II", "III", "IIB", "IA", "AKI", "IBK", "AB"]);
        let strategy = self.pick(&["", "", "(calls)", "(model)"]);
        let mut scope = Scope {
            predicates: outer.predicates.clone(),
            ..Scope::default()
        };
        let mut parameters = Vec::new();
        for (kind, parameter) in kinds.chars().zip(["a", "b", "c"]) {
            let domain = if strategy == "(model)" || self.random.random_bool(0.3) {
                self.pick(&["-2..3", "0..4", "-3..5"])
            } else {
                "int"
            };
            let (declared, names) = match kind {
                'I' => (format!("var {domain}"), &mut scope.integers),
                'K' => ("int".into(), &mut scope.integers),
                'B' => ("var bool".into(), &mut scope.truths),
                _ => (format!("array[1..2] of var {domain}"), &mut scope.arrays),
            };
            names.push(parameter.into());
            scope.integers.extend(
                (kind == 'A')
                    .then(|| [1, 2].map(|index| format!("{parameter}[{index}]")))
                    .into_iter()
                    .flatten(),
            );
            parameters.push(format!("{declared}: {parameter}"));
        }
        scope.integers.extend(
            self.random
                .random_bool(0.2)
                .then(|| self.pick(&outer.integers)),
        );
        scope
            .integers
            .extend(has_free_local.then(|| "w".to_owned()));
        let body = self.fill(
            if has_free_local {
                "let { var D: w } in (B /\\ w = I)"
            } else {
                "B"
            },
            &scope,
            if has_free_local { 2 } else { 3 },
        );
        (
            format!(
                "predicate {name}({}) :: presolve(autotable{strategy}) =\n  {body};\n",
                parameters.join(", ")
            ),
            kinds.into(),
        )
    }

    fn model(&mut self) -> String {
        let names = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        let mut scope = Scope {
            integers: names(&["x", "y", "z[1]", "z[2]"]),
            truths: names(&["r", "s"]),
            arrays: names(&["z"]),
            predicates: vec![],
        };
        let declarations = "var D: x; var D: y; array[1..2] of var D: z; var bool: r; var bool: s;\narray[0..2] of int: price = array1d(0..2, [K, K, K]);\n";
        let mut text =
            "include \"alldifferent.mzn\";\n".to_owned() + &self.fill(declarations, &scope, 0);
        for name in &["p", "q"][..self.random.random_range(1..=2)] {
            let has_free_local = self.random.random_bool(0.25);
            let (definition, kinds) = self.predicate(name, &scope, has_free_local);
            let predicate = ((*name).to_owned(), kinds);
            text += &definition;
            for _ in 0..self.random.random_range(1..=2) {
                let contexts = [
                    "@",
                    "@",
                    "r -> @",
                    "@ \\/ B",
                    "not @",
                    "r <-> @",
                    "s xor @",
                    "bool2int(@) + I >= 1",
                ];
                let context = self.pick(&contexts[..if has_free_local { 4 } else { 8 }]);
                text += &format!(
                    "constraint {};\n",
                    self.fill(context, &scope, 0)
                        .replace('@', &self.call(&predicate, &scope))
                );
            }
            scope
                .predicates
                .extend((!has_free_local).then_some(predicate));
        }
        text + "solve satisfy;\n"
    }
}

/// Runs every second seed, from `first`, so that two cores share the work.
fn check(first: u64) {
    let count = std::env::var("MDDC_SEEDS")
        .map_or(48, |count| count.parse().expect("MDDC_SEEDS is a number"));
    let (mut compared, mut telling, mut rewritten, mut failures) = (0, 0, 0, Vec::new());
    let newer = format!("{ROOT}/tools/minizinc-wasm");
    for seed in (first..count).step_by(2) {
        let compile = |membership, definitions: &str, target: &str| {
            let mut generator = Generator {
                random: ChaCha8Rng::seed_from_u64(seed),
                membership,
            };
            let model = generator.model() + definitions;
            let flags = format!(
                "model.mzn --emit={} {}",
                generator.pick(&FORMS),
                generator.pick(&ENGINES)
            );
            let folder = Folder::with(&model);
            let run = folder.mddc(&format!("{flags} {target} -o out.mzn --strict"));
            (model, flags, folder, run)
        };
        let mut compiled = compile("(I in D)", "", "--solver gecodenative");
        // Both versions miscompile such a model, so it has no judge. With calls for the tests, 2.10 gets it right.
        if compiled.3.stderr.contains("miscompiles") {
            rewritten += 1;
            compiled = compile(
                "within(I, D)",
                "predicate within(var int: e, set of int: t) = e in t;\n",
                &format!("--solver gecode --minizinc {newer}"),
            );
        }
        let (model, flags, folder, run) = compiled;
        let reference = folder.reference_run(&model);
        let Some(solutions) = reference.solutions() else {
            continue;
        };
        let difference = if run.code == Some(0) {
            folder.search().difference(&reference)
        } else {
            Some(run.stderr.clone())
        };
        // MiniZinc 2.6.4 miscompiles about one of these models in 200. Then 2.10 is the judge.
        let is_upheld = || {
            let second_opinion =
                crate::harness::finish(&mut folder.command(&newer, "--solver gecode -a plain.mzn"));
            run.code == Some(0)
                && folder
                    .minizinc("--solver gecodenative -a out.mzn")
                    .solutions()
                    == second_opinion.ok().solutions()
        };
        let difference = difference.filter(|_| !is_upheld());
        failures.extend(difference.map(|difference| {
            format!(
                "% seed {seed}, {flags}: {}\n{model}",
                difference.replace('\n', " ")
            )
        }));
        compared += 1;
        telling += u64::from(!solutions.is_empty() && run.stderr.contains("tuple"));
    }
    println!(
        "{compared} models compared; {telling} had solutions and a tabled relation; {rewritten} were rewritten"
    );
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    assert!(
        telling >= count / 5,
        "only {telling} models tested anything"
    );
    assert!(
        rewritten <= 1 + count / 200,
        "{rewritten} models were said to be miscompiled"
    );
}

#[test]
fn even_seeds() {
    check(0);
}

#[test]
fn odd_seeds() {
    check(1);
}
