#!/usr/bin/env python3
"""Count the models of some CNFs with `mddc count` and with the exact counter Ganak.

It needs `pip install pyganak`. It prints a table of docs/performance.md, and exits with 1 if the
two counts of a formula differ. Each time is that of a whole process.
"""

import argparse
import importlib.util
import random
import re
import sys
import tempfile
from pathlib import Path

from common import MDDC, Run, build, heading, median, row

Clause = list[int]

GANAK = """
import sys, pyganak
counter = pyganak.Counter()
lines = [line for line in open(sys.argv[1]) if line.strip() and line[0] != "c"]
counter.new_vars(int(lines[0].split()[2]))
counter.add_clauses([[int(word) for word in line.split()[:-1]] for line in lines[1:]])
print(counter.count())
"""


def not_both(a: int, b: int) -> Clause:
    """The clause of an independent set for the edge between two nodes, counted from 0."""
    return [-a - 1, -b - 1]


def grid(side: int) -> list[Clause]:
    across = [not_both(node, node + 1) for node in range(side * side) if (node + 1) % side]
    return across + [not_both(node, node + side) for node in range(side * (side - 1))]


def binary_tree(nodes: int) -> list[Clause]:
    return [not_both(node, (node - 1) // 2) for node in range(1, nodes)]


def cubic(nodes: int, seed: int) -> list[Clause]:
    """Pairs three ends of each node at random, until that gives no loop and no double edge."""
    draws = random.Random(seed)
    ends = list(range(nodes)) * 3
    while True:
        draws.shuffle(ends)
        edges = {(min(a, b), max(a, b)) for a, b in zip(ends[::2], ends[1::2]) if a != b}
        if len(edges) == len(ends) // 2:
            return [not_both(a, b) for a, b in sorted(edges)]


def random_3_cnf(variables: int, clauses: int) -> list[Clause]:
    draws = random.Random(1)
    triples = [draws.sample(range(1, variables + 1), 3) for _ in range(clauses)]
    return [[draws.choice([-1, 1]) * variable for variable in triple] for triple in triples]


FORMULAS = {
    "independent sets, 16 by 16 grid": grid(16),
    "independent sets, binary tree of 511 nodes": binary_tree(511),
    "independent sets, random cubic graph of 100 nodes, seed 1": cubic(100, 1),
    "independent sets, random cubic graph of 100 nodes, seed 2": cubic(100, 2),
    "independent sets, random cubic graph of 100 nodes, seed 3": cubic(100, 3),
    "random 3-CNF, 50 variables, 100 clauses": random_3_cnf(50, 100),
}


def dimacs(clauses: list[Clause]) -> str:
    variables = max(abs(literal) for clause in clauses for literal in clause)
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines]) + "\n"


def cells(timed: Run) -> list[str]:
    return [f"{timed.seconds:.2f}" if timed.succeeded else "failed", f"{timed.megabytes:.0f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="DIMACS files to count besides")
    parser.add_argument("--only", default="", help="a regular expression for the formulas to run")
    parser.add_argument("--times", type=int, default=3, help="how often to run each counter")
    args = parser.parse_args()
    if not importlib.util.find_spec("pyganak"):
        sys.exit("this benchmark needs Ganak; install it with `pip install pyganak`")
    build()
    heading("formula", "mddc s", "MB", "Ganak s", "MB", "same count")
    texts = {name: dimacs(clauses) for name, clauses in FORMULAS.items()}
    texts |= {file.stem: file.read_text() for file in args.files}
    all_same = True
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "formula.cnf"
        for name in filter(re.compile(args.only).search, texts):
            file.write_text(texts[name])
            ours = median(MDDC, "count", file, times=args.times)
            theirs = median(sys.executable, "-c", GANAK, file, times=args.times)
            is_same = ours.succeeded and ours.output.split()[-1:] == theirs.output.split()[-1:]
            all_same &= is_same
            row(name, *cells(ours), *cells(theirs), "yes" if is_same else "NO")
    return 0 if all_same else 1


if __name__ == "__main__":
    sys.exit(main())
