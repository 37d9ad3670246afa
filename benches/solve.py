#!/usr/bin/env python3
"""Solve models as they are and in each form, and print the tables of docs/performance.md.

A time is MiniZinc's own for flattening plus the solver's, without the tabling. It is the best of five runs under a
second, and of three under five seconds. Where `auto` writes the same bytes as a form, it has that form's time.

A solver that `minizinc` does not have runs as WebAssembly. Compiling the flattener's own code then takes seconds, so
the time is the solver's alone, and still has some tenths of a second of warming up.
"""

import argparse
import csv
import functools
import json
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import GECODE, MDDC, ROOT, Word, build, heading, median, paper_instance, row, run, without_annotations

WASM = ROOT / "tools/minizinc-wasm"
SOLVERS = {"Gecode": GECODE, "Chuffed": "chuffed", "HiGHS": "highs"}
EXAMPLES = ["black_hole.dzn", "kakuro.dzn", "shipping.json", "nonogram.dzn", "roster.dzn"]
PAPER = [("black-hole", "1"), ("block-party", "412"), ("jp-encoding", "data100"), ("handball", "5")]
FORMS = ["table", "regular", "mdd", "auto"]
UNFINISHED = float("inf")


@functools.cache
def driver(solver: str) -> tuple[Word, str]:
    """The MiniZinc that has a solver, and the solver's name there."""
    name = SOLVERS[solver]
    installed = json.loads(run("minizinc", "--solvers-json").output)
    return ("minizinc" if any(entry["id"].endswith(f".{name}") for entry in installed) else WASM), name


def solve_once(solver: str, model: Path, data: tuple[Path, ...], limit: float) -> float:
    minizinc, name = driver(solver)
    flags = ["--solver", name, "--statistics", "--output-mode", "dzn", "--output-objective"]
    output = run(minizinc, *flags, "--solver-time-limit", str(int(limit * 1000)), model, *data, limit=limit + 20).output
    is_proved = "==========" in output or "=====UNSATISFIABLE=====" in output
    if not (is_proved or ("----------" in output and "_objective" not in output)):
        return UNFINISHED
    times = {key: float(value) for key, value in re.findall(r"mzn-stat: (\w*[tT]ime)=([\d.e+-]+)", output)}
    if (minizinc, solver) == (WASM, "Chuffed") and "time" in times:
        # Its clock starts with the process, and so before the flattening.
        return times["time"] - times["flatTime"]
    return times.get("initTime", 0) + times.get("solveTime", 0) + (0 if minizinc == WASM else times["flatTime"])


def solve(solver: str, model: Path, *data: Path, limit: float) -> float:
    first = solve_once(solver, model, data, limit)
    again = 4 if first < 1 else 2 if first < 5 else 0
    return min([first, *(solve_once(solver, model, data, limit) for _ in range(again))])


def measure(
    folder: Path, solver: str, model: Path, data: Path, limit: float
) -> tuple[float, dict[str, float | None], str]:
    """The original's time, each form's (None if it cannot be written), and what `auto` chose."""
    minizinc, name = driver(solver)
    original = solve(solver, without_annotations(model, folder), data, limit=limit)
    times: dict[str, float | None] = {}
    known: dict[str, float] = {}
    chosen: list[str] = []
    for form in FORMS:
        out, report = folder / "out.mzn", folder / "report.json"
        flags: list[Word] = [
            "--minizinc",
            minizinc,
            "--solver",
            name,
            f"--emit={form}",
            "--cache-dir",
            folder / "cache",
        ]
        if (solver, form) == ("HiGHS", "regular") or not run(
            MDDC, model, data, *flags, "-o", out, "--report", report
        ).succeeded:
            times[form] = None
            continue
        chosen = sorted(
            {relation["emit"] or "kept" for relation in json.loads(report.read_text())["relations"]} - {"trivial"}
        )
        text = out.read_text()
        if text not in known:
            known[text] = original if chosen == ["kept"] else solve(solver, out, limit=limit)
        times[form] = known[text]
    return original, times, ", ".join(chosen)


def instances(paper: Path | None) -> Iterator[tuple[str, Path, Path]]:
    for problem, data in PAPER if paper else []:
        yield (f"{problem} {data}", *paper_instance(paper, problem, data))
    for data in EXAMPLES:
        yield Path(data).stem, (ROOT / "examples" / data).with_suffix(".mzn"), ROOT / "examples" / data


def forms(folder: Path, paper: Path | None, solvers: list[str], only: str, limit: float) -> None:
    def shown(seconds: float | None) -> str:
        return "n/a" if seconds is None else f">{limit:g}" if seconds == UNFINISHED else f"{seconds:.2f}"

    heading("instance", "solver", "original", *FORMS, "auto chose", "auto / best form")
    for solver in solvers:
        for name, model, data in (instance for instance in instances(paper) if re.search(only, instance[0])):
            original, times, chosen = measure(folder, solver, model, data, limit)
            best = min(seconds for seconds in times.values() if seconds is not None)
            ratio = "" if best == UNFINISHED or times["auto"] is None else f"{times['auto'] / best:.2f}"
            row(name, solver, shown(original), *map(shown, times.values()), chosen, ratio)


def first_solutions(folder: Path) -> bool:
    """From each huge predicate to a solution that the original model accepts."""
    heading("predicate", "n", "form", "`mddc solve` s", "the original accepts it")
    all_accepted = True
    for case in csv.DictReader((ROOT / "benches/models/expected.tsv").open(), delimiter="\t"):
        if case["group"] == "huge":
            model, size, report = (
                ROOT / f"benches/models/{case['model']}.mzn",
                f"-Dn={case['n']}",
                folder / "report.json",
            )
            solved = median(MDDC, "solve", model, size, "--solver", GECODE, "--report", report)
            (folder / "solution.dzn").write_text(solved.output.split("----------")[0])
            verdict = run(
                "minizinc",
                "--solver",
                GECODE,
                without_annotations(model, folder),
                folder / "solution.dzn",
                size,
                limit=60,
            )
            is_accepted = "----------" in solved.output and "----------" in verdict.output
            all_accepted &= is_accepted
            form = json.loads(report.read_text())["relations"][0]["emit"]
            row(case["model"], case["n"], form, f"{solved.seconds:.2f}", "yes" if is_accepted else "NO")
    return all_accepted


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--paper", type=Path, help="a copy of Dekker1/MiniZinc-Auto-Tabling-Models, for its rows")
    parser.add_argument("--solvers", default="Gecode,Chuffed,HiGHS")
    parser.add_argument("--only", default="", help="a pattern for the instances to run")
    parser.add_argument("--limit", type=float, default=10, help="the seconds for each solve")
    parser.add_argument("--huge", action="store_true", help="solve the huge predicates of models/ instead")
    args = parser.parse_args()
    build()
    with tempfile.TemporaryDirectory() as name:
        if args.huge:
            return 0 if first_solutions(Path(name)) else 1
        forms(Path(name), args.paper, args.solvers.split(","), args.only, args.limit)
    return 0


if __name__ == "__main__":
    sys.exit(main())
