#!/usr/bin/env python3
"""Time `mddc solve` on functions, floats and costs, and on models where tabling would lose.

It prints two tables of docs/performance.md. It exits with 1 if a status or an optimum is wrong.
"""

import argparse
import csv
import json
import sys
import tempfile
from pathlib import Path

from common import GECODE, MDDC, ROOT, Word, build, heading, row, without_annotations
from outcome import Outcome, steady

VALUES = ROOT / "benches/values"
FAULTS = ROOT / "tests/faults/other"
LIMIT = 10

LOSSES: list[tuple[list[Word], str]] = [
    ([FAULTS / "long_number.mzn"], GECODE),
    ([FAULTS / "long_number.mzn"], "chuffed"),
    ([FAULTS / "many_calls.mzn"], GECODE),
    ([FAULTS / "many_calls.mzn"], "chuffed"),
    ([FAULTS / "wide_table.mzn"], "chuffed"),
    ([ROOT / "examples/roster.mzn", ROOT / "examples/roster.dzn"], "chuffed"),
    ([VALUES / "ward.mzn", "-Dn=42"], "chuffed"),
]


def both(files: list[Word], solver: str, folder: Path) -> tuple[Outcome, Outcome, str]:
    """The original, the whole of `mddc solve`, and the forms that it chose."""
    model = Path(files[0])
    rest = [*files[1:], "--solver", solver]
    original = steady(["minizinc", without_annotations(model, folder), *rest], model, LIMIT)
    report = folder / "report.json"
    tabled = steady([MDDC, "solve", model, *rest, "--report", report, "--"], model, LIMIT)
    relations = json.loads(report.read_text())["relations"]
    forms = sorted({relation["emit"] or "kept" for relation in relations})
    return original, tabled, ", ".join(forms)


def values(folder: Path) -> bool:
    heading("model", "n", "solver", "original s", "`mddc solve` s", "form", "")
    all_right = True
    with (VALUES / "cases.tsv").open() as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    for case in cases:
        files: list[Word] = [VALUES / f"{case['model']}.mzn", f"-Dn={case['n']}"]
        for solver in [GECODE, "chuffed"]:
            original, tabled, forms = both(files, solver, folder)
            is_right = tabled.is_finished and not original.contradicts(tabled)
            if case["expect"] != "same":
                is_right &= tabled.objective == float(case["expect"])
            all_right &= is_right
            verdict = "" if is_right else "WRONG"
            row(case["model"], case["n"], solver, original, tabled, forms, verdict)
    return all_right


def losses(folder: Path) -> bool:
    heading("model", "solver", "original s", "`mddc solve` s", "form", "")
    all_right = True
    for files, solver in LOSSES:
        original, tabled, forms = both(files, solver, folder)
        is_right = not original.contradicts(tabled)
        all_right &= is_right
        is_met = tabled.counted <= 1.2 * original.counted + 1
        verdict = "WRONG" if not is_right else "" if is_met else "MISSED"
        row(Path(files[0]).stem, solver, original, tabled, forms, verdict)
    return all_right


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    build()
    with tempfile.TemporaryDirectory() as folder:
        results = [values(Path(folder)), losses(Path(folder))]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
