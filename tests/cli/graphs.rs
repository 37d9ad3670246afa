//! The graph globals, which arrive whole, against MiniZinc's own decompositions of them.

use std::collections::BTreeSet;

use crate::harness::{Folder, text_of};

/// A square with a diagonal, a double edge and a loop. The globals with a count of nodes and edges
/// need both numbered from 1; the others get them from 3.
const GRAPH: &str = "
include \"globals.mzn\";
set of int: NODE = first..first + 3;
set of int: EDGE = first..first + 6;
array[EDGE] of NODE: from = array1d(EDGE, [first + n | n in [0, 1, 3, 3, 2, 1, 2]]);
array[EDGE] of NODE: to = array1d(EDGE, [first + n | n in [1, 2, 2, 0, 0, 0, 2]]);
";

/// The parameters that a global needs, with the same names for their arguments.
struct Family {
    preamble: String,
    parameters: &'static [&'static str],
    /// How many values the arguments have together.
    combinations: usize,
}

fn successors() -> Family {
    Family {
        preamble: "include \"globals.mzn\";\n".into(),
        parameters: &["array[3..6] of var 2..6: next"],
        combinations: 5_usize.pow(4),
    }
}

fn subgraphs(first: u8) -> Family {
    Family {
        preamble: format!("int: first = {first};{GRAPH}"),
        parameters: &[
            "var first..first + 4: s",
            "var first..first + 1: t",
            "array[NODE] of var bool: ns",
            "array[EDGE] of var bool: es",
        ],
        combinations: (5 * 2) << (4 + 7),
    }
}

impl Family {
    /// A model with a predicate of `body` over the parameters and `extra`.
    fn model(&self, body: &str, extra: Option<&str>) -> String {
        let parameters = Vec::from_iter(self.parameters.iter().copied().chain(extra));
        format!(
            "{}predicate p({}) :: presolve(autotable) = {body};\n{};\nconstraint p({});\n",
            self.preamble,
            parameters.join(", "),
            parameters.join(";\n"),
            names(&parameters),
        )
    }

    /// The predicate `name` of `body`, and a call of it on variables of its own.
    fn with_local_arguments(&self, name: &str, body: &str) -> String {
        let parameters = self.parameters.join(", ");
        let arguments = names(self.parameters);
        format!(
            "predicate {name}({parameters}) :: presolve(autotable) = {body};\n\
             constraint let {{ {parameters} }} in {name}({arguments});\n"
        )
    }

    fn check(&self, call: &str) {
        let folder = Folder::with(&self.model(call, None));
        folder.assert_tabled_and_same(["--emit=table".to_owned()]);
    }

    /// The standard library cannot reify these. Each combination has to get one truth value, and
    /// the true ones have to be the solutions of the call.
    fn check_reified(&self, call: &str) {
        let folder = Folder::new();
        let expected = folder
            .reference_run(&self.model(call, None))
            .all_solutions();
        let reified = self.model(&format!("holds <-> {call}"), Some("var bool: holds"));
        folder.write("model.mzn", reified);
        let relations = folder.compile("model.mzn --emit=regular");
        assert_eq!(
            relations[0]["tuples"],
            self.combinations.to_string(),
            "{call}"
        );
        folder.write("out.mzn", folder.read("out.mzn") + "constraint holds;\n");
        let solutions = folder.search().run.all_solutions();
        let found = solutions.iter().map(|solution| without_truth(solution));
        let expected = expected.iter().map(|solution| without_truth(solution));
        assert_eq!(
            BTreeSet::from_iter(found),
            BTreeSet::from_iter(expected),
            "{call}"
        );
    }
}

fn names(parameters: &[&str]) -> String {
    Vec::from_iter(parameters.iter().filter_map(|one| one.rsplit(' ').next())).join(", ")
}

fn without_truth(solution: &str) -> String {
    solution
        .replace("holds = true;", "")
        .split_whitespace()
        .collect()
}

const CYCLES: [&str; 2] = ["circuit(next)", "subcircuit(next)"];
const UNCOUNTED: [&str; 6] = [
    "connected(from, to, ns, es)",
    "reachable(from, to, s, ns, es)",
    "tree(from, to, s, ns, es)",
    "dtree(from, to, s, ns, es)",
    "path(from, to, s, t, ns, es)",
    "dpath(from, to, s, t, ns, es)",
];

fn counted() -> impl Iterator<Item = String> {
    UNCOUNTED[1..]
        .iter()
        .map(|call| call.replace('(', "(4, 7, "))
}

#[test]
fn cycles() {
    for call in CYCLES {
        successors().check(call);
        successors().check_reified(call);
    }
}

#[test]
fn subgraphs_with_any_index_sets() {
    for call in UNCOUNTED {
        subgraphs(3).check(call);
    }
}

#[test]
fn subgraphs_with_counts() {
    for call in counted() {
        subgraphs(1).check(&call);
    }
}

#[test]
fn reified_subgraphs() {
    for call in UNCOUNTED {
        subgraphs(3).check_reified(call);
    }
}

/// Each run of this MiniZinc is slow, so one model has all the calls. The counts of its relations
/// are held against those under the installed one, which the other tests vouch for.
#[test]
fn with_the_newer_library() {
    let mut model = subgraphs(1).preamble;
    let cycles = CYCLES.map(|call| (successors(), call.to_owned()));
    let calls = UNCOUNTED.map(str::to_owned).into_iter().chain(counted());
    let calls = calls.map(|call| (subgraphs(1), call)).chain(cycles);
    for (number, (family, call)) in calls.enumerate() {
        model += &family.with_local_arguments(&format!("p{number:02}"), &call);
    }
    let folders = [
        Folder::with(&model),
        Folder::with(&model).on_newer_minizinc(),
    ];
    let [installed, newer] = folders.map(|folder| {
        // The newer Gecode loses some trees of one node, and would fail the check.
        let relations = folder.compile("model.mzn --emit=table --verify=off");
        Vec::from_iter(relations.iter().map(|it| text_of(it, "tuples").to_owned()))
    });
    assert_eq!(installed.len(), 13);
    assert_eq!(newer, installed);
}
