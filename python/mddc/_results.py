"""What the questions to a relation return, and how NumPy and pandas get it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ._columns import Column, Row

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray

Amount = TypeVar("Amount")


class Best(NamedTuple):
    """One of the best tuples, with its exact total: an `int` if it is whole."""

    row: Row
    total: int | Fraction


class Level(NamedTuple):
    """The nodes that decide one column.

    A node is a list of branches `(low, high, next)`: the numbers from `low` to `high` lead to the
    node `next` of the level below. On the last level, `next` is 0.
    """

    column: str
    nodes: list[list[tuple[int, int, int]]]


class Rows(list[Row]):
    """A list of tuples that knows its columns."""

    def __init__(self, rows: Iterable[Row], columns: Sequence[Column]) -> None:
        super().__init__(rows)
        self._columns = columns

    def to_numpy(self) -> NDArray[np.int64]:
        """Return the numbers that the diagram has for the values, with a row for each tuple."""
        import numpy as np

        array = np.empty((len(self), len(self._columns)), dtype=np.int64)
        for position, column in enumerate(self._columns):
            values = [row[position] for row in self]
            numbers = {value: column.known_number(value) for value in set(values)}
            array[:, position] = [numbers[value] for value in values]
        return array

    def to_pandas(self) -> pd.DataFrame:
        """Return a frame, as `Relation.to_pandas` does."""
        return frame(self._columns, self.to_numpy())


class Marginals(dict[str, dict[Any, Amount]]):
    """For each column's name, an amount for each value.

    Over 1000 numbers in a row that have the same amount share one key, the pair of the first and
    the last. The amount is that of each of them.
    """

    def to_pandas(self) -> pd.DataFrame:
        """Return a frame of floats, with a row for each column and a column for each value."""
        import pandas as pd

        values = list(dict.fromkeys(value for amounts in self.values() for value in amounts))
        rows = [[amounts.get(value, 0) for value in values] for amounts in self.values()]
        header = pd.Index(values, tupleize_cols=False)
        return pd.DataFrame(rows, index=list(self), columns=header, dtype=object).astype(float)


def frame(columns: Sequence[Column], numbers: NDArray[np.int64]) -> pd.DataFrame:
    """Return the values that an array of a diagram's numbers stands for."""
    import pandas as pd

    series = {at: _series(column, numbers[:, at]) for at, column in enumerate(columns)}
    table = pd.DataFrame(series, index=pd.RangeIndex(len(numbers)))
    return table.set_axis([column.name for column in columns], axis="columns")


def _series(column: Column, numbers: NDArray[np.int64]) -> Any:
    import numpy as np
    import pandas as pd

    if not column.named:
        return numbers / 10**column.decimals if column.decimals else numbers
    distinct, indices = np.unique(numbers, return_inverse=True)
    values = [column.value(number) for number in distinct.tolist()]
    cells = np.array(values, dtype=object)[indices]
    names = [name for _, name in sorted(column.named.items()) if name is not None]
    is_optional = None in column.named.values()
    if not names:
        return cells.astype(float) if column.decimals else pd.array(cells, dtype="Int64")
    if not all(
        value is None or number in column.named
        for number, value in zip(distinct, values, strict=True)
    ):
        return cells
    if all(isinstance(name, bool) for name in names):
        return pd.array(cells, dtype="boolean") if is_optional else cells.astype(bool)
    return pd.Categorical(cells, categories=pd.Index(names), ordered=not column.arbitrary)
