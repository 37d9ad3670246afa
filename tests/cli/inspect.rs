//! `mddc inspect`.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use varisat::{ExtendFormula, Lit};

use crate::harness::{Folder, NEAR};

const PAY: &str = include_str!("../cases/mixed_types.mzn");
const PAY_CSV: &str = "s,holiday,rate\nDay,false,2\nDay,true,4\nNight,false,3\nNight,true,6\nOff,false,0\nOff,true,0\n";

fn figures(folder: &Folder, line: &str) -> Value {
    serde_json::from_str::<Value>(&folder.mddc(&format!("inspect {line} --json")).ok().stdout)
        .unwrap()["relations"][0]
        .clone()
}

#[test]
fn the_figures_come_as_text_and_as_json() {
    let folder = Folder::with(PAY);
    let found = figures(&folder, "model.mzn");
    let expected = json!({"tuples": "6", "nodes": 9, "edges": 13, "widths": [1, 3, 5], "table_cells": "18", "compression": "1.38"});
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&found[field], value, "{field}"));
    assert!(
        ["probe", "submodel", "build"]
            .iter()
            .all(|stage| found["seconds"][stage].is_f64())
    );
    assert!(
        folder
            .mddc("inspect model.mzn")
            .ok()
            .stdout
            .contains("  widths       1 3 5\n")
    );
}

#[test]
fn tuples_have_the_names_of_the_model_also_once_saved() {
    let folder = Folder::with(PAY);
    assert_eq!(
        folder
            .mddc("inspect model.mzn --tuples 99 --save pay.json")
            .ok()
            .stdout,
        PAY_CSV
    );
    let saved =
        |flags: &str| folder.mddc(&format!("inspect pay.json --minizinc /no/minizinc {flags}"));
    assert_eq!(saved("--tuples 99").ok().stdout, PAY_CSV);
    assert_eq!(saved("--tuples 1").ok().stdout.lines().count(), 2);
    assert_eq!(saved("--contains Night,true,6").ok().stdout, "true\n");
    assert_eq!(saved("--contains 2,1,-6").ok().stdout, "false\n");
    saved("--contains Noon,true,6").ends(1, &["`Noon`"]);
    saved("--contains Night").ends(1, &["3 columns"]);
    let samples = saved("--sample 30 --seed 4").ok().stdout;
    assert!(
        samples.lines().count() == 31
            && samples
                .lines()
                .all(|line| PAY_CSV.lines().any(|tuple| tuple == line))
    );
    assert_eq!(saved("--sample 30 --seed 4").ok().stdout, samples);
}

#[test]
fn sets_and_optional_variables_have_readable_columns() {
    let folder = Folder::with(include_str!("../cases/set_arrays.mzn"));
    folder
        .mddc("inspect model.mzn --tuples 1")
        .ends(2, &["--relation", "1 (covers), 2 (nested)"]);
    assert!(
        folder
            .mddc("inspect model.mzn --relation nested --tuples 1")
            .ok()
            .stdout
            .starts_with("Red in s,Green in s,Blue in s,Red in t")
    );
    let folder = Folder::with(include_str!("../cases/optional_argument.mzn"));
    assert_eq!(
        folder.mddc("inspect model.mzn --tuples 2").ok().stdout,
        "a,b\n<>,<>\n<>,1\n"
    );
}

#[test]
fn a_flatzinc_file_needs_no_minizinc() {
    let folder = Folder::new();
    folder.write_plain(NEAR);
    folder.minizinc("-c --solver gecodenative plain.mzn").ok();
    let found = figures(&folder, "plain.fzn --minizinc /no/minizinc");
    assert_eq!(
        (&found["tuples"], &found["columns"]),
        (&"104".into(), &json!(["x[1]", "x[2]", "x[3]", "x[4]"]))
    );
    folder.write("bad.fzn", "var 1..2: x;\nconstraint int_le(x, y);");
    folder.mddc("inspect bad.fzn").ends(1, &["bad.fzn:2"]);
}

#[test]
fn the_cnf_has_the_relation_for_its_projected_models() {
    let cnf = Folder::with(PAY)
        .mddc("inspect model.mzn --dimacs -")
        .ok()
        .stdout;
    let numbers = |text: &str| {
        text.split_whitespace()
            .filter_map(|word| word.parse().ok())
            .filter(|&n| n != 0)
            .collect::<Vec<isize>>()
    };
    let projection = numbers(
        cnf.lines()
            .find_map(|line| line.strip_prefix("c p show "))
            .unwrap(),
    );
    let columns: Vec<(&str, &str)> = cnf
        .lines()
        .filter_map(|line| {
            line.strip_prefix("c column ")?
                .split_once(" offset ")?
                .1
                .split_once(" bits ")
        })
        .collect();
    let (mut solver, mut tuples) = (varisat::Solver::new(), BTreeSet::new());
    solver.add_dimacs_cnf(cnf.as_bytes()).unwrap();
    while solver.solve().unwrap() {
        let model = solver.model().unwrap();
        let is_set = |bit: isize| model.contains(&Lit::from_dimacs(bit));
        let code = |bits: &str| {
            numbers(bits)
                .into_iter()
                .rev()
                .fold(0, |code, bit| 2 * code + i64::from(is_set(bit)))
        };
        assert!(
            tuples.insert(
                columns
                    .iter()
                    .map(|(offset, bits)| offset.parse::<i64>().unwrap() + code(bits))
                    .collect::<Vec<_>>()
            )
        );
        solver.add_clause(
            &projection
                .iter()
                .map(|&bit| Lit::from_dimacs(if is_set(bit) { -bit } else { bit }))
                .collect::<Vec<_>>(),
        );
    }
    assert_eq!(
        tuples,
        [
            [1, 0, 2],
            [1, 1, 4],
            [2, 0, 3],
            [2, 1, 6],
            [3, 0, 0],
            [3, 1, 0]
        ]
        .map(Vec::from)
        .into()
    );
    assert!(cnf.contains("c value 2 \"Night\""));
}

#[test]
fn pictures_show_the_names_as_text() {
    let folder = Folder::with(&PAY.replace("Night", "'<b>\"&'"));
    folder
        .mddc("inspect model.mzn --svg pay.svg --dot pay.dot")
        .ok();
    let (svg, dot) = (folder.read("pay.svg"), folder.read("pay.dot"));
    assert!(
        svg.contains("&lt;b&gt;&quot;&amp;")
            && !svg.contains("<b>")
            && svg.contains(">holiday<")
            && svg.matches("<circle").count() == 9
    );
    assert!(
        dot.contains("<b>\\\"&amp;") && dot.matches("[label=").count() == 13,
        "{dot}"
    );
}

#[test]
fn a_large_relation_is_drawn_by_its_widths() {
    let svg = Folder::new()
        .mddc("inspect @/examples/roster.mzn @/examples/roster.dzn --svg -")
        .ok()
        .stdout;
    assert!(
        svg.contains("nodes on each level")
            && svg.contains("<title>s[1]: 1</title>")
            && !svg.contains("<circle")
    );
}
