"""Solving one instance with or without mddc, and judging what came of it."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from common import MDDC, Word, run

UNFINISHED = 30
"""The seconds that a run counts for if it does not finish."""
SHORT_RUN = 2
"""A run of fewer seconds is made three times, and the median counts."""
OBJECTIVE = re.compile(r"^_objective = (.*);$", re.MULTILINE)
SEPARATOR = "----------\n"
UNSATISFIABLE = "=====UNSATISFIABLE====="


@dataclass
class Outcome:
    seconds: float
    is_finished: bool
    solution: str | None
    """The last one, as data."""
    objective: float | None
    minimises: bool

    @property
    def counted(self) -> float:
        return self.seconds if self.is_finished else UNFINISHED

    def __str__(self) -> str:
        if self.is_finished:
            return f"{self.seconds:.2f}"
        return "unfinished" + ("" if self.objective is None else f" at {self.objective:.12g}")

    def is_better(self, other: "Outcome") -> bool:
        if self.solution is None or other.solution is None:
            return self.solution is not None
        if self.objective is None or other.objective is None or self.objective == other.objective:
            return False
        return (self.objective < other.objective) == self.minimises

    def beats(self, other: "Outcome") -> bool:
        """Whether both ran out of time, and this one got further."""
        return not self.is_finished and not other.is_finished and self.is_better(other)

    def contradicts(self, other: "Outcome") -> bool:
        """Whether one has a solution that the other has proved impossible."""
        return any(a.is_finished and b.is_better(a) for a, b in [(self, other), (other, self)])


def is_loss(original: float, tabled: float) -> bool:
    return tabled > 1.15 * original + 0.5


def timed_solve(command: list[Word], model: Word, limit: float) -> Outcome:
    """`command` takes MiniZinc's flags at its end."""
    flags = ["--time-limit", str(int(limit * 1000)), "--output-mode", "dzn", "--output-objective"]
    timed = run(*command, *flags, limit=limit + 10)
    *solutions, status = timed.output.split(SEPARATOR)
    solution = solutions[-1] if solutions else None
    objective = OBJECTIVE.search(solution or "")
    is_proved = "==========" in status or UNSATISFIABLE in status
    text = re.sub(r"%.*", "", Path(model).read_text(errors="replace"))
    return Outcome(
        seconds=timed.seconds,
        is_finished=is_proved or (solution is not None and objective is None),
        solution=solution,
        objective=float(objective[1]) if objective else None,
        minimises=not re.search(r"\bmaximize\b", text),
    )


def steady(command: list[Word], model: Word, limit: float = UNFINISHED) -> Outcome:
    outcomes = [timed_solve(command, model, limit)]
    if outcomes[0].seconds < SHORT_RUN:
        outcomes += [timed_solve(command, model, limit) for _ in range(2)]
    return sorted(outcomes, key=lambda outcome: outcome.counted)[len(outcomes) // 2]


def solve(files: list[Word], solver: str, limit: float, auto: bool) -> Outcome:
    """The model comes first among `files`."""
    words = [*files, "--solver", solver]
    command = [MDDC, "solve", *words, "--auto", "--no-optimiser", "--"] if auto else ["minizinc", *words]
    return timed_solve(command, files[0], limit)


def accepts(files: list[Word], solver: str, outcome: Outcome) -> str:
    """Whether the original model has the solution of `outcome`: yes, NO, ? or nothing to ask.

    The values go in as data, and if that fails as constraints. MiniZinc 2.6.4 fails on each
    way for some models: it finds an equation of two arrays of sets unsatisfiable, for example.
    """
    if outcome.solution is None:
        return ""
    data = OBJECTIVE.sub("", outcome.solution)
    constraints = re.sub(r"^(?=\S+ = )", "constraint ", data, flags=re.MULTILINE)
    verdicts = []
    for name, text in [("solution.dzn", data), ("solution.mzn", constraints)]:
        with tempfile.TemporaryDirectory() as folder:
            fixing = Path(folder) / name
            fixing.write_text(text)
            fixed = solve([*files, fixing], solver, UNFINISHED, auto=False)
        verdicts.append(verdict(outcome, fixed))
        if verdicts[-1] == "yes":
            return "yes"
    return "NO" if "NO" in verdicts else "?"


def verdict(claimed: Outcome, fixed: Outcome) -> str:
    """`fixed` is that of the original model, with the values of `claimed`."""
    if fixed.solution is not None:
        return "NO" if fixed.is_finished and claimed.is_better(fixed) else "yes"
    return "NO" if fixed.is_finished else "?"
