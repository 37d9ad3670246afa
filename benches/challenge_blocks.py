#!/usr/bin/env python3
"""Solve the MiniZinc Challenge with the optimiser and with the solver alone, as in docs/optimiser.md.

Both get the same FlatZinc, of each problem's smallest instance, so flattening is in neither time. A
problem in which the optimiser finds no blocks is compared only if the solver alone finishes it soon.
It exits with 1 if one run has a solution that the other has proved impossible.
"""

import argparse
import re
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from challenge import Instance, listed, problems
from common import MDDC, build, heading, row, run
from course import Course, follow
from outcome import is_loss

FLATTENING_LIMIT = 4
SOON = 3
CORES = 2
GOAL = re.compile(r"\b(min|max)imize (\S+);")


@dataclass
class Problem:
    name: str
    flatzinc: Path
    solver: list[str]
    """Its name and its flags."""
    sense: str
    """`min` or `max`, or nothing if it has no objective."""
    alone: Course = field(default_factory=Course)
    beside: Course = field(default_factory=Course)

    def flags(self) -> list[str]:
        return ["-a"] * bool(self.sense) + self.solver[1:]

    def solve_alone(self, limit: float) -> None:
        command = ["minizinc", self.flatzinc, "--solver", self.solver[0], *self.flags()]
        self.alone = follow(command, limit)

    def solve_beside(self, limit: float) -> None:
        command = [MDDC, "solve", "-v", self.flatzinc, "--solver", self.solver[0], "--", *self.flags()]
        self.beside = follow(command, limit, lambda it: it.has_left and not self.alone.is_finished)

    def is_better(self, one: Course, other: Course) -> bool:
        if one.objective is None or other.objective is None:
            return one.has_solution and not other.has_solution
        return one.objective < other.objective if self.sense == "min" else one.objective > other.objective

    def verdict(self) -> str:
        alone, beside = self.alone, self.beside
        if any(a.is_proved and self.is_better(b, a) for a, b in [(alone, beside), (beside, alone)]):
            return "WRONG"
        if alone.is_finished:
            if not beside.is_finished or is_loss(alone.seconds, beside.seconds):
                return "slower"
            return "faster" if alone.seconds > 2 * beside.seconds else ""
        if beside.is_finished:
            return "newly finished"
        return "better" if self.is_better(beside, alone) else "worse" * self.is_better(alone, beside)


def flatten(name: str, files: Instance, solver: list[str], folder: Path) -> Problem | None:
    flatzinc = folder / f"{name}.fzn"
    flags = ["-c", "--solver", solver[0], "--no-output-ozn", "--fzn", flatzinc]
    if not run("minizinc", *flags, *files, limit=FLATTENING_LIMIT).succeeded:
        return None
    text = flatzinc.read_text(errors="replace")
    goal = GOAL.search(text.rpartition("\nsolve")[2])
    if goal:
        # A solver prints only the output variables.
        shown = f"\nvar int: shown_objective :: output_var = {goal[2]};"
        end = text.find("\nconstraint ")
        flatzinc.write_text(text[:end] + shown + text[end:])
    return Problem(name, flatzinc, solver, sense=goal[1] if goal else "")


def measure(cases: dict[str, Instance], solver: list[str], limit: float, folder: Path) -> bool:
    """Whether nothing was wrong. A solver alone takes one core, so two of those run at once."""
    with ThreadPoolExecutor(CORES) as pool:
        flattened = pool.map(lambda name: flatten(name, cases[name], solver, folder), cases)
        every = [it for it in flattened if it]
        list(pool.map(lambda it: it.solve_alone(SOON), every))
        for problem in every:
            problem.solve_beside(limit)
        compared = [it for it in every if it.beside.blocks or it.alone.is_finished]
        list(pool.map(lambda it: it.alone.is_finished or it.solve_alone(limit), compared))
    heading(solver[0], "blocks", "alone", "with mddc", "bound", "")
    for it in compared:
        row(it.name, "yes" * bool(it.beside.blocks), it.alone, it.beside, it.beside.bound or "", it.verdict())
    print(f"\n- flattened: {len(every)} of {len(cases)}; compared: {len(compared)}")
    listed("with blocks", [it.name for it in compared if it.beside.blocks])
    for verdict in ["newly finished", "better", "faster", "worse", "slower", "WRONG"]:
        listed(verdict, [it.name for it in compared if it.verdict() == verdict])
    return all(it.verdict() != "WRONG" for it in compared)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("challenge", type=Path, help="a copy of MiniZinc/mzn-challenge")
    add("--solvers", default="gecodefull,cp-sat -f", help="each with its flags")
    add("--only", default="", help="a regular expression for the problems to run")
    add("--limit", type=float, default=10, help="the seconds for each run")
    args = parser.parse_args()
    build()
    every = problems(args.challenge, 0).items()
    cases = {name: it[0] for name, it in every if it and re.search(args.only, name)}
    is_right = True
    for solver in args.solvers.split(","):
        with tempfile.TemporaryDirectory() as folder:
            is_right &= measure(cases, solver.split(), args.limit, Path(folder))
    return int(not is_right)


if __name__ == "__main__":
    sys.exit(main())
