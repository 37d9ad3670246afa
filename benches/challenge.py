#!/usr/bin/env python3
"""Solve the MiniZinc Challenge with and without `--auto`, and print the table of docs/auto.md.

Each problem is taken once, with the smallest instance of any year that MiniZinc flattens. A free or
weighted search changes by chance with any change to the model, so there it is judged over several.
It exits with 1 if a status or an optimum differs, or if the original model refuses a solution.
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
SEVERAL = 3
WEIGHTED = re.compile(r"dom_w_deg|afc|action|activity|impact|chb|random")

Instance = list[Path]


@dataclass
class Flattened:
    files: Instance
    flatzinc: Path
    timed: Run


@dataclass
class Comparison:
    """One instance, solved both ways."""

    files: Instance
    original: Outcome
    tabled: Outcome
    accepted: str

    def is_wrong(self) -> bool:
        return self.accepted == "NO" or self.original.contradicts(self.tabled)


@dataclass
class Problem:
    name: str
    comparisons: list[Comparison]
    """The smallest instance first."""

    def seconds(self) -> tuple[float, float]:
        """The geometric means without and with mddc."""
        original = statistics.geometric_mean(it.original.counted for it in self.comparisons)
        tabled = statistics.geometric_mean(it.tabled.counted for it in self.comparisons)
        return original, tabled

    def is_win(self) -> bool:
        original, tabled = self.seconds()
        return original >= 2 * tabled

    def is_loss(self) -> bool:
        return is_loss(*self.seconds())

    def is_wrong(self) -> bool:
        return any(it.is_wrong() for it in self.comparisons)

    def verdict(self) -> str:
        if self.is_wrong():
            return "WRONG"
        return "win" if self.is_win() else "LOSS" if self.is_loss() else ""


@dataclass
class Tally:
    not_flattened: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)
    compared: list[Problem] = field(default_factory=list)
    pass_seconds: list[float] = field(default_factory=list)
    slow_passes: list[str] = field(default_factory=list)
    """Those that tabled nothing, and took longer than the flattening and than 0.3 s."""


def size(instance: Instance) -> int:
    return instance[-1].stat().st_size


def data_in(folder: Path) -> list[Path]:
    """The smallest file first."""
    data = [path for path in sorted(folder.rglob("*")) if path.suffix in (".dzn", ".json")]
    data = [path for path in data if path.name != "metadata.json"]
    return sorted(data, key=lambda path: path.stat().st_size)


def instances_in(folder: Path, skip: int) -> list[Instance]:
    """For each model of one year's problem, its smallest instance after `skip` others, or else its largest."""
    models = sorted(path for path in folder.rglob("*.mzn") if ".mzc" not in path.name)
    data = data_in(folder)
    if not data:
        return sorted(([model] for model in models), key=size)[:1]
    return [[model, data[min(skip, len(data) - 1)]] for model in models]


def problems(challenge: Path, skip: int) -> dict[str, list[Instance]]:
    """The instances to try for each problem, the smallest first."""
    found = defaultdict(list)
    for folder in sorted(challenge.glob("20*/*/"), reverse=True):
        found[folder.name.lower().replace("_", "-")] += instances_in(folder, skip)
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


def compare(files: Instance, solver: str, limit: float) -> Comparison:
    original = solve(files, solver, limit, auto=False)
    tabled = solve(files, solver, limit, auto=True)
    return Comparison(files, original, tabled, accepts(files, solver, tabled))


def is_chancy(flatzinc: Path) -> bool:
    """Whether its search is free or weighted."""
    goal = flatzinc.read_text(errors="replace").rpartition("\nsolve")[2]
    return "_search" not in goal or bool(WEIGHTED.search(goal))


def next_larger(files: Instance) -> list[Instance]:
    """The next instances of the same model."""
    model = files[0]
    data = data_in(model.parent)
    larger = data[data.index(files[-1]) + 1 :] if files[-1] in data else data
    return [[model, it] for it in larger[: SEVERAL - 1]]


def compare_all(name: str, flat: Flattened, solver: str, limit: float) -> Problem:
    first = compare(flat.files, solver, limit)
    has_finished = first.original.is_finished or first.tabled.is_finished
    others = next_larger(flat.files) if has_finished and is_chancy(flat.flatzinc) else []
    return Problem(name, [first, *(compare(files, solver, limit) for files in others)])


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
    one = compare_all(problem, flat, solver, limit)
    tally.compared.append(one)
    times = [f"{flat.timed.seconds:.2f}", f"{passed.seconds:.2f}"]
    for it in one.comparisons:
        row(problem, it.files[-1].stem, *times, it.original, it.tabled, it.accepted, one.verdict())
        times = ["", ""]


def listed(what: str, names: list[str]) -> None:
    print(f"- {what}: {len(names)}" + (f" ({', '.join(names)})" if names else ""))


def summarise(tally: Tally) -> None:
    compared = tally.compared
    print(f"\n- the same FlatZinc as without mddc: {len(tally.unchanged)}")
    print(f"- changed, and so run with and without: {len(compared)}")
    listed("not flattened", tally.not_flattened)
    listed("judged over several instances", [it.name for it in compared if it.comparisons[1:]])
    listed("twice as fast or newly solved", [it.name for it in compared if it.is_win()])
    listed("more than 15% plus 0.5 s slower", [it.name for it in compared if it.is_loss()])
    smallest = {it.name: it.comparisons[0] for it in compared}.items()
    better = [name for name, it in smallest if it.tabled.beats(it.original)]
    worse = [name for name, it in smallest if it.original.beats(it.tabled)]
    listed("unfinished, better objective", better)
    listed("unfinished, worse objective", worse)
    listed("wrong", [it.name for it in compared if it.is_wrong()])
    unconfirmed = [it.name for it in compared if any(c.accepted == "?" for c in it.comparisons)]
    listed("solution not confirmed in time", unconfirmed)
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
    add("--solvers", default="gecodefull,chuffed")
    add("--only", default="", help="a regular expression for the problems to run")
    add("--skip", type=int, default=0, help="pass over so many of the smallest instances")
    add("--limit", type=float, default=10, help="the seconds for each run")
    add("--plot", type=Path, help="where to write the scatter plot, as SVG")
    args = parser.parse_args()
    build()
    every = problems(args.challenge, args.skip)
    cases = {name: it for name, it in every.items() if re.search(args.only, name)}
    tallies = {solver: measure(cases, solver, args.limit) for solver in args.solvers.split(",")}
    if args.plot:
        points = {
            solver: [it.seconds() for it in tally.compared] for solver, tally in tallies.items()
        }
        title = f"The MiniZinc Challenge, in seconds; an unfinished run stands at {UNFINISHED}"
        args.plot.write_text(plot.scatter(title, "minizinc", "mddc solve --auto", points))
    return int(any(it.is_wrong() for tally in tallies.values() for it in tally.compared))


if __name__ == "__main__":
    sys.exit(main())
