#!/usr/bin/env python3
"""Solve Challenge problems alone, with `--race`, and with the fair rival, for a table of docs/race.md.

The rival also has two cores. It is the solver with two threads, or for Chuffed its own search beside
the model's. It exits with 1 if a status or an optimum differs.
"""

import argparse
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from challenge import Instance, problems
from common import GECODE, MDDC, Word, build, heading, row
from outcome import Outcome, is_loss, timed_solve


@dataclass
class Comparison:
    name: str
    original: Outcome
    race: Outcome
    rival: Outcome


def compare(name: str, files: Instance, solver: str, limit: float) -> Comparison | None:
    """`None` if the solver alone does not get to a solution or a proof in the time."""
    words: list[Word] = [*files, "--solver", solver]
    flags = ["-f"] if solver == "cp-sat" else []

    def alone(*more: str) -> Outcome:
        return timed_solve(["minizinc", *words, *flags, *more], files[0], limit)

    original = alone()
    if not original.is_finished and original.solution is None:
        return None
    race = timed_solve([MDDC, "solve", *words, "--race", "--", *flags], files[0], limit)
    if solver != "chuffed":
        return Comparison(name, original, race, alone("-p", "2"))
    with ThreadPoolExecutor() as pool:
        first, second = pool.map(lambda more: alone(*more), [[], ["-f"]])
    is_second_ahead = second.counted < first.counted or second.beats(first)
    return Comparison(name, original, race, second if is_second_ahead else first)


def summarise(solver: str, way: str, pairs: list[tuple[Outcome, Outcome]], limit: float) -> None:
    times = [(min(original.counted, limit), min(other.counted, limit)) for original, other in pairs]
    row(
        solver,
        way,
        len(pairs),
        f"{statistics.geometric_mean(before / after for before, after in times):.2f}",
        sum(before >= 2 * after for before, after in times),
        sum(is_loss(*pair) for pair in times),
        sum(other.beats(original) for original, other in pairs),
        sum(original.beats(other) for original, other in pairs),
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("challenge", type=Path, help="a copy of MiniZinc/mzn-challenge")
    parser.add_argument("--solvers", default=f"{GECODE},chuffed,cp-sat")
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take only every so-manyth problem, by name")
    parser.add_argument("--first", type=int, default=0, help="the problem to start with, from 0")
    args = parser.parse_args()
    build()
    chosen = [it for it in problems(args.challenge, 0).items() if it[1]][args.first :: args.every]
    heading("problem", "solver", "alone s", "`--race` s", "rival s", "")
    results: dict[str, list[Comparison]] = {}
    all_right = True
    for solver in args.solvers.split(","):
        for name, instances in chosen:
            compared = compare(name, instances[0], solver, args.limit)
            if compared is None:
                row(name, solver, "no solution", "", "", "")
                continue
            results.setdefault(solver, []).append(compared)
            is_right = not compared.race.contradicts(compared.original)
            all_right &= is_right
            row(name, solver, compared.original, compared.race, compared.rival, "" if is_right else "WRONG")
    heading("solver", "way", "problems", "mean gain", "twice as fast", "slower", "better objective", "worse objective")
    for solver, some in results.items():
        summarise(solver, "`--race`", [(it.original, it.race) for it in some], args.limit)
        summarise(solver, "rival", [(it.original, it.rival) for it in some], args.limit)
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
