#!/usr/bin/env python3
"""Solve the MiniZinc Challenge with and without `--auto`, and print the table of docs/auto.md.

Each problem is taken once, with the smallest instance of any year that MiniZinc flattens. It exits
with 1 if a status or an optimum differs, or if the original model refuses a solution.
"""

import argparse
import re
import statistics
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import plot
from common import MDDC, Run, build, heading, row, run
from outcome import UNFINISHED, Outcome, accepts, is_loss, solve

FLATTENING_LIMIT = 20
LEAST_PASS_ALLOWANCE = 0.3

Instance = list[Path]


@dataclass
class Flattened:
    files: Instance
    flatzinc: Path
    timed: Run


@dataclass
class Comparison:
    problem: str
    original: Outcome
    tabled: Outcome
    accepted: str

    def is_win(self) -> bool:
        return self.tabled.is_finished and self.original.counted >= 2 * self.tabled.counted

    def is_loss(self) -> bool:
        return is_loss(self.original.counted, self.tabled.counted)

    def is_wrong(self) -> bool:
        return self.accepted == "NO" or self.original.contradicts(self.tabled)


@dataclass
class Tally:
    not_flattened: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    compared: list[Comparison] = field(default_factory=list)
    pass_seconds: list[float] = field(default_factory=list)
    slow_passes: list[str] = field(default_factory=list)
    """Those that tabled nothing, and took longer than the flattening and than 0.3 s."""


def size(instance: Instance) -> int:
    return instance[-1].stat().st_size


def instances_in(folder: Path) -> list[Instance]:
    """The smallest instance for each model of one year's problem."""
    models = sorted(path for path in folder.rglob("*.mzn") if ".mzc" not in path.name)
    data = [path for path in sorted(folder.rglob("*")) if path.suffix in (".dzn", ".json")]
    data = [path for path in data if path.name != "metadata.json"]
    if not data:
        return sorted(([model] for model in models), key=size)[:1]
    return [[model, min(data, key=lambda path: path.stat().st_size)] for model in models]


def problems(challenge: Path) -> dict[str, list[Instance]]:
    """The instances to try for each problem, the smallest first."""
    found = defaultdict(list)
    for folder in sorted(challenge.glob("20*/*/"), reverse=True):
        found[folder.name.lower().replace("_", "-")] += instances_in(folder)
    return {name: sorted(found[name], key=size) for name in sorted(found)}


def flatten(instances: list[Instance], solver: str, flatzinc: Path) -> Flattened | None:
    flags = ["-c", "--solver", solver, "--no-output-ozn", "--fzn", flatzinc]
    for files in instances:
        timed = run("minizinc", *flags, *files, limit=FLATTENING_LIMIT)
        if timed.succeeded:
            return Flattened(files, flatzinc, timed)
        if timed.seconds >= FLATTENING_LIMIT:
            break
    return None


def compare(problem: str, files: Instance, solver: str, limit: float) -> Comparison:
    original = solve(files, solver, limit, auto=False)
    tabled = solve(files, solver, limit, auto=True)
    return Comparison(problem, original, tabled, accepts(files, solver, tabled))


def examine(problem: str, flat: Flattened, solver: str, limit: float, tally: Tally) -> None:
    output = flat.flatzinc.with_name("presolved.fzn")
    passed = run(MDDC, "presolve", flat.flatzinc, "--solver", solver, "-o", output)
    if not passed.succeeded:
        sys.exit(f"mddc failed on {problem}")
    tally.pass_seconds.append(passed.seconds)
    if output.read_bytes() == flat.flatzinc.read_bytes():
        if passed.seconds > max(flat.timed.seconds, LEAST_PASS_ALLOWANCE):
            times = f"{passed.seconds:.2f} s against {flat.timed.seconds:.2f} s"
            tally.slow_passes.append(f"{problem} ({times})")
        # The solver gets the same bytes, so the pass is all that can be lost.
        if not is_loss(flat.timed.seconds, flat.timed.seconds + passed.seconds):
            tally.unchanged.append(problem)
            return
    one = compare(problem, flat.files, solver, limit)
    tally.compared.append(one)
    verdict = "win" if one.is_win() else "LOSS" if one.is_loss() else ""
    times = [f"{flat.timed.seconds:.2f}", f"{passed.seconds:.2f}"]
    outcomes = [one.original, one.tabled, one.accepted]
    row(problem, flat.files[-1].stem, *times, *outcomes, "WRONG" if one.is_wrong() else verdict)


def listed(what: str, names: list[str]) -> None:
    print(f"- {what}: {len(names)}" + (f" ({', '.join(names)})" if names else ""))


def summarise(tally: Tally) -> None:
    compared = tally.compared
    print(f"\n- the same FlatZinc as without mddc: {len(tally.unchanged)}")
    print(f"- solved with and without: {len(compared)}")
    listed("not flattened", tally.not_flattened)
    listed("twice as fast or newly solved", [it.problem for it in compared if it.is_win()])
    listed("more than 15% plus 0.5 s slower", [it.problem for it in compared if it.is_loss()])
    better = [it.problem for it in compared if it.tabled.beats(it.original)]
    worse = [it.problem for it in compared if it.original.beats(it.tabled)]
    listed("unfinished, better objective", better)
    listed("unfinished, worse objective", worse)
    listed("wrong", [it.problem for it in compared if it.is_wrong()])
    listed("solution not confirmed in time", [it.problem for it in compared if it.accepted == "?"])
    listed("slow passes", tally.slow_passes)
    print(f"- the pass, median: {statistics.median(tally.pass_seconds):.2f} s", flush=True)


def measure(cases: dict[str, list[Instance]], solver: str, limit: float) -> Tally:
    tally = Tally()
    heading(solver, "instance", "flatten s", "pass s", "original", "`--auto`", "accepted", "")
    with tempfile.TemporaryDirectory() as folder:
        for problem, instances in cases.items():
            flat = flatten(instances, solver, Path(folder) / "model.fzn")
            if flat:
                examine(problem, flat, solver, limit, tally)
            else:
                tally.not_flattened.append(problem)
    summarise(tally)
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("challenge", type=Path, help="a copy of MiniZinc/mzn-challenge")
    add("--solvers", default="gecodenative,chuffed")
    add("--only", default="", help="a regular expression for the problems to run")
    add("--limit", type=float, default=10, help="the seconds for each run")
    add("--plot", type=Path, help="where to write the scatter plot, as SVG")
    args = parser.parse_args()
    build()
    every = problems(args.challenge)
    cases = {name: it for name, it in every.items() if re.search(args.only, name)}
    tallies = {solver: measure(cases, solver, args.limit) for solver in args.solvers.split(",")}
    if args.plot:
        points = {
            solver: [(it.original.counted, it.tabled.counted) for it in tally.compared]
            for solver, tally in tallies.items()
        }
        title = f"The MiniZinc Challenge, in seconds; an unfinished run stands at {UNFINISHED}"
        args.plot.write_text(plot.scatter(title, "minizinc", "mddc solve --auto", points))
    return int(any(it.is_wrong() for tally in tallies.values() for it in tally.compared))


if __name__ == "__main__":
    sys.exit(main())
