"""The course of one solve: each objective with its time, the bound, and how it ended."""

import os
import re
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from common import Word

FLAGS = ["--output-mode", "dzn", "--output-objective"]
"""They make MiniZinc print each solution's objective."""
OBJECTIVE = re.compile(r"(?:shown)?_objective = (-?\d+);")
BOUND = re.compile(r"(?:after \d+ s|result): .*bound (-?\d+)")
BLOCKS = re.compile(r"optimiser: (\d+) blocks? of")
PROOFS = ["==========", "=====UNSATISFIABLE====="]
GRACE = 2
"""The seconds after which a solver that ignores a signal is killed."""


@dataclass
class Course:
    points: list[tuple[float, int]] = field(default_factory=list)
    has_solution: bool = False
    is_proved: bool = False
    bound: int | None = None
    blocks: int = 0
    """How many the optimiser works on."""
    has_left: bool = False
    """Whether the optimiser has ended without any. Only `mddc -v` tells that."""
    seconds: float = 0
    megabytes: float = 0
    """Of the largest process."""

    @property
    def objective(self) -> int | None:
        return self.points[-1][1] if self.points else None

    @property
    def is_finished(self) -> bool:
        return self.is_proved or (self.has_solution and not self.points)

    def read(self, line: str, now: float) -> None:
        if objective := OBJECTIVE.match(line):
            self.points.append((now, int(objective[1])))
        if bound := BOUND.match(line):
            self.bound = int(bound[1])
        if blocks := BLOCKS.match(line):
            self.blocks = int(blocks[1])
        self.blocks += not self.blocks and "the optimiser has its blocks" in line
        self.has_left |= not self.blocks and "the optimiser has stopped" in line
        self.has_solution |= line == "----------"
        self.is_proved |= line in PROOFS

    def __str__(self) -> str:
        if self.is_finished:
            what = self.objective if self.points else "solved" if self.has_solution else "refuted"
            return f"**{what}** in {self.seconds:.1f} s"
        return "none" if self.objective is None else str(self.objective)


def follow(
    command: Sequence[Word], limit: float, is_enough: Callable[[Course], bool] = lambda _: False
) -> Course:
    """Runs a command for `limit` seconds by the clock. What it prints later does not count."""
    course = Course()
    start = time.perf_counter()
    child = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True
    )
    timers = [
        threading.Timer(limit, stop, [child.pid, signal.SIGINT]),
        threading.Timer(limit + GRACE, kill_session, [child.pid]),
    ]
    for timer in timers:
        timer.start()
    assert child.stdout
    is_stopped = False
    for line in child.stdout:
        now = time.perf_counter() - start
        if now <= limit and not is_stopped:
            course.read(line.decode(errors="replace").strip(), now)
            is_stopped = is_enough(course)
            if is_stopped:
                stop(child.pid, signal.SIGINT)
    _, _, usage = os.wait4(child.pid, 0)
    course.seconds = time.perf_counter() - start
    for timer in timers:
        timer.cancel()
    kill_session(child.pid)
    course.megabytes = usage.ru_maxrss * 1024 / 1e6
    return course


def kill_session(session: int) -> None:
    """MiniZinc may leave a solver behind that ignores its signal."""
    subprocess.run(["pkill", "-KILL", "--session", str(session)], check=False)


def stop(group: int, number: signal.Signals) -> None:
    try:
        os.killpg(group, number)
    except ProcessLookupError:
        pass
