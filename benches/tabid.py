#!/usr/bin/env python3
"""Time mddc beside Savile Row's TabID, on that tool's featured problems, for a table of docs/race.md.

Savile Row writes each problem's FlatZinc with and without `-tabid`, and mddc gets the second. TabID's
time includes what `-tabid` adds to Savile Row's. It exits with 1 if a status or an optimum differs.
"""

import argparse
import csv
import json
import re
import statistics
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from common import GECODE, MDDC, ROOT, Word, best_flags, build, heading, row, run
from outcome import SEPARATOR, UNSATISFIABLE, Outcome

BACK_ENDS = {GECODE: "-gecode", "chuffed": "-chuffed", "cp-sat": "-or-tools"}
PLAIN = ["-O0", "-active-cse", "-deletevars", "-aggregate"]
"""The passes of Savile Row that need no Minion."""
GOAL = re.compile(r"(minimize|maximize) +(\w+)")


@dataclass
class Translation:
    flatzinc: Path
    seconds: float


def translate(args: argparse.Namespace, case: dict[str, str], solver: str, *flags: str) -> Translation:
    """Savile Row's FlatZinc, which is made only if the folder does not have it yet."""
    flatzinc = args.keep / f"{case['problem']}.{solver}{''.join(flags)}.fzn"
    timing = flatzinc.with_suffix(".seconds")
    if not timing.exists():
        problem = args.experiments / "main-experiment/featured-problems" / case["problem"]
        files = [problem / f"{case['model']}.eprime", problem / f"{case['instance']}.param"]
        words = [*files, *PLAIN, *flags, BACK_ENDS[solver], "-out-flatzinc", flatzinc]
        timed = run("java", "-jar", args.savile_row, *words)
        if not timed.succeeded or not flatzinc.exists():
            sys.exit(f"Savile Row failed on {case['problem']}")
        timing.write_text(str(timed.seconds))
    return Translation(flatzinc, float(timing.read_text()))


def programs(solver: str, modes: list[str], folder: Path) -> dict[str, Word]:
    """The solver's own program, and mddc in front of it for each mode. All take FlatZinc as it is."""
    known = json.loads(run("minizinc", "--solvers-json").output)
    configuration = next(it for it in known if it["id"].split(".")[-1] == solver)
    found: dict[str, Word] = {"original": configuration["extraInfo"]["executable"]}
    for mode in modes:
        into = folder / solver / mode
        flags = {"--auto", f"--{mode}"}
        run(MDDC, "install-solver", *flags, "--no-optimiser", "--solver", solver, "--dir", into)
        found[f"`--{mode}`"] = next(into.glob("*.msc")).with_suffix("")
    return found


def solve(program: Word, flags: list[str], flatzinc: Path, limit: float) -> Outcome:
    goal = GOAL.search(flatzinc.read_text()[-200:])
    timed = run(program, *flags, "-t", str(int(limit * 1000)), flatzinc, limit=limit + 2)
    *solutions, status = timed.output.split(SEPARATOR)
    solution = solutions[-1] if solutions else None
    objective = re.search(rf"^{goal[2]} = (-?\d+);", solution or "", re.MULTILINE) if goal else None
    is_proved = "==========" in status or UNSATISFIABLE in status
    return Outcome(
        seconds=timed.seconds,
        is_finished=is_proved or (solution is not None and goal is None),
        solution=solution,
        objective=float(objective[1]) if objective else None,
        minimises=goal is None or goal[1] == "minimize",
    )


def measure(args: argparse.Namespace, case: dict[str, str], solver: str, ways: dict[str, Word]) -> dict[str, Outcome]:
    plain = translate(args, case, solver)
    tabled = translate(args, case, solver, "-tabid")
    flags = best_flags(solver)
    outcomes = {name: solve(program, flags, plain.flatzinc, args.limit) for name, program in ways.items()}
    peer = solve(ways["original"], flags, tabled.flatzinc, args.limit)
    its_pass = max(0.0, tabled.seconds - plain.seconds)
    return outcomes | {"TabID": replace(peer, seconds=peer.seconds + its_pass)}


def compare(args: argparse.Namespace, cases: list[dict[str, str]], solver: str, folder: Path) -> bool:
    ways = programs(solver, args.modes.split(","), folder)
    names = [*list(ways)[1:], "TabID"]
    heading(solver, "original s", *(f"{name} s" for name in names), "")
    gains: dict[str, list[float]] = {name: [] for name in names}
    all_right = True
    for case in cases:
        outcomes = measure(args, case, solver, ways)
        seconds = {name: min(it.counted, args.limit) for name, it in outcomes.items()}
        for name in names:
            gains[name].append(seconds["original"] / seconds[name])
        is_right = not any(outcomes[name].contradicts(outcomes["original"]) for name in ways)
        all_right &= is_right
        row(case["problem"], *outcomes.values(), "" if is_right else "WRONG")
    row("geometric mean of the gains", "", *(f"{statistics.geometric_mean(gains[it]):.2f}" for it in names), "")
    return all_right


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("experiments", type=Path, help="a copy of stacs-cp/tabulation-experiments")
    parser.add_argument("savile_row", type=Path, help="savilerow.jar, as in conjure-cp/conjure")
    parser.add_argument("--solvers", default=",".join(BACK_ENDS))
    parser.add_argument("--modes", default="auto,race", help="any of auto, bold and race")
    parser.add_argument("--only", help="these problems, with commas between them")
    parser.add_argument("--limit", type=float, default=10, help="the seconds that an unfinished run counts for")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the FlatZinc between runs")
    args = parser.parse_args()
    with (ROOT / "benches/tabid.tsv").open() as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    cases = [case for case in cases if not args.only or case["problem"] in args.only.split(",")]
    build()
    with tempfile.TemporaryDirectory() as folder:
        args.keep = args.keep or Path(folder)
        results = [compare(args, cases, solver, Path(folder)) for solver in args.solvers.split(",")]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
