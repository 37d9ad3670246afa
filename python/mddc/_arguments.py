"""Conditions, weights and costs as Python has them, in the terms of the native module."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from . import _native
from ._columns import LARGEST, Column, Number, exact, native
from ._errors import InputError

Weights: TypeAlias = Literal[True] | str | Mapping[str, Mapping[Any, Number]]
Costs: TypeAlias = str | Sequence[Number] | Mapping[str, Number | Mapping[Any, Number]]
Listed: TypeAlias = list[tuple[int, int | None, Fraction]]


def is_collection(values: object) -> bool:
    """Tell several values from one."""
    return isinstance(native(values), Iterable) and not isinstance(values, str)


def setting(column: str, values: object) -> str:
    """Return `COLUMN=VALUES` for `--values` or `--rename`."""
    if isinstance(values, range) and values.step == 1:
        words = [f"{values.start}..{values.stop - 1}"]
    else:
        listed = values if isinstance(values, Iterable) and is_collection(values) else [values]
        words = [str(it).lower() if isinstance(it, bool) else str(it) for it in map(native, listed)]
    if any('"' in word for word in [column, *words]):
        raise InputError(f"a name for {column!r} has a double quote, which is not possible here")
    return f'"{column}"=' + ",".join(f'"{word}"' for word in words)


class Reader:
    """Reads the arguments that name a diagram's columns."""

    def __init__(self, diagram: _native.Diagram, columns: Sequence[Column]) -> None:
        self._diagram = diagram
        self._columns = columns

    def positions(self, patterns: Iterable[str | Iterable[str]]) -> list[int]:
        """Return the columns that some names, arrays or slices stand for."""
        flat = (it for item in patterns for it in ([item] if isinstance(item, str) else item))
        return [position for pattern in flat for position in self._diagram.matching(pattern)]

    def conditions(self, wanted: Mapping[str, object]) -> list[tuple[int, list[tuple[int, int]]]]:
        """Return the ranges of numbers that each column may have."""
        return [
            (position, self._ranges(self._columns[position], values))
            for pattern, values in wanted.items()
            for position in self.positions([pattern])
        ]

    def _ranges(self, column: Column, values: Any) -> list[tuple[int, int]]:
        is_plain = not column.decimals and not column.arbitrary
        if isinstance(values, range) and values.step == 1 and is_plain:
            ends = (max(values.start, -LARGEST), min(values.stop - 1, LARGEST))
            return [ends] if ends[0] <= ends[1] else []
        listed = values if is_collection(values) else [values]
        return [(number, number) for value in listed for number in self._numbers(column, value)]

    def _numbers(self, column: Column, value: object) -> list[int]:
        number = column.number(value)
        if number is not None:
            return [number]
        # A name that no column has is a slip of the pen. Any other value just does not occur.
        if isinstance(value, str) and all(it.number(value) is None for it in self._columns):
            raise column.unknown(value)
        return []

    def weights(self, weights: Weights) -> str | Listed:
        """Return weights that multiply."""
        if weights is True or isinstance(weights, str):
            return [] if weights is True else weights
        if not isinstance(weights, Mapping) or not all(map(_has_items, weights.values())):
            raise InputError("give weights for values, as in {'shift': {'Night': 0.5}}, or True")
        return self._listed(weights)

    def costs(self, costs: Costs) -> str | Listed:
        """Return weights that add up."""
        if isinstance(costs, str):
            return costs
        if isinstance(costs, Mapping):
            return self._listed(costs)
        if len(costs) != len(self._columns):
            raise InputError(f"give one factor for each column, which makes {len(self._columns)}")
        factors = enumerate(map(exact, costs))
        return [self._factor(position, factor) for position, factor in factors if factor]

    def _listed(self, weights: Mapping[str, Any]) -> Listed:
        listed: Listed = []
        for pattern, stated in weights.items():
            for position in self.positions([pattern]):
                if not _has_items(stated):
                    listed.append(self._factor(position, exact(stated)))
                    continue
                for value, weight in stated.items():
                    found = self._numbers(self._columns[position], value)
                    listed.extend((position, number, exact(weight)) for number in found)
        return listed

    def _factor(self, position: int, factor: Fraction) -> tuple[int, None, Fraction]:
        column = self._columns[position]
        if column.arbitrary:
            raise InputError(
                f"column `{column.name}` has names whose numbers mean nothing; give each its cost"
            )
        return position, None, factor / 10**column.decimals


def _has_items(weights: object) -> bool:
    """Tell a mapping or a series of pandas from a number."""
    return hasattr(weights, "items")
