//! The models of `tests/faults/other/`. Each says in its first line what must hold.

use crate::harness::{Folder, assert_has, assert_lacks, repository_file, text_of};

const SOLVE: &str = "solve model.mzn --solver gecodenative";

fn folder(name: &str) -> Folder {
    Folder::with(&repository_file(&format!("tests/faults/other/{name}.mzn")))
}

#[test]
fn checked() {
    let run = folder("checked").mddc(&format!("{SOLVE} @/tests/faults/other/checked.mzc.mzn"));
    assert_has(&run.ends(0, &["p: 2 tuples"]).stdout, "CORRECT");
}

#[test]
fn driver_flags() {
    let folder = folder("driver_flags");
    folder
        .mddc("install-solver --solver gecodenative --dir solvers")
        .ok();
    let original = folder.minizinc("--solver gecodenative -i model.mzn").ok();
    folder
        .minizinc("--solver mddc-gecodenative -i -o found.txt model.mzn")
        .ok();
    assert_eq!(original.all_solutions().len(), 3);
    assert_eq!(folder.read("found.txt"), original.stdout);
}

#[test]
fn large_fixed_argument() {
    let folder = folder("large_fixed_argument");
    let relations = folder.compile("model.mzn --strict");
    assert_eq!(relations.len(), 1);
    assert_eq!(relations[0]["calls"], 149);
}

#[test]
fn many_lengths() {
    let relations = folder("many_lengths").compile("model.mzn --strict");
    assert_eq!(relations.len(), 9);
    assert!(relations.iter().all(|entry| entry["status"] == "tabled"));
}

#[test]
fn many_lengths_share_one_time_limit() {
    let easy = folder("many_lengths").read("model.mzn");
    let hard = easy.replace("value = sum", "value * value mod 99991 = d[1] * sum");
    let hard = hard.replace("* d[i]);", "* d[i]) mod 99989;");
    let relations = Folder::with(&hard).compile("model.mzn --time-limit 1s");
    let kept = relations.iter().find(|entry| entry["status"] == "kept");
    assert_has(text_of(kept.unwrap(), "reason"), "--time-limit");
}

#[test]
fn own_reif() {
    let run = folder("own_reif").mddc("model.mzn");
    run.ends(0, &["model.mzn:2", "`p_reif`"]);
}

#[test]
fn random_parameter() {
    let folder = folder("random_parameter");
    for seed in 1..=3 {
        let run = folder.mddc(&format!("{SOLVE} -- -a -r {seed}")).ok();
        assert_has(&run.stdout, "true");
        assert_lacks(&run.stdout, "false");
    }
}

#[test]
fn warning_place() {
    folder("warning_place")
        .mddc(SOLVE)
        .ends(0, &["model.mzn:5"]);
}
