//! What many calls, or many relations, of one predicate cost.

use super::assert_tabled;
use crate::harness::{Folder, assert_has, text_of};

/// `p` with a matrix of 144 numbers, for the matrices `D` and `E` and a copy with other indices.
const MATRICES: &str = "
    array[1..12, 1..12] of int: D = array2d(1..12, 1..12, [(i * i + 7 * j) mod 9 | i, j in 1..12]);
    array[1..12, 1..12] of int: E = array2d(1..12, 1..12, [D[j, i] | i, j in 1..12]);
    predicate p(var int: a, var int: b, array[int, int] of int: d, int: k)
      :: presolve(autotable) = d[a, b] <= k;
    array[1..3] of var 1..4: x;
    constraint forall(k in 5..7)(p(x[1], x[2], D, k)) /\\ p(x[2], x[3], E, 5);
    constraint x[1] = 1 \\/ p(x[3], x[1], array2d(0..11, 0..11, D), 5);";

#[test]
fn a_large_fixed_argument_is_written_once_and_told_from_others() {
    let folder = Folder::with(MATRICES);
    folder.assert_tabled_and_same([String::new()]);
    assert_eq!(folder.relations().len(), 5);
    let first_row = "[8, 6, 4, 2, 0, 7,";
    assert_eq!(folder.read("out.mzn").matches(first_row).count(), 2);
}

#[test]
fn a_large_fixed_argument_of_a_predicate_that_the_output_calls() {
    assert_tabled(&format!(
        "{MATRICES} output [show(x), show(p(fix(x[1]), 2, D, 5))];"
    ));
}

#[test]
fn minizinc_looks_at_a_large_fixed_argument_once() {
    let folder = Folder::with(&MATRICES.replace("k in 5..7)(p(x[1], x[2], D, k)", CALLS));
    folder.compile("model.mzn");
    let traced = folder
        .read("out.mzn")
        .replace("0..bool2int(", "0..bool2int(trace(\"@\", true) /\\ ");
    folder.write("out.mzn", traced);
    let run = folder.minizinc("--solver gecode -c out.mzn").ok();
    // Each of the three tests sees each of the three arrays at most once.
    assert!(
        (3..=9).contains(&run.stderr.matches('@').count()),
        "{}",
        run.stderr
    );
}

const CALLS: &str = "i, j in 1..3, k in 0..3)(p(x[i], x[j] + k, D, 8)";

#[test]
fn the_time_limit_covers_the_writing() {
    // The diagram has 8 nodes, and its table 48 million cells.
    let folder = Folder::with(
        "predicate p(array[int] of var int: a) :: presolve(autotable) = a[1] != a[2];
         array[1..6] of var 1..14: x; constraint p(x);",
    );
    let relations = folder.compile("model.mzn --emit=table --time-limit 400ms");
    assert_has(text_of(&relations[0], "reason"), "time limit");
}
