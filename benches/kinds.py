#!/usr/bin/env python3
"""Solve the models of benches/kinds as they are, tabled by hand, with --auto and with --race.

Tabling by hand is annotating the model's predicate `rule`. It prints the tables of docs/race.md: the
times, and how often `mddc suggest` foretells whether that gains. It exits with 1 if a status or an
optimum differs.
"""

import argparse
import csv
import json
import statistics
import sys
from dataclasses import dataclass

from common import MDDC, ROOT, Word, build, heading, row, run
from outcome import Outcome, timed_solve

KINDS = ROOT / "benches/kinds"
LEAST_GAIN = 1.2
"""Tabling by hand counts as a gain from this ratio on."""
WAYS = {
    "by hand": ["--predicate", "rule", "--strict"],
    "`--auto`": ["--auto", "--no-optimiser"],
    "`--race`": ["--race", "--no-optimiser"],
}


@dataclass
class Pair:
    """A model on a solver."""

    outcomes: dict[str, Outcome]
    is_advised: bool
    limit: float

    def gain(self, way: str) -> float:
        original, other = (min(self.outcomes[it].counted, self.limit) for it in ["original", way])
        return original / other

    def is_decided(self) -> bool:
        """Whether the measurement says if tabling by hand gains."""
        return self.outcomes["original"].is_finished or self.outcomes["by hand"].is_finished

    def is_foretold(self) -> bool:
        return self.is_decided() and self.is_advised == (self.gain("by hand") >= LEAST_GAIN)

    def is_wrong(self) -> bool:
        return any(it.contradicts(self.outcomes["original"]) for it in self.outcomes.values())


def measure(case: dict[str, str], limit: float) -> Pair:
    model = KINDS / f"{case['model']}.mzn"
    words: list[Word] = [model, f"-Dn={case['n']}", "--solver", case["solver"]]
    # CP-SAT is seldom run with a model's own search.
    flags = ["-f"] if case["solver"] == "cp-sat" else []
    outcomes = {"original": timed_solve(["minizinc", *words, *flags], model, limit)}
    for way, own in WAYS.items():
        outcomes[way] = timed_solve([MDDC, "solve", *words, *own, "--", *flags], model, limit)
    advice = json.loads(run(MDDC, "suggest", *words, "--predicate", "rule", "--json").output)
    return Pair(outcomes, advice["candidates"][0]["good"], limit)


def summarise(pairs: list[Pair]) -> None:
    gaining = [pair for pair in pairs if pair.gain("by hand") >= LEAST_GAIN]
    heading("geometric mean of the gains", *WAYS)
    for name, some in [(f"all {len(pairs)}", pairs), (f"the {len(gaining)} that gain by hand", gaining)]:
        row(name, *(f"{statistics.geometric_mean([it.gain(way) for it in some] or [1]):.2f}" for way in WAYS))
    right = sum(pair.is_foretold() for pair in pairs)
    open_pairs = sum(not pair.is_decided() for pair in pairs)
    print(f"\nThe advice is right on {right} of {len(pairs)} pairs. {open_pairs} finish neither way, and count as wrong.")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, help="the seconds that an unfinished run counts for")
    parser.add_argument("--solvers", help="only these, with commas between them")
    args = parser.parse_args()
    with (KINDS / "cases.tsv").open() as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    build()
    heading("model", "n", "solver", "original s", *(f"{way} s" for way in WAYS), "advice", "")
    pairs = []
    for case in cases:
        if args.solvers and case["solver"] not in args.solvers.split(","):
            continue
        pair = measure(case, args.limit)
        pairs.append(pair)
        remark = "WRONG" if pair.is_wrong() else "" if pair.is_foretold() else "misjudged"
        row(*case.values(), *pair.outcomes.values(), "good" if pair.is_advised else "poor", remark)
    summarise(pairs)
    return 1 if any(pair.is_wrong() for pair in pairs) else 0


if __name__ == "__main__":
    sys.exit(main())
