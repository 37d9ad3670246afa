//! The evaluator is held against Gecode, which lists the solutions of one constraint at a time.

use std::collections::BTreeSet;
use std::process::Command;

use super::*;
use crate::base::file::Scratch;

/// Each case names some of these.
const VARIABLES: [(&str, &str); 12] = [
    ("a", "-2..3"),
    ("b", "{-3,-1,0,2}"),
    ("c", "-4..6"),
    ("w", "0..3"),
    ("x", "1..3"),
    ("y", "1..3"),
    ("z", "1..4"),
    ("p", "bool"),
    ("q", "bool"),
    ("r", "bool"),
    ("s", "set of 1..2"),
    ("t", "set of 2..3"),
];

/// One constraint on each line. After `=`, the same in words that Gecode knows.
const CASES: &str = include_str!("cases.txt");

fn words(constraint: &str) -> impl Iterator<Item = &str> {
    constraint.split(|it: char| !it.is_alphanumeric() && it != '_')
}

/// The variables that `names` has, with `constraints`.
fn model(names: &str, constraints: &str) -> String {
    let mut text = String::new();
    for (name, domain) in VARIABLES {
        if words(names).any(|word| word == name) {
            text += &format!("var {domain}: {name} :: output_var;\n");
        }
    }
    for constraint in constraints.split_terminator(';') {
        text += &format!("constraint {constraint};\n");
    }
    text + "solve satisfy;\n"
}

/// The solutions that Gecode lists, each as its lines.
fn listed(model: &str) -> BTreeSet<Vec<String>> {
    let scratch = Scratch::new().unwrap();
    let path = scratch.write("model.fzn", model).unwrap();
    let run = Command::new("fzn-gecode").arg("-a").arg(path).output();
    let output = String::from_utf8(run.unwrap().stdout).unwrap();
    let (solutions, status) = output.rsplit_once("----------\n").expect(model);
    assert_eq!(status, "==========\n");
    let lines = |solution: &str| solution.lines().map(str::to_owned).collect();
    solutions.split("----------\n").map(lines).collect()
}

struct Judge {
    evaluator: Evaluator,
    outputs: Outputs,
}

impl Judge {
    fn of(model: &str) -> Self {
        let document = Document::read(model).unwrap();
        Self {
            evaluator: Evaluator::new(&document),
            outputs: Outputs::of(&document.flat),
        }
    }

    fn verdict(&self, printed: &str) -> Verdict {
        let given = self.outputs.given(&Printed::read(printed)).unwrap();
        self.evaluator.complete_within(&given, SEARCH_STEPS).0
    }

    fn completed(&self, printed: &str) -> Option<String> {
        match self.verdict(printed) {
            Verdict::Holds(solution) => {
                assert!(!solution.has_passed_over, "{printed}");
                self.evaluator.print(&solution, &self.outputs)
            }
            Verdict::Violated { .. } => None,
            Verdict::Undecided => panic!("undecided: {printed}"),
        }
    }
}

#[test]
fn each_constraint_has_gecodes_solutions_whichever_variables_are_given() {
    for case in CASES.lines() {
        let (own, gecodes) = case.split_once(" = ").unwrap_or((case, case));
        let judge = Judge::of(&model(own, own));
        let solutions = listed(&model(own, gecodes));
        let tuples = listed(&model(own, ""));
        assert!(solutions.len() < tuples.len(), "{case} rules nothing out");
        let arity = tuples.first().unwrap().len();
        for given in [
            0..arity,
            1..arity,
            0..arity - 1,
            0..arity / 2,
            arity - 1..arity,
        ] {
            let part = |tuple: &Vec<String>| tuple[given.clone()].concat();
            let possible = BTreeSet::from_iter(solutions.iter().map(part));
            for part in BTreeSet::from_iter(tuples.iter().map(part)) {
                let completed = judge.completed(&part);
                assert_eq!(
                    completed.is_some(),
                    possible.contains(&part),
                    "{case}: {part}"
                );
                if let Some(whole) = completed {
                    assert_eq!(judge.completed(&whole), Some(whole), "{case}");
                }
            }
        }
    }
}

#[test]
fn what_is_unknown_or_disputed_is_passed_over_and_the_rest_still_counts() {
    let unknown = [
        "nobody_knows(x,y)",
        "float_le(1.5,0.5)",
        "int_lin_le([1,2,3],[x,y],4)",
        "int_pow(x,-1,y)",
        "gecode_regular([x,y],2,9,[1],1,1..1)",
        "fzn_diffn([x,1],[y,1],[0,3],[0,3])",
    ];
    for constraint in unknown {
        let judge = Judge::of(&model("x y", &format!("{constraint};int_le(x,y)")));
        let verdict = judge.verdict("x = 2; y = 2;");
        assert!(
            matches!(verdict, Verdict::Holds(it) if it.has_passed_over),
            "{constraint}"
        );
        let verdict = judge.verdict("x = 2; y = 1;");
        assert!(matches!(
            verdict,
            Verdict::Violated {
                constraint: Some(1)
            }
        ));
    }
}

#[test]
fn a_number_past_the_range_and_a_long_search_decide_nothing() {
    let square =
        "var int: x :: output_var; var int: y; constraint int_times(x,x,y); solve satisfy;";
    let judge = Judge::of(square);
    assert!(matches!(
        judge.verdict("x = 3000000000;"),
        Verdict::Undecided
    ));
    assert!(matches!(
        judge.verdict("x = -2000000000;"),
        Verdict::Holds(_)
    ));

    let pigeons = Vec::from_iter((0..14).map(|number| format!("v{number}")));
    let declared = pigeons.iter().map(|name| format!("var 1..13: {name};"));
    let all = pigeons.join(",");
    let text = String::from_iter(declared) + &format!("constraint all_different_int([{all}]);");
    let evaluator = Judge::of(&(text + "solve satisfy;")).evaluator;
    let (verdict, steps) = evaluator.complete_within(&Given::default(), 20_000);
    assert!(matches!(verdict, Verdict::Undecided) && steps < 30_000);
}

#[test]
fn slacks_and_half_reifications_get_the_best_objective() {
    let text = "var 0..9: load; var 0..1000000: over; var int: under; var bool: is_low; \
        var 0..1: low; var int: cost; \
        constraint int_lin_eq([1,-1,1],[load,over,under],5); constraint int_le(0,under); \
        constraint int_le_imp(load,3,is_low); constraint bool2int(is_low,low); \
        constraint int_lin_eq([2,3,-1,-1],[over,under,low,cost],0); solve minimize cost;";
    for (text, sign) in [
        (text.to_owned(), 1),
        (
            text.replace("-1,-1]", "-1,1]")
                .replace("minimize", "maximize"),
            -1,
        ),
    ] {
        let evaluator = Evaluator::new(&Document::read(&text).unwrap());
        for (load, cost) in [(9, 8), (5, 0), (4, 3), (1, 11)] {
            let Verdict::Holds(solution) = evaluator.complete(&[(FlatVar::new(0), load)]) else {
                panic!("{load} has a solution");
            };
            assert_eq!(solution.value(FlatVar::new(5)), sign * cost);
        }
    }
}

#[test]
fn a_long_chain_of_definitions_takes_a_few_passes_in_any_order() {
    const LENGTH: usize = 5000;
    let mut text = String::from_iter((0..=LENGTH).map(|at| format!("var int: v{at};\n")));
    for at in (0..LENGTH).rev() {
        text += &format!("constraint int_plus(v{at},1,v{});\n", at + 1);
    }
    let evaluator = Judge::of(&(text + "solve satisfy;")).evaluator;
    let given = Given {
        numbers: vec![(FlatVar::new(0), 7)],
        sets: Vec::new(),
    };
    let Verdict::Holds(solution) = evaluator.complete_within(&given, 0).0 else {
        panic!("no search is needed");
    };
    assert_eq!(solution.value(FlatVar::new(LENGTH)), 7 + LENGTH as i64);
}

#[test]
fn arrays_are_read_as_solvers_and_as_minizinc_print_them() {
    let judge = Judge::of(
        "var 1..9: a; var 1..9: b; var bool: p :: output_var; var set of 1..3: s;
        array [1..4] of var int: m :: output_array([0..1,-1..0]) = [a,5,b,a];
        array [1..2] of var set of int: sets :: output_array([1..2]) = [s,2..3]; solve satisfy;",
    );
    let plain = "p = true;\nm = array2d(0..1, -1..0, [3, 5, 4, 3]);\n\
        sets = array1d(1..2, [{1, 3}, 2..3]);\n";
    let labelled = "p = true;\nm = \n[|    -1: 0: \n | 0:  3, 5\n | 1:  4, 3\n |];\n\
        sets = [1: {1, 3}, 2: 2..3];\n";
    assert_eq!(judge.completed(plain).unwrap(), plain);
    assert_eq!(judge.completed(labelled).unwrap(), plain);
    assert_eq!(judge.outputs.reprint(&Printed::read(labelled)), plain);
    assert!(judge.completed(&plain.replace("4, 3", "4, 2")).is_none());
    assert!(
        judge
            .completed(&plain.replace("{1, 3}", "{1, 4}"))
            .is_none()
    );
    let other_constant = plain.replace('5', "6");
    assert!(
        judge
            .outputs
            .given(&Printed::read(&other_constant))
            .is_none()
    );
}
