#!/usr/bin/env python3
"""Solve models as they are and in each form, and print the tables of docs/performance.md.

A time is MiniZinc's own for flattening plus the solver's, without the tabling. It is the best of
five runs under a second, and of three under five seconds. Where `auto` writes the same bytes as a
form, it has that form's time.

A solver that `minizinc` does not have runs as WebAssembly. Compiling the flattener's own code then
takes seconds, so the time is the solver's alone, and still has some tenths of a second of warming
up.
"""

import argparse
import csv
import functools
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from common import (
    GECODE,
    MDDC,
    ROOT,
    Word,
    build,
    heading,
    median,
    paper_instance,
    row,
    run,
    without_annotations,
)

WASM = ROOT / "tools/minizinc-wasm"
SOLVERS = {"Gecode": GECODE, "Chuffed": "chuffed", "CP-SAT": "cp-sat", "HiGHS": "highs"}
EXAMPLES = ["black_hole.dzn", "kakuro.dzn", "shipping.json", "nonogram.dzn", "roster.dzn"]
PAPER = {"black-hole": "1", "block-party": "412", "jp-encoding": "data100", "handball": "5"}
FORMS = ["table", "regular", "mdd", "auto"]
UNFINISHED = float("inf")
SOLUTION_END = "----------"


@dataclass
class Instance:
    name: str
    model: Path
    data: Path


@dataclass
class Times:
    original: float
    of_form: dict[str, float] = field(default_factory=dict)
    """A form that cannot be written has none."""
    auto_chose: str = ""


@functools.cache
def minizinc_with(solver: str) -> Word:
    installed = json.loads(run("minizinc", "--solvers-json").output)
    is_native = any(entry["id"].split(".")[-1] == SOLVERS[solver] for entry in installed)
    return "minizinc" if is_native else WASM


def solve_once(solver: str, files: list[Path], limit: float) -> float:
    minizinc = minizinc_with(solver)
    flags = ["--solver", SOLVERS[solver], "--solver-time-limit", str(int(limit * 1000))]
    flags += ["--statistics", "--output-mode", "dzn", "--output-objective"]
    output = run(minizinc, *flags, *files, limit=limit + 20).output
    is_proved = "==========" in output or "=====UNSATISFIABLE=====" in output
    is_satisfied = SOLUTION_END in output and "_objective" not in output
    if not (is_proved or is_satisfied):
        return UNFINISHED
    statistics = re.findall(r"mzn-stat: (\w*[tT]ime)=([\d.e+-]+)", output)
    times = {key: float(value) for key, value in statistics}
    if minizinc == WASM and solver == "Chuffed" and "time" in times:
        # Its clock starts with the process, and so before the flattening.
        return times["time"] - times["flatTime"]
    flattening = 0 if minizinc == WASM else times["flatTime"]
    return flattening + times.get("initTime", 0) + times.get("solveTime", 0)


def solve(solver: str, files: list[Path], limit: float) -> float:
    first = solve_once(solver, files, limit)
    again = 4 if first < 1 else 2 if first < 5 else 0
    return min([first, *(solve_once(solver, files, limit) for _ in range(again))])


def measure(folder: Path, solver: str, instance: Instance, limit: float) -> Times:
    plain = without_annotations(instance.model, folder)
    times = Times(original=solve(solver, [plain, instance.data], limit))
    out = folder / "out.mzn"
    report = folder / "report.json"
    flags: list[Word] = ["--minizinc", minizinc_with(solver), "--solver", SOLVERS[solver]]
    flags += ["--cache-dir", folder / "cache", "-o", out, "--report", report]
    by_text: dict[str, float] = {}
    for form in FORMS:
        if solver == "HiGHS" and form == "regular":
            continue
        if not run(MDDC, instance.model, instance.data, f"--emit={form}", *flags).succeeded:
            continue
        relations = json.loads(report.read_text())["relations"]
        chosen = {relation["emit"] or "kept" for relation in relations} - {"trivial"}
        text = out.read_text()
        if text not in by_text:
            by_text[text] = times.original if chosen == {"kept"} else solve(solver, [out], limit)
        times.of_form[form] = by_text[text]
        if form == "auto":
            times.auto_chose = ", ".join(sorted(chosen))
    return times


def instances(paper: Path | None) -> Iterator[Instance]:
    if paper:
        for problem, data in PAPER.items():
            yield Instance(f"{problem} {data}", *paper_instance(paper, problem, data))
    for name in EXAMPLES:
        file = ROOT / "examples" / name
        yield Instance(file.stem, file.with_suffix(".mzn"), file)


def shown(seconds: float | None, limit: float) -> str:
    if seconds is None:
        return "n/a"
    return f">{limit:g}" if seconds == UNFINISHED else f"{seconds:.2f}"


def forms(folder: Path, chosen: list[Instance], solvers: list[str], limit: float) -> None:
    heading("instance", "solver", "original", *FORMS, "auto chose", "auto / best form")
    for solver in solvers:
        for instance in chosen:
            times = measure(folder, solver, instance, limit)
            best = min(times.of_form.values())
            auto = times.of_form.get("auto")
            ratio = "" if best == UNFINISHED or auto is None else f"{auto / best:.2f}"
            seconds = [times.original, *map(times.of_form.get, FORMS)]
            cells = [shown(one, limit) for one in seconds]
            row(instance.name, solver, *cells, times.auto_chose, ratio)


def first_solution(folder: Path, name: str, n: str) -> bool:
    """From a huge predicate to a solution. Returns whether the original model accepts it."""
    model = ROOT / f"benches/models/{name}.mzn"
    flags = [f"-Dn={n}", "--solver", GECODE]
    report = folder / "report.json"
    solution = folder / "solution.dzn"
    solved = median(MDDC, "solve", model, *flags, "--report", report)
    solution.write_text(solved.output.split(SOLUTION_END)[0])
    verdict = run("minizinc", without_annotations(model, folder), solution, *flags, limit=60)
    is_accepted = SOLUTION_END in solved.output and SOLUTION_END in verdict.output
    form = json.loads(report.read_text())["relations"][0]["emit"]
    row(name, n, form, f"{solved.seconds:.2f}", "yes" if is_accepted else "NO")
    return is_accepted


def first_solutions(folder: Path) -> bool:
    heading("predicate", "n", "form", "`mddc solve` s", "the original accepts it")
    with (ROOT / "benches/models/expected.tsv").open() as file:
        cases = [case for case in csv.DictReader(file, delimiter="\t") if case["group"] == "huge"]
    accepted = [first_solution(folder, case["model"], case["n"]) for case in cases]
    return all(accepted)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--paper", type=Path, help="a copy of Dekker1/MiniZinc-Auto-Tabling-Models, for its rows")
    add("--solvers", default="Gecode,Chuffed,HiGHS")
    add("--only", default="", help="a pattern for the instances to run")
    add("--limit", type=float, default=10, help="the seconds for each solve")
    add("--huge", action="store_true", help="solve the huge predicates of models/ instead")
    args = parser.parse_args()
    build()
    with tempfile.TemporaryDirectory() as name:
        if args.huge:
            return 0 if first_solutions(Path(name)) else 1
        chosen = [one for one in instances(args.paper) if re.search(args.only, one.name)]
        forms(Path(name), chosen, args.solvers.split(","), args.limit)
    return 0


if __name__ == "__main__":
    sys.exit(main())
