//! Holds the keys to those of mddc 0.1.0. `tests/data/keys/v1.tsv` has the names of the entries
//! that its `mddc inspect FILE --order ORDER --cache-dir DIR` wrote.

use std::collections::BTreeSet;

use super::Key;
use crate::base::options::Options;
use crate::base::ranges::Ranges;
use crate::build::lower::{Binding, lower};
use crate::build::problem::Problem;
use crate::build::problem::terms::View;
use crate::minizinc::flatzinc::Flat;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/keys");

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{FOLDER}/{name}")).unwrap()
}

fn problem(name: &str) -> Problem {
    let Ok(flat) = Flat::read(&read(&format!("{name}.fzn"))) else {
        panic!("{name} cannot be read");
    };
    let mut columns = Vec::new();
    for output in &flat.outputs {
        columns.push(Binding {
            value: output.value.clone(),
            universe: Ranges::all(),
        });
    }
    let mut meter = Options::default().budget().meter();
    lower(
        &flat,
        &Vec::from_iter(&flat.constraints),
        &columns,
        &mut meter,
    )
    .unwrap()
}

fn kind(view: &View) -> String {
    match view {
        View::Const(_) => "constant".into(),
        View::Var(_) => "variable".into(),
        View::Linear(..) => "linear".into(),
        View::In(..) => "in".into(),
        View::Abs(_) => "abs".into(),
        View::Switch(..) => "switch".into(),
        View::Graph(..) => "graph".into(),
        View::Fold(kind, _) => format!("{kind:?}"),
        View::Binary(kind, ..) => format!("{kind:?}"),
    }
}

#[test]
fn each_kind_of_term_and_of_order_has_its_released_key() {
    let mut kinds = BTreeSet::new();
    for row in read("v1.tsv").lines() {
        let [name, order, released] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("`{row}` lacks a field");
        };
        let problem = problem(name);
        let key = Key::of(&problem, &order.parse().unwrap());
        assert_eq!(key.to_string(), released, "{name} in the order {order}");
        for term in problem.terms.reachable(&problem.constraints) {
            kinds.insert(kind(&problem.terms.view(term)));
        }
    }
    let all = "And Div Max Min Mod Or Times abs constant in linear switch variable";
    assert_eq!(Vec::from_iter(kinds).join(" "), all);
}
