#!/usr/bin/env python3
"""Time mddc on the predicates of models/ beside `fzn-gecode -a`, and print the tables of docs/performance.md.

It exits with 1 if a count is wrong or a diagram has more nodes than models/expected.tsv allows.
"""

import argparse
import csv
import json
import sys
import tempfile
from pathlib import Path

import plot
from common import GECODE, MDDC, ROOT, Run, Word, build, heading, median, paper_instance, row, run, without_annotations

MODELS = ROOT / "benches/models"
PAPER = [("black-hole", "1"), ("block-party", "412"), ("jp-encoding", "data100"), ("handball", "1")]


def compiled(folder: Path, *words: Word, times: int = 3) -> tuple[Run, dict]:
    report = folder / "report.json"
    timed = median(MDDC, *words, "--emit=mdd", "--strict", "-o", folder / "out.mzn", "--report", report, times=times)
    if not timed.succeeded:
        sys.exit(f"mddc failed on {' '.join(map(str, words))}")
    return timed, json.loads(report.read_text())["relations"][0]


def baseline(folder: Path, model: str, n: int) -> Run:
    """The time to list the tuples. It leaves out the flattening, and throws the tuples away."""
    plain = without_annotations(MODELS / f"{model}.mzn", folder)
    run("minizinc", "-c", "--solver", GECODE, plain, f"-Dn={n}")
    listed = run("fzn-gecode", "-a", plain.with_suffix(".fzn"), keep_output=False)
    if not listed.succeeded:
        sys.exit(f"fzn-gecode failed on {model}")
    return listed


def brief(count: str) -> str:
    return f"{int(count):,}" if len(count) < 10 else f"{count[0]}.{count[1]}e{len(count) - 1}"


def targets(folder: Path, groups: list[str]) -> bool:
    heading("group", "predicate", "n", "tuples", "nodes", "mddc s", "MB", "baseline s", "MB", "ratio")
    all_right = True
    for case in csv.DictReader((MODELS / "expected.tsv").open(), delimiter="\t"):
        if case["group"] not in groups:
            continue
        timed, relation = compiled(folder, MODELS / f"{case['model']}.mzn", f"-Dn={case['n']}")
        is_right = relation["tuples"] == case["tuples"] and relation["nodes"] <= int(case["nodes"])
        all_right &= is_right
        against = ["", "", ""]
        if case["group"] in ("race", "search"):
            listed = baseline(folder, case["model"], int(case["n"]))
            against = [f"{listed.seconds:.1f}", f"{listed.megabytes:.0f}", f"{listed.seconds / timed.seconds:.1f}"]
        tuples = brief(relation["tuples"]) + ("" if is_right else " WRONG")
        figures = [f"{relation['nodes']:,}", f"{timed.seconds:.2f}", f"{timed.megabytes:.0f}"]
        row(case["group"], case["model"], case["n"], tuples, *figures, *against)
    return all_right


def sat(folder: Path) -> None:
    heading("predicate", "n", "tuples", "`--engine sat` s", "MB")
    for model, n in [
        ("knapsack", 10),
        ("knapsack", 12),
        ("knapsack", 13),
        ("checksum", 6),
        ("checksum", 7),
        ("checksum", 8),
    ]:
        timed, relation = compiled(folder, MODELS / f"{model}.mzn", f"-Dn={n}", "--engine=sat", times=1)
        row(model, n, brief(relation["tuples"]), f"{timed.seconds:.1f}", f"{timed.megabytes:.0f}")


def paper(folder: Path, copy: Path) -> None:
    heading("model", "mddc s", "one flattening s", "difference s")
    for problem, data in PAPER:
        model, data_file = paper_instance(copy, problem, data)
        timed, _ = compiled(folder, model, data_file, "--solver", GECODE, times=7)
        flattened = median("minizinc", "-c", "--solver", GECODE, without_annotations(model, folder), data_file, times=7)
        row(
            f"{problem} {data}",
            f"{timed.seconds:.2f}",
            f"{flattened.seconds:.2f}",
            f"{timed.seconds - flattened.seconds:+.2f}",
        )


def scaling(folder: Path, picture: Path) -> None:
    ours, theirs = [], []
    for n in [6, 8, 10, 12, 14, 20, 28, 40, 56, 72]:
        timed, relation = compiled(folder, MODELS / "roster.mzn", f"-Dn={n}")
        ours.append((int(relation["tuples"]), timed.seconds))
        if ours[-1][0] < 2_000_000:
            theirs.append((ours[-1][0], baseline(folder, "roster", n).seconds))
    picture.write_text(
        plot.log_log("The roster predicate: seconds against tuples", {"fzn-gecode -a": theirs, "mddc": ours})
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", default="race,search,huge,shapes,giant,sat", help="the rows to run")
    parser.add_argument("--paper", type=Path, help="a copy of Dekker1/MiniZinc-Auto-Tabling-Models, for its rows")
    parser.add_argument("--plot", type=Path, help="where to write the SVG of time against tuples")
    args = parser.parse_args()
    build()
    with tempfile.TemporaryDirectory() as name:
        folder, groups = Path(name), args.groups.split(",")
        all_right = targets(folder, groups)
        if "sat" in groups:
            sat(folder)
        if args.paper:
            paper(folder, args.paper)
        if args.plot:
            scaling(folder, args.plot)
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
