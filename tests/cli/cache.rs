//! `--cache-dir`.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_fields, assert_has, finish};

const PRODUCTS: &str = "
    int: k; int: n;
    predicate p(var int: a, var int: b) :: presolve(autotable) = a * b <= k;
    array[1..n] of var 1..5: x;
    constraint forall(i in 2..n)(p(x[i - 1], x[i]));
    solve satisfy;";

/// The relation of `PRODUCTS` for this data.
fn relation(folder: &Folder, data: &str) -> Value {
    let line = format!("model.mzn --cache-dir cache -D {data}");
    folder.compile(&line).remove(0)
}

fn built(tuples: &str) -> Value {
    json!({"tuples": tuples, "cached": false})
}

fn cached(tuples: &str) -> Value {
    json!({"tuples": tuples, "cached": true})
}

#[test]
fn the_cache_serves_equal_submodels_and_never_a_stale_or_damaged_one() {
    let folder = Folder::with(PRODUCTS);
    assert_fields(&relation(&folder, "k=6;n=3"), &built("12"));
    let first_output = folder.read("out.mzn");
    let entry = folder.list("cache").remove(0);
    assert_fields(&relation(&folder, "k=6;n=9"), &cached("12"));
    assert_fields(&relation(&folder, "k=8;n=3"), &built("14"));

    let sound = std::fs::read_to_string(&entry).unwrap();
    for damaged in [
        sound.replace("[1,5,0]", "[1,4,0]"),
        sound[..sound.len() / 2].into(),
        sound.replace("\"version\":1", "\"version\":9"),
    ] {
        assert_ne!(damaged, sound);
        std::fs::write(&entry, damaged).unwrap();
        assert_fields(&relation(&folder, "k=6;n=3"), &built("12"));
    }
    assert_fields(&relation(&folder, "k=6;n=3"), &cached("12"));
    assert_eq!(folder.read("out.mzn"), first_output);
}

#[test]
fn two_runs_can_share_a_cache() {
    let folder = Folder::new();
    let line = "@/examples/kakuro.mzn @/examples/kakuro.dzn --emit=mdd --cache-dir cache";
    let at_once = std::thread::scope(|scope| {
        let other = scope.spawn(|| folder.mddc(line));
        [folder.mddc(line), other.join().unwrap()]
    });
    let later = folder.mddc(line).ok();
    for run in at_once {
        assert_eq!(run.ok().stdout, later.stdout);
    }
    for summary in later.stderr.lines() {
        assert!(summary.ends_with("(cache)"), "{summary}");
    }
}

/// The key is a part of the stored format: if it changes, users' caches go cold. The entry was
/// built by the BDD engine.
#[test]
fn a_version_1_cache_entry_is_still_found() {
    let folder = Folder::new();
    finish(&mut folder.command("cp", "-r @/tests/data/cache-v1 cache")).ok();
    let run = folder.mddc("inspect @/tests/data/less.fzn --cache-dir cache --engine sat");
    let figures = run.ok().stdout;
    assert_has(&figures, "tuples       12\n");
    assert_has(&figures, "(bdd)");
}
