#!/usr/bin/env python3
"""Table and solve a predicate that is too large for one diagram, for the table of docs/parts.md.

It exits with 1 if the original model refuses a solution.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from common import GECODE, MDDC, ROOT, Word, best_flags, build, heading, median, row, without_annotations
from outcome import accepts, timed_solve

MODEL = ROOT / "benches/models/quarter.mzn"


def measure(people: int, solver: str, limit: float, folder: Path) -> bool:
    plain = without_annotations(MODEL, folder)
    words: list[Word] = [f"-Dn={people}", "--solver", solver]
    tabling = median(MDDC, MODEL, *words, "-o", folder / "out.mzn")
    original = timed_solve(["minizinc", plain, *words, *best_flags(solver)], plain, limit)
    tabled = timed_solve([MDDC, "solve", MODEL, *words, "--", *best_flags(solver)], MODEL, limit)
    verdict = accepts([plain, f"-Dn={people}"], GECODE, tabled)
    row(people, solver, f"{tabling.seconds:.1f}", f"{tabling.megabytes:.0f}", original, tabled, verdict)
    return verdict in ["yes", ""]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", default=f"{GECODE},chuffed")
    parser.add_argument("--limit", type=float, default=20)
    args = parser.parse_args()
    build()
    heading("people", "solver", "tabling s", "MB", "original s", "`mddc solve` s", "the original accepts it")
    with tempfile.TemporaryDirectory() as folder:
        cases = [(people, solver) for solver in args.solvers.split(",") for people in [1, 20]]
        results = [measure(*case, args.limit, Path(folder)) for case in cases]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
