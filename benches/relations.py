#!/usr/bin/env python3
"""Time `mddc count` on a large table and `mddc combine` on large relations.

It prints a table of docs/performance.md, and exits with 1 if plain sets give another count.
"""

import argparse
import json
import random
import sys
import tempfile
from pathlib import Path

from common import MDDC, Run, build, heading, median, row, run

Rows = set[tuple[int, ...]]


def random_rows(count: int, columns: int, values: int, seed: int) -> Rows:
    draws = random.Random(seed)
    return {tuple(draws.choices(range(values), k=columns)) for _ in range(count)}


def write_table(path: Path, rows: Rows) -> Path:
    header = ",".join(f"c{column}" for column in range(len(next(iter(rows)))))
    lines = [",".join(map(str, values)) for values in rows]
    path.write_text("\n".join([header, *lines, ""]))
    return path


def show(task: str, timed: Run, relation: Path, expected: int) -> bool:
    """Prints a row, and says whether `relation` has the expected number of tuples."""
    figures = json.loads(run(MDDC, "inspect", relation, "--json").output)["relations"][0]
    is_right = timed.succeeded and int(figures["tuples"]) == expected
    sizes = [f"{int(figures['tuples']):,}", f"{figures['nodes']:,}"]
    row(task, *sizes, f"{timed.seconds:.2f}", f"{timed.megabytes:.0f}", "" if is_right else "WRONG")
    return is_right


def load(folder: Path) -> bool:
    rows = random_rows(1_000_000, columns=8, values=50, seed=1)
    table = write_table(folder / "large.csv", rows)
    return show("count a CSV file of 8 columns", median(MDDC, "count", table), table, len(rows))


def combine(folder: Path) -> bool:
    shared = random_rows(25_000, columns=12, values=10, seed=2)
    first = shared | random_rows(25_000, columns=12, values=10, seed=3)
    second = shared | random_rows(25_000, columns=12, values=10, seed=4)
    saved = [folder / "first.json", folder / "second.json"]
    for rows, path in zip([first, second], saved):
        run(MDDC, "inspect", write_table(folder / "table.csv", rows), "--save", path)
    counted = median(MDDC, "count", saved[0])
    all_right = show("count a saved relation", counted, saved[0], len(first))
    result = folder / "result.json"
    for name, rows in [("and", first & second), ("or", first | second), ("minus", first - second)]:
        timed = median(MDDC, "combine", name, *saved, "-o", result)
        all_right &= show(f"`combine {name}` on two of those", timed, result, len(rows))
    return all_right


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    build()
    heading("task", "tuples", "nodes", "s", "MB", "")
    with tempfile.TemporaryDirectory() as folder:
        results = [combine(Path(folder)), load(Path(folder))]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
