"""Times 10,000 samples and all marginals of saved relations that have a million nodes.

Usage: large_relation.py [MDDC]. The time is the least CPU time of three runs of one command, which
reads the file, answers both questions, and writes JSON.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile

# The columns, the nodes on a level, and the values of a column.
SHAPES = [(100, 11_600, 3), (1000, 1020, 2)]
QUESTIONS = ["--sample", "10000", "--marginals", "--json"]
WEIGHTS = ["--weights", "x:0=0.3,x:1=0.7"]


def relation(columns, widest, values):
    """Return a saved relation whose arcs lead to random nodes, so that few of those merge."""
    dice = random.Random(1)
    levels, width = [], 1
    for later in range(columns - 1, 0, -1):
        below = min(widest, width * values, values**later)
        targets = [arc % below for arc in range(width * values)]
        dice.shuffle(targets)
        levels.append([[[it, it, targets.pop()] for it in range(values)] for _ in range(width)])
        width = below
    levels.append([[[node, node, 0]] for node in range(width)])
    return {
        "format": "mddc-relation",
        "version": 1,
        "name": "random",
        "columns": [{"name": f"x[{column}]"} for column in range(columns)],
        "mdd": {"order": list(range(columns)), "empty": False, "levels": levels},
    }


def seconds(command):
    """Return the CPU time of one run."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(mddc="target/release/mddc"):
    """Print a line for each shape."""
    print("columns\tnodes\tuniform\tweighted")
    for shape in SHAPES:
        with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
            print(json.dumps(relation(*shape), separators=(",", ":")), file=file, flush=True)
            inspect = [mddc, "inspect", file.name]
            figures = json.loads(subprocess.check_output([*inspect, "--json"]))["relations"][0]
            commands = [inspect + QUESTIONS, inspect + QUESTIONS + WEIGHTS]
            times = [f"{min(map(seconds, [command] * 3)):.2f} s" for command in commands]
            print(figures["arity"], figures["nodes"], *times, sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
