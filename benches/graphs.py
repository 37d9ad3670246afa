#!/usr/bin/env python3
"""Count paths, tours and connected subgraphs of a grid with `mddc count` and with Graphillion.

It needs `pip install graphillion`. It prints a table of docs/performance.md, and exits with 1 if two
counts differ. Each time is that of a whole process, less that of the same process on a 2 by 2 grid.
"""

import argparse
import importlib.util
import sys

from common import MDDC, ROOT, Run, build, heading, median, row

MODEL = ROOT / "benches/models/subgraphs.mzn"
GRAPHILLION = """
import sys
from graphillion import GraphSet
n = int(sys.argv[1])
edges = [(v, v + k) for v in range(n * n) for k in (1, n) if v + k < n * n and (k == n or (v + 1) % n)]
GraphSet.set_universe(edges, traversal="bfs")
print({}.len())
"""
"""Of its orders of the edges, `bfs` is the fastest on these."""
KINDS = {
    "paths": ("GraphSet.paths(0, n * n - 1)", [8, 9, 10, 11]),
    "tours": ("GraphSet.cycles(is_hamilton=True)", [8, 10]),
    "connected": ("GraphSet.connected_components(list(range(n * n)))", [8, 9, 10, 11]),
}


def both(kind: str, side: int) -> tuple[Run, Run]:
    ours = median(MDDC, "count", MODEL, "-D", f'n={side}; kind="{kind}"')
    theirs = median(sys.executable, "-c", GRAPHILLION.format(KINDS[kind][0]), str(side))
    return ours, theirs


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    if importlib.util.find_spec("graphillion") is None:
        sys.exit("this needs Graphillion; run `pip install graphillion`")
    build()
    heading("subgraphs", "side", "mddc s", "MB", "Graphillion s", "MB", "")
    all_right = True
    for kind, (_, sides) in KINDS.items():
        starts = both(kind, 2)
        for side in sides:
            runs = both(kind, side)
            is_right = runs[0].succeeded and runs[0].output == runs[1].output
            all_right &= is_right
            figures = [(f"{it.seconds - start.seconds:.2f}", f"{it.megabytes:.0f}") for it, start in zip(runs, starts)]
            row(kind, side, *figures[0], *figures[1], "" if is_right else "WRONG")
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
