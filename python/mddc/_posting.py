"""A diagram as constraints of OR-Tools' CP-SAT or of CPMpy.

Both get a variable for the node on each level, and for each level a table of its arcs. The tuple
determines these variables, so the number of solutions stays as it is.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, Protocol

from ._errors import InputError
from ._results import Level

# A level whose branches are on average longer than this gets a variable for the range of its value.
LONGEST_BRANCH = 16


class Target(Protocol):
    """What a modelling package has to do."""

    def variable(self, greatest: int) -> Any:
        """Make a variable from 0 to `greatest`."""

    def table(self, variables: list[Any], rows: list[list[int]]) -> None:
        """Require `variables` to be one of `rows`."""

    def between(self, choice: Any, lows: list[int], variable: Any, highs: list[int]) -> None:
        """Require `lows[choice] <= variable <= highs[choice]`."""

    def fail(self) -> None:
        """Allow no solution."""


class CpSat:
    """Adds to a `CpModel`."""

    def __init__(self, model: Any) -> None:
        self._model = model

    def variable(self, greatest: int) -> Any:
        return self._model.new_int_var(0, greatest, "")

    def table(self, variables: list[Any], rows: list[list[int]]) -> None:
        self._model.add_allowed_assignments(variables, rows)

    def between(self, choice: Any, lows: list[int], variable: Any, highs: list[int]) -> None:
        low, high = (self._model.new_int_var(min(it), max(it), "") for it in (lows, highs))
        self._model.add_element(choice, lows, low)
        self._model.add_element(choice, highs, high)
        self._model.add(low <= variable)
        self._model.add(variable <= high)

    def fail(self) -> None:
        self._model.add_bool_or([])


class Cpmpy:
    """Collects constraints of CPMpy."""

    def __init__(self) -> None:
        import cpmpy

        self._cp: Any = cpmpy
        self.constraints: list[Any] = []

    def variable(self, greatest: int) -> Any:
        return self._cp.intvar(0, greatest)

    def table(self, variables: list[Any], rows: list[list[int]]) -> None:
        cp = self._cp
        variables = [cp.intvar(int(it), int(it)) if isinstance(it, int) else it for it in variables]
        self.constraints.append(cp.Table(variables, rows))

    def between(self, choice: Any, lows: list[int], variable: Any, highs: list[int]) -> None:
        self.constraints.append(self._cp.Element(lows, choice) <= variable)
        self.constraints.append(self._cp.Element(highs, choice) >= variable)

    def fail(self) -> None:
        self.constraints.append(self._cp.BoolVal(False))


def by_name(columns: Sequence[str], variables: Iterable[Any] | Mapping[str, Any]) -> dict[str, Any]:
    """Return the variable of each column. An array of several dimensions is taken row by row."""
    if len(set(columns)) < len(columns):
        raise InputError("two columns have one name; rename one")
    if isinstance(variables, Mapping):
        missing = [name for name in columns if name not in variables]
        if missing:
            raise InputError(f"column `{missing[0]}` has no variable; add one, or project it away")
        return dict(variables)
    listed = list(getattr(variables, "flat", variables))
    if len(listed) != len(columns):
        raise InputError(
            f"there are {len(listed)} variables for {len(columns)} columns; give one for each"
        )
    return dict(zip(columns, listed, strict=True))


def post(levels: Sequence[Level], variables: Mapping[str, Any], target: Target) -> None:
    """Require the variables to take a path through a diagram that has one."""
    widths = [len(level.nodes) for level in levels]
    nodes = [target.variable(width - 1) for width in [*widths, 1]]
    for level, (node, below) in zip(levels, pairwise(nodes), strict=True):
        variable = variables[level.column]
        branches = [(at, *branch) for at, own in enumerate(level.nodes) for branch in own]
        if sum(high - low + 1 for _, low, high, _ in branches) > LONGEST_BRANCH * len(branches):
            variable, branches = _by_ranges(variable, branches, target)
        arcs = [[at, it, to] for at, low, high, to in branches for it in range(low, high + 1)]
        target.table([node, variable, below], arcs)


def _by_ranges(
    variable: Any, branches: list[tuple[int, int, int, int]], target: Target
) -> tuple[Any, list[tuple[int, int, int, int]]]:
    """Cut the values wherever a branch ends, and return the branches over the pieces' numbers."""
    cuts = sorted({end for _, low, high, _ in branches for end in (low, high + 1)})
    piece = target.variable(len(cuts) - 2)
    target.between(piece, cuts[:-1], variable, [cut - 1 for cut in cuts[1:]])
    return piece, [
        (at, bisect_left(cuts, low), bisect_left(cuts, high + 1) - 1, to)
        for at, low, high, to in branches
    ]
