#!/usr/bin/env python3
"""Solve the models of benches/blocks with the optimiser and with its peers, as in docs/optimiser.md.

It exits with 1 if a row misses its `reach`, its `bound` or 2 GB, or if its data is missing.
"""

import argparse
import csv
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import plot
from common import GECODE, MDDC, ROOT, Word, build, heading, row
from course import FLAGS, Course, follow

FOLDER = ROOT / "benches/blocks"
MOST_MEGABYTES = 2000
PEERS = ["CP-SAT, 8 workers", "Chuffed", "HiGHS"]


@dataclass
class Case:
    name: str
    files: list[Word]
    solver: str
    seconds: int
    known: str
    reach: int | None
    bound: int | None
    """Both are for a model that minimises."""

    def is_met(self, course: Course) -> bool:
        if self.reach is None or self.bound is None:
            return course.objective is not None
        bound = course.objective if course.is_proved else course.bound
        return (
            course.objective is not None
            and bound is not None
            and self.bound <= bound <= course.objective <= self.reach
            and (course.is_proved or self.bound < self.reach)
        )


def read_cases(more: Path) -> list[Case]:
    cases = []
    with (FOLDER / "cases.tsv").open() as table:
        for it in csv.DictReader(table, delimiter="\t"):
            own = FOLDER / f"{it['data']}.dzn"
            is_size = "=" in it["data"]
            data = ["-D", it["data"]] if is_size else [own if own.exists() else more / own.name]
            reach, bound = (int(it[key]) if it[key] else None for key in ["reach", "bound"])
            name = it["model"] if is_size else it["data"]
            files = [FOLDER / f"{it['model']}.mzn", *data]
            cases.append(Case(name, files, it["solver"], int(it["seconds"]), it["known"], reach, bound))
    return cases


def with_mddc(case: Case, newer: str) -> Course:
    solver = {
        "gecode": ["--solver", GECODE],
        "cp-sat": ["--solver", "cp-sat"],
        "chuffed": ["--solver", "org.chuffed.chuffed", "--minizinc", newer],
    }[case.solver]
    return follow([MDDC, "solve", *case.files, "--auto", *solver, "--", "-a", *FLAGS], case.seconds)


def with_peers(case: Case, newer: str) -> list[Course]:
    def alone(minizinc: str, *flags: str) -> Course:
        return follow([minizinc, *case.files, "-a", *FLAGS, "--solver", *flags], case.seconds)

    cp_sat = alone("minizinc", "cp-sat", "-f", "-p", "8")
    # These two take one core each.
    with ThreadPoolExecutor(2) as pool:
        chuffed = pool.submit(alone, newer, "org.chuffed.chuffed", "-f")
        highs = pool.submit(alone, newer, "highs")
    return [cp_sat, chuffed.result(), highs.result()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("shifts", type=Path, help="the folder with shifts02.dzn and the other public rosters")
    add("--newer", default="minizinc", help="a MiniZinc that has Chuffed and HiGHS")
    add("--only", default="", help="a regular expression for the rows to run")
    add("--no-peers", action="store_true")
    add("--plot", nargs=2, metavar=("ROW", "SVG"), help="plot the objective of one row over time")
    args = parser.parse_args()
    build()
    peers = [] if args.no_peers else PEERS
    heading("model", "beside", "s", "mddc", "bound", "MB", *peers, "best known", "target")
    is_met = True
    for case in read_cases(args.shifts):
        if not re.search(args.only, case.name):
            continue
        own = with_mddc(case, args.newer)
        others = with_peers(case, args.newer) if peers else []
        has_met = case.is_met(own) and own.megabytes < MOST_MEGABYTES
        is_met &= has_met
        bound = "" if own.is_proved else own.bound
        figures = [own, bound, f"{own.megabytes:.0f}", *others, case.known]
        verdict = "MISSED" if not has_met else "" if case.reach is None else f"{case.reach}, met"
        row(case.name, case.solver, case.seconds, *figures, verdict)
        if args.plot and args.plot[0] == case.name:
            series = {name: it.points for name, it in zip(["mddc", *peers], [own, *others])}
            title = f"The objective of {case.name} over time; lower is better"
            Path(args.plot[1]).write_text(plot.steps(title, case.seconds, series))
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
