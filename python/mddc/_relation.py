"""The relation."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

from . import _native, _posting
from ._arguments import Costs, Reader, Weights, is_collection, setting
from ._columns import Column, Row, Value, decode
from ._errors import InputError, LimitError, warn
from ._options import Options, Path
from ._results import Best, Level, Marginals, Rows, frame

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import NDArray
    from typing_extensions import Unpack

# Iteration fetches about so many values at a time.
PAGE_CELLS = 20_000
# No more values are listed unless a limit asks for them.
MOST_CELLS = 100_000_000


class Relation:
    """A set of tuples with named columns, held as a decision diagram. It never changes.

    `read`, `predicates`, `from_rows`, `from_numpy` and `from_pandas` make one.

        row in r    whether it has a tuple, given as a sequence or by the columns' names
        iter(r)     its tuples, one at a time
        bool(r)     whether it has any
        r & s       the tuples over the columns of both that agree with a tuple of each
        r | s       the tuples of either
        r - s       the tuples of `r` that agree with none of `s`
        ~r          the tuples over its columns' domains that it lacks
        r == s      whether both have the same columns and tuples
        r <= s      whether each tuple of `r` agrees with one of `s`

    Columns and names are matched by name. Wherever a method takes a column, it also takes an
    array's name or a slice such as "x[1..7]". There is no `len`, as `count` can be too large.
    """

    def __init__(self, diagram: _native.Diagram, options: Options) -> None:
        self._diagram = diagram
        self._options = options
        self._settings = _native.Settings(dict(options))
        self._questions = _native.Questions(diagram, self._settings)

    @cached_property
    def _columns(self) -> list[Column]:
        return [Column(described) for described in json.loads(self._diagram.columns())]

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self._diagram, self._columns)

    @cached_property
    def _figures(self) -> dict[str, Any]:
        return dict(json.loads(self._text("figures")))

    def _text(self, kind: str) -> str:
        return self._diagram.text(kind, self._settings)

    def _with(self, diagram: _native.Diagram) -> Relation:
        return Relation(diagram, self._options)

    @property
    def name(self) -> str:
        """The name of the predicate or of the file that it came from."""
        return self._diagram.name()

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns, in the order in which tuples have them."""
        return tuple(column.name for column in self._columns)

    @property
    def widths(self) -> list[int]:
        """The number of nodes on each level of the diagram."""
        return list(self._figures["widths"])

    @property
    def nodes(self) -> int:
        """The number of nodes, without the terminal."""
        return int(self._figures["nodes"])

    @property
    def edges(self) -> int:
        """The number of pairs of nodes that some value links."""
        return int(self._figures["edges"])

    @property
    def multiplier(self) -> int | Fraction:
        """What a formula's `MUST MULTIPLY BY` line says, or 1. Counts include it."""
        return _whole(self._diagram.multiplier())

    def number(self, column: str, value: object) -> int:
        """Return the integer that the diagram, NumPy and the solvers have for a value."""
        return self._columns[self._reader.positions([column])[0]].known_number(value)

    def value(self, column: str, number: int) -> Value:
        """Return the value that an integer of the diagram stands for."""
        return self._columns[self._reader.positions([column])[0]].value(int(number))

    def levels(self) -> list[Level]:
        """Return the diagram from the root down, for algorithms of your own."""
        levels = self._diagram.levels(self._settings)
        return [Level(self._columns[column].name, nodes) for column, nodes in levels]

    def with_options(self, **options: Unpack[Options]) -> Relation:
        """Return the same relation with other options, such as `time_limit`."""
        return Relation(self._diagram, self._options | options)

    @overload
    def count(self, weights: None = None) -> int: ...
    @overload
    def count(self, weights: Weights) -> Fraction: ...
    def count(self, weights: Weights | None = None) -> int | Fraction:
        """Return the exact number of tuples, or the sum of their weights.

        Args:
            weights: A tuple weighs the product of its values' weights, each of which is 1 unless
                it is given. `True` takes those of the file. `{"shift": {"Night": 0.5}}` or
                `"shift:Night=1/2"` puts others on top of them.
        """
        if weights is None:
            return self._questions.count()
        return self._questions.weighted_count(self._reader.weights(weights))

    def sample(
        self, k: int = 1, seed: int | None = None, *, weights: Weights | None = None
    ) -> Rows:
        """Draw `k` tuples with replacement, all alike or in proportion to their weights.

        Args:
            k: The number of draws. An empty relation gives none.
            seed: A seed gives the draws of the command's `--seed`. Without one, they differ from
                call to call.
            weights: As for `count`.
        """
        seed = int.from_bytes(os.urandom(8), "little") if seed is None else int(seed) % 2**64
        stated = None if weights is None else self._reader.weights(weights)
        drawn = self._questions.samples(_amount(k), seed, stated)
        return Rows(decode(self._columns, *drawn), self._columns)

    def marginals(
        self, *columns: str | Iterable[str], weights: Weights | None = None
    ) -> Marginals[int | Fraction]:
        """Return for each value of these columns, or of all, the exact count of its tuples.

        With `weights`, which are as for `count`, it is their weight.
        """
        marginals = Marginals[int | Fraction]()
        for name, value, amount, _ in self._shares(columns, weights):
            marginals.setdefault(name, {})[value] = _whole(amount)
        return marginals

    def probabilities(
        self, *columns: str | Iterable[str], weights: Weights | None = None
    ) -> Marginals[float]:
        """Return for each value of these columns, or of all, the chance that a sample has it."""
        marginals = Marginals[float]()
        for name, value, _, probability in self._shares(columns, weights):
            marginals.setdefault(name, {})[value] = probability
        return marginals

    def _shares(
        self, patterns: tuple[str | Iterable[str], ...], weights: Weights | None
    ) -> Iterator[tuple[str, Any, Fraction, float]]:
        cost = self._diagram.cost_column()
        others = [position for position in range(len(self._columns)) if position != cost]
        positions = self._reader.positions(patterns) if patterns else others
        stated = None if weights is None else self._reader.weights(weights)
        for position, low, high, amount, probability in self._questions.shares(positions, stated):
            column = self._columns[position]
            value = column.value(low) if low == high else (column.value(low), column.value(high))
            yield column.name, value, amount, probability

    def least(self, costs: Costs, k: int = 1) -> list[Best]:
        """Return the `k` tuples of least total cost, the least first.

        Args:
            costs: What values add to a tuple's total. `{"price": 0.5}` is a factor for a column,
                and `{"shift": {"Night": 3}}` has costs for values. It may also be a factor for
                each column, or the text of `--minimize`.
            k: How many are wanted. Tuples of equal cost come in the order of iteration.
        """
        return self._ranked(self._questions.best(self._reader.costs(costs), True, _amount(k)))

    def greatest(self, costs: Costs, k: int = 1) -> list[Best]:
        """Return the `k` tuples of greatest total, the greatest first. See `least`."""
        return self._ranked(self._questions.best(self._reader.costs(costs), False, _amount(k)))

    def minimize(self, costs: Costs) -> Best | None:
        """Return the first of `least`, or `None` if the relation is empty."""
        return next(iter(self.least(costs)), None)

    def maximize(self, costs: Costs) -> Best | None:
        """Return the first of `greatest`, or `None` if the relation is empty."""
        return next(iter(self.greatest(costs)), None)

    def likeliest(self, k: int = 1, *, weights: Weights = True) -> list[Best]:
        """Return the `k` heaviest tuples, the heaviest first. `weights` are as for `count`."""
        return self._ranked(self._questions.likeliest(self._reader.weights(weights), _amount(k)))

    def _ranked(self, ranked: list[tuple[list[int], Fraction]]) -> list[Best]:
        return [
            Best(tuple(map(Column.value, self._columns, numbers)), _whole(total))
            for numbers, total in ranked
        ]

    def given(self, /, *conditions: str | Mapping[str, object], **values: object) -> Relation:
        """Return the tuples that meet all conditions. The columns stay.

        Args:
            *conditions: Texts as for `--given`, such as "price <= 600" or "sum(s:Off) >= 3", or
                mappings from columns to a value or to several, as in `{"s[1]": ["Day", "Off"]}`.
            **values: One more such mapping.
        """
        diagram = self._diagram
        mappings = [it for it in (*conditions, values) if not isinstance(it, str)]
        ranges = [pair for mapping in mappings for pair in self._reader.conditions(mapping)]
        if ranges:
            diagram = diagram.keep(ranges, self._settings)
        texts = [it for it in conditions if isinstance(it, str)]
        return self._with(diagram.view(self._settings, given=texts))

    def project(self, *columns: str | Iterable[str]) -> Relation:
        """Return the distinct tuples of these columns alone, in this order."""
        return self._with(self._diagram.project(self._reader.positions(columns), self._settings))

    def rename(self, names: Mapping[str, str] | None = None, /, **more: str) -> Relation:
        """Return the same tuples with new names for some columns or arrays."""
        changes = [setting(old, new) for old, new in {**(names or {}), **more}.items()]
        return self._with(self._diagram.view(self._settings, rename=changes))

    def with_values(self, values: Mapping[str, Iterable[object]]) -> Relation:
        """Return the same tuples with declared numbers, or names in an enum's order, for columns.

        These are what `~` is taken within, and names get their numbers from 1 in this order.
        """
        declared = [setting(column, listed) for column, listed in values.items()]
        return self._with(self._diagram.view(self._settings, values=declared))

    def reorder(self, *columns: str | Iterable[str]) -> Relation:
        """Return the same tuples in a diagram whose first levels decide these columns."""
        first = [self._columns[position].name for position in self._reader.positions(columns)]
        return self._with(self._diagram.reorder(first, self._settings))

    def _combine(self, operation: str, other: Relation) -> Relation:
        return self._with(self._diagram.combine(operation, other._diagram, self._settings))

    def __and__(self, other: Relation) -> Relation:
        return self._combine("join", other) if isinstance(other, Relation) else NotImplemented

    def __or__(self, other: Relation) -> Relation:
        return self._combine("union", other) if isinstance(other, Relation) else NotImplemented

    def __sub__(self, other: Relation) -> Relation:
        return self._combine("difference", other) if isinstance(other, Relation) else NotImplemented

    def __invert__(self) -> Relation:
        return self._with(self._diagram.complement(self._settings))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Relation):
            return NotImplemented
        return self._diagram.same_tuples(other._diagram, self._settings)

    def __le__(self, other: Relation) -> bool:
        return not self - other if isinstance(other, Relation) else NotImplemented

    def __bool__(self) -> bool:
        return not self._diagram.is_empty()

    def __contains__(self, row: Any) -> bool:
        if isinstance(row, Mapping):
            if set(row) != set(self.columns):
                return False
            row = [row[name] for name in self.columns]
        values = list(row) if is_collection(row) else [row]
        numbers = [it for it in map(Column.number, self._columns, values) if it is not None]
        return len(values) == len(numbers) and self._diagram.contains(numbers)

    def __iter__(self) -> Iterator[Row]:
        size = 1 + PAGE_CELLS // (1 + len(self._columns))
        count, last = size, None
        while count == size:
            count, cells, last = self._diagram.page(last, size)
            yield from decode(self._columns, count, cells)

    def to_numpy(self, limit: int | None = None) -> NDArray[np.int64]:
        """Return all tuples, or the first `limit`, as the integers of `number`."""
        import numpy as np

        width = len(self._columns)
        if limit is None and self._questions.tuples_in_all() * width > MOST_CELLS:
            raise LimitError(
                f"`{self.name}` has more than {MOST_CELLS} values; give a limit, or take a sample"
            )
        count, cells = self._questions.tuples(sys.maxsize if limit is None else _amount(limit))
        return np.frombuffer(cells, dtype=np.int64).reshape(count, width).copy()

    def to_pandas(self, limit: int | None = None) -> pd.DataFrame:
        """Return all tuples, or the first `limit`. Names are categories, and decimals floats."""
        return frame(self._columns, self.to_numpy(limit))

    def to_svg(self) -> str:
        """Return a picture of the diagram, or a plot of its widths if it is large."""
        return self._text("svg")

    def to_dot(self) -> str:
        """Return the same picture for Graphviz."""
        return self._text("dot")

    def to_dimacs(self) -> str:
        """Return a formula whose projected models are the tuples."""
        return self._text("dimacs")

    def to_minizinc(self, name: str, **options: Unpack[Options]) -> str:
        """Return an include file that defines the predicate `name`, for the option `solver`."""
        text, warnings = self._diagram.to_minizinc(name, self.with_options(**options)._settings)
        warn(warnings)
        return text

    def save(self, path: Path) -> None:
        """Write it, whole or not at all, to a `.json` file that `read` and the command take."""
        if not os.fspath(path).lower().endswith(".json"):
            raise InputError(f"{os.fspath(path)}: a saved relation is JSON; end its name in .json")
        self._diagram.save(os.fspath(path), self._settings)

    def add_to_cp_sat(self, model: Any, variables: Iterable[Any] | Mapping[str, Any]) -> None:
        """Require variables of an OR-Tools `CpModel` to be a tuple, as the integers of `number`.

        Args:
            model: It gets the constraints, and a variable for each level.
            variables: One for each column, in their order or by their names.
        """
        self._post(variables, _posting.CpSat(model))

    def to_cpmpy(self, variables: Iterable[Any] | Mapping[str, Any]) -> list[Any]:
        """Return constraints of CPMpy under which `variables` are a tuple, as for `add_to_cp_sat`.

        They have variables of their own, so they cannot be negated. Post `~relation` for that.
        """
        target = _posting.Cpmpy()
        self._post(variables, target)
        return target.constraints

    def _post(self, variables: Iterable[Any] | Mapping[str, Any], target: _posting.Target) -> None:
        named = _posting.by_name(self.columns, variables)
        if self:
            _posting.post(self.levels(), named, target)
        else:
            target.fail()

    def __repr__(self) -> str:
        return f"<Relation {self._text('summary')}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._text("json"), self._options)


def _restore(text: str, options: Options) -> Relation:
    return Relation(_native.from_json(text, _native.Settings(dict(options))), options)


def _whole(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def _amount(count: int) -> int:
    if count < 0:
        raise InputError(f"{count} tuples cannot be had; ask for 0 or more")
    return min(count, sys.maxsize)
