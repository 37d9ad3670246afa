"""What the benchmark scripts share: running a command with a limit, and finding the models."""

import os
import re
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MDDC = Path(os.environ.get("MDDC", ROOT / "target/release/mddc"))
"""The binary to measure. Unless the environment names one, it is built first."""
GECODE = "gecodefull"
PAPER = {"black-hole": "1", "block-party": "412", "jp-encoding": "data100", "handball": "1"}
"""An instance of each of the paper's models."""
ANNOTATION = re.compile(r"::\s*presolve\(\s*autotable\s*(\(\s*\w+\s*\))?\s*\)")
SOLVER_FOLDERS = [f"{ROOT}/tools/solvers", os.environ.get("MZN_SOLVER_PATH", "")]
os.environ["MZN_SOLVER_PATH"] = ":".join(filter(None, SOLVER_FOLDERS))

Word = str | Path


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    """Of all its threads and children."""
    megabytes: float
    """The peak resident memory of the command, or of its largest child."""
    succeeded: bool
    output: str


def build() -> None:
    subprocess.run([ROOT / "tools/full-gecode"], check=True)
    if "MDDC" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)


def run(*command: Word, limit: float = 600, keep_output: bool = True) -> Run:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        sink = output if keep_output else subprocess.DEVNULL
        child = subprocess.Popen(command, stdout=sink, stderr=subprocess.DEVNULL, process_group=0)
        timer = threading.Timer(limit, os.killpg, [child.pid, signal.SIGTERM])
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        output.seek(0)
        return Run(
            seconds=seconds,
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            megabytes=usage.ru_maxrss * 1024 / 1e6,
            succeeded=status == 0,
            output=output.read().decode(errors="replace"),
        )


def median(*command: Word, times: int = 3) -> Run:
    return sorted((run(*command) for _ in range(times)), key=lambda one: one.seconds)[times // 2]


def without_annotations(model: Path, folder: Path) -> Path:
    plain = folder / "plain.mzn"
    plain.write_text(ANNOTATION.sub("", model.read_text()))
    return plain


def paper_instance(paper: Path, problem: str, data: str) -> tuple[Path, Path]:
    """A model and a data file in a copy of Dekker1/MiniZinc-Auto-Tabling-Models."""
    if problem == "handball":
        return paper / "handball/handball7.mzn", paper / f"handball/instances7/{data}.dzn"
    return paper / problem / f"{problem}.mzn", paper / problem / f"instances/{data}.dzn"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    print("|" + "---|" * len(cells))


def best_flags(solver: str) -> list[str]:
    """A solver that learns is at its best with a search of its own."""
    return [] if "gecode" in solver else ["-f"]
