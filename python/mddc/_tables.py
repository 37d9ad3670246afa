"""Relations from rows, arrays and frames."""

from __future__ import annotations

import json
from array import array
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain
from typing import TYPE_CHECKING, Any

from . import _native
from ._columns import LARGEST, exact, native
from ._errors import InputError
from ._options import Options
from ._relation import Relation

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

MOST_DECIMALS = 18


def from_rows(
    rows: Iterable[Iterable[object]],
    columns: Sequence[str] | None = None,
    *,
    name: str = "rows",
    **options: Unpack[Options],
) -> Relation:
    """Return the relation of some tuples, which may come in any order and with repeats.

    Args:
        rows: Their values are integers, Booleans, strings, floats, decimals or `None`. A string
            is a name as it stands, also `*`. The names of a column are numbered alphabetically.
        columns: The columns' names. The default is "x1", "x2" and so on.
        name: The relation's name.
        **options: See `Options`.
    """
    listed = [tuple(row) for row in rows]
    names = _names(columns, len(listed[0]) if listed else 0)
    for index, row in enumerate(listed):
        if len(row) != len(names):
            raise InputError(f"row {index} has {len(row)} values for {len(names)} columns")
    by_column = [[row[position] for row in listed] for position in range(len(names))]
    return _relation(name, list(map(_encode, names, by_column)), options)


def from_numpy(
    rows: ArrayLike,
    columns: Sequence[str] | None = None,
    *,
    name: str = "array",
    **options: Unpack[Options],
) -> Relation:
    """Return the relation whose tuples are the rows of a two-dimensional array, as `from_rows`."""
    import numpy as np

    cells = np.asarray(rows)
    if cells.ndim != 2:
        raise InputError(f"the array has {cells.ndim} dimensions; give it a row for each tuple")
    names = _names(columns, cells.shape[1])
    if len(names) != cells.shape[1]:
        raise InputError(f"the array has {cells.shape[1]} columns, and {len(names)} are named")
    if cells.dtype.kind not in "iu" or not np.can_cast(cells.dtype, np.int64):
        return _relation(name, list(map(_encode, names, map(list, cells.T))), options)
    described = [{"name": column} for column in names]
    return _of_cells(name, described, cells.astype(np.int64).tobytes(), options)


def from_pandas(
    frame: pd.DataFrame, *, name: str = "frame", **options: Unpack[Options]
) -> Relation:
    """Return the relation of a frame's rows, without its index, as `from_rows`.

    The categories of an ordered column of strings are numbered from 1, as an enum's members are.
    A missing value is `None`.
    """
    encoded = []
    for label, series in frame.items():
        order = list(series.cat.categories) if getattr(series.dtype, "ordered", False) else []
        values = list(series.to_numpy()) if series.dtype == "float32" else series.tolist()
        encoded.append(_encode(str(label), values, order))
    return _relation(name, encoded, options)


def _names(columns: Sequence[str] | None, count: int) -> list[str]:
    return [f"x{at + 1}" for at in range(count)] if columns is None else list(map(str, columns))


def _relation(
    name: str, encoded: list[tuple[dict[str, Any], list[int]]], options: Options
) -> Relation:
    rows = zip(*(numbers for _, numbers in encoded), strict=True)
    cells = array("q", chain.from_iterable(rows)).tobytes()
    return _of_cells(name, [described for described, _ in encoded], cells, options)


def _of_cells(name: str, columns: list[dict[str, Any]], cells: bytes, options: Options) -> Relation:
    settings = _native.Settings(dict(options))
    return Relation(_native.from_cells(name, json.dumps(columns), cells, settings), options)


def _encode(
    name: str, values: list[Any], order: Sequence[object] = ()
) -> tuple[dict[str, Any], list[int]]:
    """Return a column as a saved relation describes it, and the number of each of its values."""
    if not set(map(type, values)) <= {int, bool, str}:
        values = list(map(native, values))
    kinds = set(map(type, values)) - {type(None)}
    if not kinds <= {int, bool, str, float, Decimal}:
        strange = next(kind for kind in kinds if kind not in (int, bool, str, float, Decimal))
        raise InputError(f"column `{name}` has a {strange.__name__}; make it a number or a string")
    distinct = set(values)
    numbers, decimals = _scale(name, [it for it in distinct if not isinstance(it, str | None)])
    labels = {0: "false", 1: "true"} if kinds == {bool} else {}
    if not numbers and all(isinstance(member, str) for member in order):
        labels = {number: str(member) for number, member in enumerate(order, 1)}
        numbers = {member: number for number, member in labels.items()}

    unnumbered: list[str | None] = [*sorted(it for it in distinct - set(numbers) if it is not None)]
    unnumbered += [None] if None in distinct else []
    first = 1 + max([0, *numbers.values(), *labels])
    for number, value in enumerate(unnumbered, first):
        numbers[value] = number
        labels[number] = "<>" if value is None else value
    arbitrary = [[first, first + len(unnumbered) - 1]] if unnumbered else []
    described = {"name": name, "labels": labels, "decimals": decimals, "arbitrary": arbitrary}
    return described, [numbers[value] for value in values]


def _scale(name: str, quantities: list[Any]) -> tuple[dict[Any, int], int]:
    """Return each quantity as an integer, and the decimals that this takes."""
    fractions = {it: it if isinstance(it, int) else exact(it) for it in quantities}
    denominators = {fraction.denominator for fraction in fractions.values()}
    for decimals in range(MOST_DECIMALS + 1):
        if all(10**decimals % denominator == 0 for denominator in denominators):
            scaled = {value: int(fraction * 10**decimals) for value, fraction in fractions.items()}
            if all(abs(number) <= LARGEST for number in scaled.values()):
                return scaled, decimals
            break
    raise InputError(f"column `{name}` has more than 62 bits with all its decimals; round it")
