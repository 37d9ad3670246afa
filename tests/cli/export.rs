//! `mddc export`.

use crate::harness::{FORMS, Folder, assert_lacks};

const TABLE: &str = "a,b,c\n-1,2,5\n0,0,5\n0,2,-3\n2,2,2\n2,0,900\n";
const BY_HAND: &str = "predicate route(array[int] of var int: x) =
    let { array[int] of var int: v = array1d(x) } in exists(t in 0..4)(
      forall(i in 1..3)(v[i] = [-1, 2, 5, 0, 0, 5, 0, 2, -3, 2, 2, 2, 2, 0, 900][3 * t + i]));";
/// At the root, negated, with another index set, and with one variable twice.
const CALLS: &str = "array[0..2] of var {-3, -1, 0, 2, 5, 900}: x; var -1..3: y; var bool: b;
    constraint route(x) /\\ (b <-> not route([y, y, x[2]]));";

#[test]
fn the_predicate_holds_for_just_the_tuples_in_each_form() {
    let folder = Folder::new();
    folder.write("routes.csv", TABLE);
    let expected = folder.reference_run(&format!("{BY_HAND}{CALLS}"));
    for form in FORMS {
        let flags = format!("--name route --solver gecodenative --emit={form}");
        folder
            .mddc(&format!("export routes.csv {flags} -o route.mzn"))
            .ok();
        let found = folder.reference_run(&format!("include \"route.mzn\"; {CALLS}"));
        assert_eq!(found.all_solutions(), expected.all_solutions(), "{form}");
    }
}

#[test]
fn a_model_can_include_two_files() {
    let folder = Folder::new();
    folder.write("routes.csv", TABLE);
    folder.mddc("export routes.csv -o first.mzn").ok();
    folder.mddc("export routes.csv -o second.mzn").ok();
    let model = "include \"first.mzn\"; include \"second.mzn\"; array[1..3] of var -3..5: x;
        constraint first(x) /\\ second([x[2], x[1], x[3]]);";
    assert_eq!(folder.reference_run(model).all_solutions().len(), 2);
}

#[test]
fn names_stay_text() {
    let folder = Folder::new();
    folder.write(
        "odd.csv",
        "\"a\nconstraint false;\",b\n\"x\nconstraint false; %\",1\ny,2\n",
    );
    folder.mddc("export odd.csv -o odd.mzn").ok();
    assert_lacks(&folder.read("odd.mzn"), "\nconstraint false");
    let model = "include \"odd.mzn\"; array[1..2] of var 0..3: x; constraint odd(x);";
    assert_eq!(folder.reference_run(model).all_solutions().len(), 2);
    for name in ["a-b", "table_reif", "constraint"] {
        let run = folder.mddc(&format!("export odd.csv --name {name}"));
        run.ends(1, &["cannot be a predicate's name"]);
    }
}
