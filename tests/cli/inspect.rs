//! `mddc inspect`.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use varisat::{ExtendFormula, Lit};

use crate::harness::{Folder, NEAR, Run, assert_fields, assert_has, assert_lacks, case};

const PAY: &str = include_str!("../cases/mixed_types.mzn");
const PAY_CSV: &str = "s,holiday,rate
Day,false,2
Day,true,4
Night,false,3
Night,true,6
Off,false,0
Off,true,0
";

/// What `mddc inspect` prints for these arguments.
#[track_caller]
fn inspect(folder: &Folder, line: &str) -> String {
    folder.mddc(&format!("inspect {line}")).ok().stdout
}

fn figures(folder: &Folder, line: &str) -> Value {
    let json: Value = serde_json::from_str(&inspect(folder, &format!("{line} --json"))).unwrap();
    json["relations"][0].clone()
}

#[test]
fn the_figures_come_as_text_and_as_json() {
    let folder = Folder::with(PAY);
    let found = figures(&folder, "model.mzn");
    let expected = json!({
        "tuples": "6", "nodes": 9, "edges": 13, "widths": [1, 3, 5],
        "table_cells": "18", "compression": "1.38",
    });
    assert_fields(&found, &expected);
    for stage in ["probe", "submodel", "build"] {
        assert!(found["seconds"][stage].is_f64(), "{stage}");
    }
    assert_has(&inspect(&folder, "model.mzn"), "  widths       1 3 5\n");
}

/// Inspects `pay.json`, for which no MiniZinc is needed.
fn saved(folder: &Folder, flags: &str) -> Run {
    folder.mddc(&format!("inspect pay.json --minizinc /no/minizinc {flags}"))
}

#[test]
fn tuples_have_the_names_of_the_model_also_once_saved() {
    let folder = &Folder::with(PAY);
    let tuples = inspect(folder, "model.mzn --tuples 99 --save pay.json");
    assert_eq!(tuples, PAY_CSV);
    assert_eq!(saved(folder, "--tuples 99").ok().stdout, PAY_CSV);
    assert_eq!(saved(folder, "--tuples 1").ok().stdout.lines().count(), 2);

    let member = saved(folder, "--contains Night,true,6");
    assert_eq!(member.ok().stdout, "true\n");
    assert_eq!(saved(folder, "--contains 2,1,-6").ok().stdout, "false\n");
    saved(folder, "--contains Noon,true,6").ends(1, &["`Noon`"]);
    saved(folder, "--contains Night").ends(1, &["3 columns"]);

    let samples = saved(folder, "--sample 30 --seed 4").ok().stdout;
    assert_eq!(samples.lines().count(), 31);
    for sample in samples.lines() {
        assert!(PAY_CSV.lines().any(|tuple| tuple == sample), "{sample}");
    }
    assert_eq!(saved(folder, "--sample 30 --seed 4").ok().stdout, samples);
}

#[test]
fn sets_have_readable_columns() {
    let folder = Folder::with(&case("set_arrays"));
    folder
        .mddc("inspect model.mzn --tuples 1")
        .ends(2, &["--relation", "1 (covers), 2 (nested)"]);
    let tuples = inspect(&folder, "model.mzn --relation nested --tuples 1");
    assert!(tuples.starts_with("Red in s,Green in s,Blue in s,Red in t"));
}

#[test]
fn optional_variables_have_readable_columns() {
    let folder = Folder::with(&case("optional_argument"));
    let tuples = inspect(&folder, "model.mzn --tuples 2");
    assert_eq!(tuples, "a,b\n<>,<>\n<>,1\n");
}

#[test]
fn a_flatzinc_file_needs_no_minizinc() {
    let folder = Folder::new();
    folder.write_plain(NEAR);
    folder.minizinc("-c --solver gecodenative plain.mzn").ok();
    let found = figures(&folder, "plain.fzn --minizinc /no/minizinc");
    let expected = json!({"tuples": "104", "columns": ["x[1]", "x[2]", "x[3]", "x[4]"]});
    assert_fields(&found, &expected);
    folder.write("bad.fzn", "var 1..2: x;\nconstraint int_le(x, y);");
    folder.mddc("inspect bad.fzn").ends(1, &["bad.fzn:2"]);
}

/// A column of a CNF: an offset plus a binary number, whose lowest bit comes first.
struct EncodedColumn {
    offset: i64,
    bits: Vec<Lit>,
}

impl EncodedColumn {
    /// `None` for a line that describes no column.
    fn read(line: &str) -> Option<Self> {
        let (_, encoding) = line.strip_prefix("c column ")?.split_once(" offset ")?;
        let (offset, bits) = encoding.split_once(" bits ")?;
        Some(Self {
            offset: offset.parse().unwrap(),
            bits: literals(bits),
        })
    }

    fn value(&self, model: &[Lit]) -> i64 {
        let mut value = self.offset;
        for (place, bit) in self.bits.iter().enumerate() {
            value += i64::from(model.contains(bit)) << place;
        }
        value
    }
}

fn literals(text: &str) -> Vec<Lit> {
    let numbers = text.split_whitespace().filter_map(|word| word.parse().ok());
    let numbers = numbers.filter(|&number| number != 0);
    numbers.map(Lit::from_dimacs).collect()
}

/// The tuples of a CNF's projected models. Checks that no two models give the same.
fn projected_tuples(cnf: &str) -> BTreeSet<Vec<i64>> {
    let shown = cnf.lines().find_map(|line| line.strip_prefix("c p show "));
    let projection = literals(shown.unwrap());
    let columns: Vec<EncodedColumn> = cnf.lines().filter_map(EncodedColumn::read).collect();
    let mut solver = varisat::Solver::new();
    solver.add_dimacs_cnf(cnf.as_bytes()).unwrap();
    let mut tuples = BTreeSet::new();
    while solver.solve().unwrap() {
        let model = solver.model().unwrap();
        let tuple = columns.iter().map(|column| column.value(&model)).collect();
        assert!(tuples.insert(tuple));
        let flipped = projection.iter().map(|&bit| bit ^ model.contains(&bit));
        solver.add_clause(&flipped.collect::<Vec<_>>());
    }
    tuples
}

#[test]
fn the_cnf_has_the_relation_for_its_projected_models() {
    let cnf = inspect(&Folder::with(PAY), "model.mzn --dimacs -");
    let expected = [
        [1, 0, 2],
        [1, 1, 4],
        [2, 0, 3],
        [2, 1, 6],
        [3, 0, 0],
        [3, 1, 0],
    ];
    assert_eq!(projected_tuples(&cnf), expected.map(Vec::from).into());
    assert_has(&cnf, "c value 2 \"Night\"");
}

#[test]
fn pictures_show_the_names_as_text() {
    let folder = Folder::with(&PAY.replace("Night", "'<b>\"&'"));
    inspect(&folder, "model.mzn --svg pay.svg --dot pay.dot");
    let svg = folder.read("pay.svg");
    assert_has(&svg, "&lt;b&gt;&quot;&amp;");
    assert_lacks(&svg, "<b>");
    assert_has(&svg, ">holiday<");
    assert_eq!(svg.matches("<circle").count(), 9);
    let dot = folder.read("pay.dot");
    assert_has(&dot, "<b>\\\"&amp;");
    assert_eq!(dot.matches("[label=").count(), 13, "{dot}");
}

#[test]
fn a_large_relation_is_drawn_by_its_widths() {
    let line = "@/examples/roster.mzn @/examples/roster.dzn --svg -";
    let svg = inspect(&Folder::new(), line);
    assert_has(&svg, "nodes on each level");
    assert_has(&svg, "<title>s[1]: 1</title>");
    assert_lacks(&svg, "<circle");
}
