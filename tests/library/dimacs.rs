//! DIMACS as people write it, against brute force.

use std::collections::BTreeSet;

use mddc::{Options, Relation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::assert_refused;
use crate::plain::product;
use crate::property::{draw, seeds};

fn read(text: &str) -> mddc::Result<Relation> {
    Relation::from_dimacs(text, &Options::default())
}

fn spaced(numbers: &[i64]) -> String {
    numbers.iter().map(|number| format!("{number} ")).collect()
}

#[test]
fn random_formulas_have_the_models_that_brute_force_finds() {
    let literal = select(&[-5_i64, -4, -3, -2, -1, 1, 2, 3, 4, 5][..]);
    let clause = (prop::bool::weighted(0.2), vec(literal, 1..4));
    let formulas = (
        vec(clause, 0..8),
        subsequence(&[1_i64, 2, 3, 4, 5, 6][..], 0..=6),
    );
    for seed in seeds(200) {
        let (clauses, shown) = draw(&formulas, seed);
        let mut text = format!("p cnf 6 {}\nc p show {}0\n", clauses.len(), spaced(&shown));
        let mut models = product(&vec![vec![0, 1]; 6]);
        for (is_xor, literals) in &clauses {
            let start = if *is_xor { "x" } else { "" };
            text += &format!("{start}{}0\n", spaced(literals));
            models.retain(|model| {
                let holding = literals.iter().filter(|&&it| holds(model, it)).count();
                if *is_xor {
                    holding % 2 == 1
                } else {
                    holding > 0
                }
            });
        }
        let expected: BTreeSet<Vec<i64>> = models
            .iter()
            .map(|model| shown.iter().map(|&it| model[it as usize - 1]).collect())
            .collect();
        let found = BTreeSet::from_iter(read(&text).unwrap().mdd().tuples());
        assert_eq!(found, expected, "{text}");
    }
}

fn holds(model: &[i64], literal: i64) -> bool {
    (model[literal.unsigned_abs() as usize - 1] == 1) == (literal > 0)
}

#[test]
fn each_way_to_write_a_formula_has_its_count() {
    for (text, count) in [
        ("p cnf 3 2\n1 2 0\n-1 3 0\n", 4_u8),
        ("c hello\n\np  cnf\t3  2 \r\n 1\n2 0 -1\nc between\n3 0", 4),
        ("p cnf 3 2\n1 2 0 c why\n-1 3\n", 4),
        ("p cnf 3 2\n1 2 0\n-1 3 0\n%\n0\n", 4),
        ("p cnf 3 1\n1 2 0\n-1 3 0\n", 4),
        (
            "c independent of all\nc ind is not meant\np cnf 3 2\n1 2 0\n-1 3 0\n",
            4,
        ),
        ("c ind 1 0\np cnf 3 2\n1 2 0\n-1 3 0\nc ind 3 3 0\n", 3),
        ("p cnf 3 2\nc ind 1 2 3 0\nc p show 3 0\n1 2 0\n-1 3 0\n", 2),
        ("p pcnf 3 2 1\nvp 3 0\n1 2 0\n-1 3 0\n", 2),
        ("p cnf 3 2\nc p show 0\n1 2 0\n-1 3 0\n", 1),
        ("p cnf 3 2\nc p weight 1 0.5 0\n1 2 0\n-1 3 0\n", 4),
        ("p cnf 5 0\n", 32),
        ("p cnf 0 0\n", 1),
        ("p cnf 2 2\n1 0\n0\n", 0),
    ] {
        assert_eq!(read(text).unwrap().mdd().count(), count.into(), "{text}");
    }
}

#[test]
fn a_formula_whose_count_would_be_a_guess_is_refused() {
    for (text, words) in [
        ("1 2 0\n", ":1: there is no header"),
        ("p cnf 2\n", ":1: the header has to read"),
        ("p wcnf 2 1 9\n9 1 0\n", ":1: the header has to read"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", ":3: this is a second header"),
        (
            "c\np cnf 2 3\n1 0\n2 0\n",
            ":2: the header promises 3 clauses, and the file has 2",
        ),
        ("p cnf 2 2\n1 2\n-1 2\n", "has a 0 after each"),
        ("p cnf 2 1\n1 -3 0\n", ":2: this has variable 3"),
        ("c p show 3 0\np cnf 2 0\n", ":1: this has variable 3"),
        ("p cnf 2 0\nc ind -1 0\n", ":2: -1 is no variable"),
        ("p cnf 2 0\nc p weight 3 0.5 0\n", ":2: this has variable 3"),
        (
            "p cnf 2 0\nc p weight 1 0,5 0\n",
            ":2: a weight has to read",
        ),
        (
            "p cnf 2 0\nw 1 0.5\nw 1 0.4\n",
            ":3: line 2 gives 1 another",
        ),
        (
            "p cnf 2 0\nc MUST MULTIPLY BY a lot\n",
            ":2: `a lot` is no multiplier",
        ),
        (
            "p cnf 2 0\nc MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 2",
            ":3: this is a second multiplier",
        ),
        ("p cnf 2 1\n1, 2 0\n", ":2: `1,` is not a literal"),
    ] {
        assert_refused(read(text), words);
    }
}

#[test]
fn comments_are_names_only_if_they_list_the_variables() {
    for (comments, names) in [
        (
            "c 1 Bike\nc 2 Front lamp\nc 3$ \"aux\"",
            "Bike,Front lamp,aux",
        ),
        ("c 3 variables\nc 1 a\nc 2 b\nc 3 c", "a,b,c"),
        ("c 2 b\nc 1 a", "a,b,x3"),
        ("c 1 a\nc 2 x3", "a,x3#2,x3"),
        ("c 1 a\nc 2 a\nc 3 c", "a,a#2,c"),
        ("c p show 3 0\nc 3 c", "c"),
        ("c 3 variables\nc 2 clauses", "x1,x2,x3"),
        ("c 1 2 0\nc 2 -3 0", "x1,x2,x3"),
    ] {
        let formula = read(&format!("{comments}\np cnf 3 0\n")).unwrap();
        let found = Vec::from_iter(formula.columns().iter().map(|it| it.name()));
        assert_eq!(found.join(","), names, "{comments}");
    }
}

#[test]
fn a_multiplier_is_read_as_each_version_of_arjun_writes_it() {
    for (text, multiplier) in [
        ("2**70", "1180591620717411303424"),
        ("12", "12"),
        ("3/4 0", "3/4"),
        ("0 0", "0"),
    ] {
        let formula = read(&format!("p cnf 1 0\nc MUST MULTIPLY BY {text}\n")).unwrap();
        assert_eq!(formula.multiplier().to_string(), multiplier);
    }
}

#[test]
fn the_export_of_a_large_diagram_is_counted_again() {
    let names = Vec::from_iter((0..24).map(|it| format!("x{it}")));
    let declarations = String::from_iter(
        names
            .iter()
            .map(|it| format!("var 0..2: {it} :: output_var;")),
    );
    let weights = Vec::from_iter((1..=24).map(|it| (it * it % 23 + 1).to_string())).join(",");
    let flatzinc = format!(
        "{declarations} constraint int_lin_le([{weights}],[{}],250); solve satisfy;",
        names.join(",")
    );
    let options = Options::default();
    let relation = Relation::from_flatzinc(&flatzinc, &options).unwrap();
    assert!(relation.mdd().nodes() > 1000);
    let counted = read(&relation.to_dimacs(&options).unwrap()).unwrap();
    assert_eq!(counted.mdd().count(), relation.mdd().count());
}

#[test]
fn clauses_that_are_nearly_a_gate_keep_their_meaning() {
    let gates: [&[&[i64]]; 3] = [
        &[&[-4, 1], &[-4, -2], &[4, -1, 2]],
        &[&[-1, -2, -4], &[1, 2, -4], &[1, -2, 4], &[-1, 2, 4]],
        &[
            &[-1, -2, 4],
            &[-1, 2, -4],
            &[1, -3, 4],
            &[1, 3, -4],
            &[-2, -3, 4],
        ],
    ];
    for (gate, output) in gates.into_iter().flat_map(|it| [(it, 4), (it, -4)]) {
        for missing in 0..=gate.len() {
            let unit = [output];
            let mut clauses = [gate, &[&unit]].concat();
            if missing < gate.len() {
                clauses.remove(missing);
            }
            let lines = String::from_iter(clauses.iter().map(|it| spaced(it) + "0\n"));
            let text = format!("p cnf 4 {}\nc p show 1 2 3 0\n{lines}", clauses.len());
            let mut models = product(&vec![vec![0, 1]; 4]);
            models.retain(|model| {
                clauses
                    .iter()
                    .all(|it| it.iter().any(|&it| holds(model, it)))
            });
            let expected = BTreeSet::from_iter(models.iter().map(|model| model[..3].to_vec()));
            assert_eq!(
                BTreeSet::from_iter(read(&text).unwrap().mdd().tuples()),
                expected,
                "{text}"
            );
        }
    }
}

#[test]
fn packages_that_depend_on_a_few_others_are_counted() {
    // Each of 100 packages has 5 options. Each of those needs its package, and one of 12 libraries.
    let (libraries, packages, options) = (12, 100, 5);
    let needed =
        |package: usize, option: usize| (package * 5 + option * (1 + package % 4)) % libraries;
    let mut clauses = Vec::new();
    for package in 0..packages {
        for option in 0..options {
            let own = packages + option * packages + package + 1;
            clauses.push(format!("-{own} {} 0\n", package + 1));
            clauses.push(format!(
                "-{own} {} 0\n",
                packages * (1 + options) + needed(package, option) + 1
            ));
        }
    }
    let variables = packages * (1 + options) + libraries;
    let text = format!("p cnf {variables} {}\n{}", clauses.len(), clauses.concat());
    let with = |chosen: usize| -> num_bigint::BigUint {
        let free = |package| {
            (0..options)
                .filter(|&it| chosen >> needed(package, it) & 1 == 1)
                .count()
        };
        (0..packages)
            .map(|package| 1_u32 + (1 << free(package)))
            .product()
    };
    let expected: num_bigint::BigUint = (0..1 << libraries).map(with).sum();
    assert_eq!(read(&text).unwrap().mdd().count(), expected);
}
