#!/usr/bin/env python3
"""Time mddc on the predicates of models/, and print the tables of docs/performance.md.

It exits with 1 if a count is wrong or a diagram has more nodes than models/expected.tsv allows.
"""

import argparse
import csv
import json
import re
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import plot
from common import (
    GECODE,
    MDDC,
    PAPER,
    ROOT,
    Run,
    Word,
    build,
    heading,
    median,
    paper_instance,
    row,
    run,
    without_annotations,
)

MODELS = ROOT / "benches/models"
LISTED_GROUPS = ["race", "search"]
"""The groups whose tuples are few enough for a solver to list."""
ENGINE_GROUPS = {"bdd": "huge", "sat": "race"}
"""The rows that each of these engines builds alone."""


@dataclass
class Case:
    """A row of expected.tsv."""

    group: str
    model: str
    n: int
    tuples: str
    nodes: int

    def words(self) -> list[Word]:
        return [MODELS / f"{self.model}.mzn", f"-Dn={self.n}"]


@dataclass
class Compiled:
    timed: Run
    tuples: str
    nodes: int

    def is_right_for(self, case: Case) -> bool:
        return self.tuples == case.tuples and self.nodes <= case.nodes


@dataclass
class Bench:
    folder: Path
    times: int
    all_right: bool = True

    def compile(self, *words: Word, mddc: Path = MDDC, times: int | None = None) -> Compiled:
        report = self.folder / "report.json"
        flags = ["--emit=mdd", "--strict", "-o", self.folder / "out.mzn", "--report", report]
        timed = median(mddc, *words, *flags, times=times or self.times)
        if not timed.succeeded:
            sys.exit(f"{mddc} failed on {' '.join(map(str, words))}")
        relation = json.loads(report.read_text())["relations"][0]
        return Compiled(timed, relation["tuples"], relation["nodes"])

    def checked_count(self, case: Case, compiled: Compiled) -> str:
        is_right = compiled.is_right_for(case)
        self.all_right &= is_right
        return brief(compiled.tuples) + ("" if is_right else " WRONG")

    def baseline(self, model: str, n: int) -> Run:
        """The time to list the tuples. It leaves out the flattening, and throws the tuples away."""
        plain = without_annotations(MODELS / f"{model}.mzn", self.folder)
        run("minizinc", "-c", "--solver", GECODE, plain, f"-Dn={n}")
        listed = run("fzn-gecode", "-a", plain.with_suffix(".fzn"), keep_output=False)
        if not listed.succeeded:
            sys.exit(f"fzn-gecode failed on {model}")
        return listed


def read_cases() -> list[Case]:
    with (MODELS / "expected.tsv").open() as file:
        return [
            Case(line["group"], line["model"], int(line["n"]), line["tuples"], int(line["nodes"]))
            for line in csv.DictReader(file, delimiter="\t")
        ]


def brief(count: str) -> str:
    return f"{int(count):,}" if len(count) < 10 else f"{count[0]}.{count[1]}e{len(count) - 1}"


def beside_gecode(bench: Bench, cases: list[Case], listed_groups: list[str]) -> None:
    ours = ["group", "predicate", "n", "tuples", "nodes", "mddc s", "MB"]
    heading(*ours, "baseline s", "MB", "ratio")
    for case in cases:
        compiled = bench.compile(*case.words())
        timed = compiled.timed
        against = ["", "", ""]
        if case.group in listed_groups:
            listed = bench.baseline(case.model, case.n)
            ratio = listed.seconds / timed.seconds
            against = [f"{listed.seconds:.1f}", f"{listed.megabytes:.0f}", f"{ratio:.1f}"]
        size = [bench.checked_count(case, compiled), f"{compiled.nodes:,}"]
        cost = [f"{timed.seconds:.2f}", f"{timed.megabytes:.0f}"]
        row(case.group, case.model, case.n, *size, *cost, *against)


def beside_other_mddc(bench: Bench, cases: list[Case], other: Path) -> None:
    """The two take turns, and each one's best run counts."""
    ours = ["group", "predicate", "n", "tuples", "s", "CPU s", "MB"]
    heading(*ours, "other s", "CPU s", "MB", "CPU ratio")
    for case in cases:
        our_runs = []
        their_runs = []
        for _ in range(bench.times):
            our_runs.append(bench.compile(*case.words(), times=1))
            their_runs.append(bench.compile(*case.words(), mddc=other, times=1))
        our_best = min(our_runs, key=lambda one: one.timed.cpu_seconds)
        their_best = min(their_runs, key=lambda one: one.timed.cpu_seconds)
        ratio = our_best.timed.cpu_seconds / their_best.timed.cpu_seconds
        figures = [*costs(our_best.timed), *costs(their_best.timed), f"{ratio:.2f}"]
        row(case.group, case.model, case.n, bench.checked_count(case, our_best), *figures)


def costs(timed: Run) -> list[str]:
    return [f"{timed.seconds:.2f}", f"{timed.cpu_seconds:.2f}", f"{timed.megabytes:.0f}"]


def one_engine(bench: Bench, engine: str, cases: list[Case]) -> None:
    heading("predicate", "n", "tuples", f"`--engine {engine}` s", "MB")
    for case in cases:
        compiled = bench.compile(*case.words(), f"--engine={engine}", times=1)
        cost = [f"{compiled.timed.seconds:.2f}", f"{compiled.timed.megabytes:.0f}"]
        row(case.model, case.n, bench.checked_count(case, compiled), *cost)


def paper(bench: Bench, copy: Path) -> None:
    heading("model", "mddc s", "one flattening s", "difference s")
    for problem, data in PAPER.items():
        model, data_file = paper_instance(copy, problem, data)
        ours = bench.compile(model, data_file, "--solver", GECODE, times=7).timed.seconds
        plain = without_annotations(model, bench.folder)
        theirs = median("minizinc", "-c", "--solver", GECODE, plain, data_file, times=7).seconds
        row(f"{problem} {data}", f"{ours:.2f}", f"{theirs:.2f}", f"{ours - theirs:+.2f}")


def scaling(bench: Bench, picture: Path) -> None:
    ours = []
    theirs = []
    for n in [6, 8, 10, 12, 14, 20, 28, 40, 56, 72]:
        compiled = bench.compile(MODELS / "roster.mzn", f"-Dn={n}")
        tuples = int(compiled.tuples)
        ours.append((tuples, compiled.timed.seconds))
        if tuples < 2_000_000:
            theirs.append((tuples, bench.baseline("roster", n).seconds))
    series = {"fzn-gecode -a": theirs, "mddc": ours}
    picture.write_text(plot.log_log("The roster predicate: seconds against tuples", series))


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    groups = "race,search,huge,giant,shapes,structure,bdd,sat"
    add("--groups", default=groups, help="the groups of rows to run")
    add("--only", default="", help="a regular expression for the predicates to run")
    add("--times", type=int, default=3, help="how often to run mddc on each row")
    add("--no-baselines", action="store_true", help="leave out the slow runs of fzn-gecode")
    add("--against", type=Path, help="another mddc binary, to compare with in place of Gecode")
    add("--paper", type=Path, help="a copy of Dekker1/MiniZinc-Auto-Tabling-Models, for its rows")
    add("--plot", type=Path, help="where to write the SVG of time against tuples")
    return parser.parse_args()


def main() -> int:
    args = arguments()
    groups = args.groups.split(",")
    named = [one for one in read_cases() if re.search(args.only, one.model)]
    cases = [one for one in named if one.group in groups]
    build()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), args.times)
        if args.against:
            beside_other_mddc(bench, cases, args.against)
        elif cases:
            beside_gecode(bench, cases, [] if args.no_baselines else LISTED_GROUPS)
        for engine, group in ENGINE_GROUPS.items():
            if engine in groups:
                one_engine(bench, engine, [one for one in named if one.group == group])
        if args.paper:
            paper(bench, args.paper)
        if args.plot:
            scaling(bench, args.plot)
    return 0 if bench.all_right else 1


if __name__ == "__main__":
    sys.exit(main())
