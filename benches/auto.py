#!/usr/bin/env python3
"""Time `mddc solve --auto` on models without annotations, and print tables of docs/auto.md.

It exits with 1 if a status or an optimum differs, or if the original model refuses a solution.
"""

import argparse
import csv
import statistics
import sys
import tempfile
from pathlib import Path

from common import (
    GECODE,
    MDDC,
    PAPER,
    ROOT,
    Word,
    build,
    heading,
    paper_instance,
    row,
    run,
    without_annotations,
)
from outcome import UNFINISHED, Outcome, accepts, is_loss, solve, steady

PLAIN = ROOT / "benches/plain"

LARGE = """
int: n;
array[1..n] of var 1..12: x;
constraint forall(i in 2..n)(x[i] mod x[i - 1] = 0 \\/ x[i - 1] + 1 = x[i]);
constraint forall(i in 3..n)(x[i] + 2 * x[i - 2] <= 20 + i mod 9);
"""


def with_mddc(words: list[Word], *flags: str) -> Outcome:
    return steady([MDDC, "solve", *words, *flags, "--"], words[0])


def plain() -> bool:
    heading("model", "n", "solver", "original s", "`--auto` s", "ratio", "expected", "")
    gains = []
    ratios = []
    all_right = True
    with (PLAIN / "cases.tsv").open() as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    for case in cases:
        solver = GECODE if case["solver"] == "gecode" else case["solver"]
        files = [PLAIN / f"{case['model']}.mzn", f"-Dn={case['n']}"]
        words = [*files, "--solver", solver]
        original = steady(["minizinc", *words], files[0])
        tabled = with_mddc(words, "--auto", "--no-optimiser")
        ratio = original.counted / tabled.counted
        ratios.append(ratio)
        if case["expect"] == "gain":
            gains.append(ratio)
            is_met = ratio >= 2
        else:
            is_met = not is_loss(original.counted, tabled.counted)
        is_accepted = accepts(files, solver, tabled) in ("yes", "")
        is_right = is_accepted and not original.contradicts(tabled)
        all_right &= is_right
        verdict = "WRONG" if not is_right else "" if is_met else "MISSED"
        figures = [original, tabled, f"{ratio:.1f}", case["expect"], verdict]
        row(case["model"], case["n"], case["solver"], *figures)
    overall, gaining = map(statistics.geometric_mean, [ratios, gains])
    print(f"\nThe geometric mean of all ratios is {overall:.1f}, and that of the `gain` rows is {gaining:.1f}.")
    return all_right


def paper(copy: Path, folder: Path) -> bool:
    heading("model", "original s", "annotated s", "`--auto` without annotations s", "ratio")
    all_right = True
    for problem, data in (PAPER | {"handball": "5"}).items():
        model, data_file = paper_instance(copy, problem, data)
        bare = without_annotations(model, folder)
        original = solve([bare, data_file], GECODE, UNFINISHED, auto=False)
        annotated = with_mddc([model, data_file, "--solver", GECODE])
        found = with_mddc([bare, data_file, "--solver", GECODE], "--auto", "--no-optimiser")
        all_right &= not found.contradicts(annotated) and not found.contradicts(original)
        ratio = found.counted / annotated.counted
        row(f"{problem} {data}", original, annotated, found, f"{ratio:.2f}")
    return all_right


def scaling(folder: Path) -> None:
    heading("constraints", "flattening s", "pass s", "MB")
    model = folder / "large.mzn"
    model.write_text(LARGE)
    flatzinc = model.with_suffix(".fzn")
    for n in [1_700, 17_000, 170_000]:
        flattened = run("minizinc", "-c", "--solver", GECODE, model, f"-Dn={n}")
        constraints = flatzinc.read_bytes().count(b"\nconstraint ")
        passed = run(MDDC, "presolve", flatzinc, "--solver", GECODE, "-o", folder / "out.fzn")
        if not passed.succeeded:
            sys.exit("mddc failed on the large model")
        times = [f"{flattened.seconds:.2f}", f"{passed.seconds:.2f}"]
        row(f"{constraints:,}", *times, f"{passed.megabytes:.0f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--groups", default="plain,scaling", help="the tables to print")
    parser.add_argument("--paper", type=Path, help="a copy of Dekker1/MiniZinc-Auto-Tabling-Models")
    args = parser.parse_args()
    groups = args.groups.split(",")
    build()
    all_right = "plain" not in groups or plain()
    with tempfile.TemporaryDirectory() as folder:
        if args.paper:
            all_right &= paper(args.paper, Path(folder))
        if "scaling" in groups:
            scaling(Path(folder))
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
