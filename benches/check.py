#!/usr/bin/env python3
"""Time what the check of solutions adds to a list of 100,000 of them.

It exits with 1 if the default check adds more than a tenth to the time of MiniZinc alone.
"""

import sys
import tempfile
from pathlib import Path

from common import GECODE, MDDC, build, heading, median, row

# Its solutions are so easy to find that nearly all the time goes into printing them.
MODEL = """
array[1..4] of var 1..10: x; var 1..30: a; var 1..30: b;
constraint a * b mod 7 = 3 /\\ abs(a - b) = 2;
constraint sum(x) + a >= 8;
"""
FLAGS = ["--solver", GECODE, "-n", "100000"]


def main() -> bool:
    build()
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "many.mzn"
        model.write_text(MODEL)
        alone = median("minizinc", model, *FLAGS).seconds
        heading("run", "s", "ratio")
        row("MiniZinc alone", f"{alone:.2f}", "1.00")
        ratios = {}
        for check in ["off", "sample", "full"]:
            seconds = median(MDDC, "solve", model, "--auto", "--verify", check, "--", *FLAGS).seconds
            ratios[check] = seconds / alone
            row(f"`--verify {check}`", f"{seconds:.2f}", f"{ratios[check]:.2f}")
    return ratios["sample"] <= 1.1


if __name__ == "__main__":
    sys.exit(not main())
