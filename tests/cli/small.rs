//! Small diagrams that a poor layout would never finish.

use crate::harness::{Folder, assert_has};

const GRID: &str = r#"include "globals.mzn"; int: n; int: V = n * n;
    array[int] of int: from = [v | v in 1..V, k in [1, n] where v + k <= V /\ (k = n \/ v mod n > 0)];
    array[int] of int: to = [v + k | v in 1..V, k in [1, n] where v + k <= V /\ (k = n \/ v mod n > 0)];
    array[index_set(from)] of var bool: es :: add_to_output;
    array[1..V] of var bool: ns;"#;

#[track_caller]
fn count(model: &str, flags: &str) -> String {
    let line = format!("count model.mzn {flags}");
    Folder::with(model).printed(&line).trim().to_owned()
}

#[test]
fn a_hidden_row_stays_beside_its_columns_although_a_sum_has_one_of_them() {
    let model = "array[1..40] of var 0..2: level; array[1..40] of var 0..3: shown :: add_to_output;
        constraint shown[1] = level[1] /\\ sum(h in 1..40)(level[h] > 0) <= 39;
        constraint forall(h in 2..40)(shown[h] = if level[h - 1] = 0 /\\ level[h] = 2 then 3 else level[h] endif);";
    let expected = 3_u128.pow(40) - 2_u128.pow(40);
    assert_eq!(count(model, "--order arguments"), expected.to_string());
}

#[test]
fn a_hidden_array_that_variables_index_comes_last() {
    // Three pairs of the 49 cells, of which no two in different pairs are the same.
    let model =
        "array[1..6] of var 1..7: row :: add_to_output; array[1..7, 1..7] of var 1..3: cell;
        constraint forall(i in 1..3)(cell[row[2 * i - 1], row[2 * i]] = i);";
    assert_eq!(count(model, ""), (49 * 48 * 47).to_string());
}

#[test]
fn an_order_is_not_taken_from_a_graph_that_sees_little_of_the_problem() {
    let line = crate::harness::repository_file("benches/models/nonogram.mzn");
    let command = "model.mzn -D n=200 --verify=off --emit=mdd -o out.mzn -vv";
    let run = Folder::with(&line).mddc(command).ok();
    assert_has(&run.stderr, "9975 nodes");
    assert!(!run.stderr.contains("a local search found an order"));
}

/// The counts are those of the OEIS: A007764, A007341, twice A003763, and A059525.
#[test]
fn sweeps_of_a_frontier_have_the_known_counts() {
    let path = format!("{GRID} constraint path(V, length(from), from, to, 1, V, ns, es);");
    let run = Folder::with(&path).mddc("count model.mzn -D n=8 -vv").ok();
    assert_has(&run.stderr, "sweeping the frontier");
    assert_eq!(run.stdout, "789360053252\n");
    let tree =
        format!("{GRID} constraint forall(ns) /\\ tree(V, length(from), from, to, 1, ns, es);");
    assert_eq!(count(&tree, "-D n=8"), "126231322912498539682594816");
    let tours = crate::harness::repository_file("benches/models/tours.mzn");
    assert_eq!(count(&tours, "-D n=8"), (2 * 4_638_576).to_string());
    let cells = GRID
        .replace(" :: add_to_output", "")
        .replace("bool: ns", "bool: ns :: add_to_output");
    let region =
        "constraint connected(from, to, ns, [ns[from[e]] /\\ ns[to[e]] | e in index_set(from)]);";
    assert_eq!(
        count(
            &format!("{cells} {region} constraint not exists(es);"),
            "-D n=6"
        ),
        "1732082741"
    );
}

#[test]
fn a_shape_that_is_forbidden_is_not_swept_as_one_that_is_demanded() {
    let edges = 2 * 7 * 6;
    let connected = "connected(from, to, [true | v in 1..V], es)";
    let [with, without] = ["", "not "].map(|negation| {
        let model = format!("{GRID} constraint {negation}{connected};");
        count(&model, "-D n=7").parse::<u128>().unwrap()
    });
    assert_eq!(with + without, 1 << edges);
}
