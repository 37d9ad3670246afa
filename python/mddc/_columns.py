"""Between the values that people see and the integers that a diagram has for them."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import InputError

Value: TypeAlias = int | bool | str | Decimal | None
"""A value of a column. A member of an enum is its name, and an absent value is `None`."""

Row: TypeAlias = tuple[Value, ...]
"""A value for each column."""

Number: TypeAlias = int | float | Decimal | Fraction | str

LARGEST = 2**62 - 1


def native(value: Any) -> Any:
    """Return a scalar of NumPy as Python's, and a missing value of any kind as `None`."""
    if type(value).__module__ == "numpy" and value.ndim == 0:
        # Widened, a short float would show digits that it never had.
        value = float(str(value)) if value.dtype.kind == "f" else value.item()
    is_nan = isinstance(value, float | Decimal) and value != value
    return None if is_nan or type(value).__name__ == "NAType" else value


def exact(number: object) -> Fraction:
    """Return a number as a fraction. A float is the decimal that it prints as, so 0.1 is 1/10."""
    number = native(number)
    try:
        if isinstance(number, float | str):
            return Fraction(str(number))
        if isinstance(number, numbers.Rational | Decimal):
            return Fraction(number)
    except (ValueError, ArithmeticError):
        pass
    raise InputError(f"{number!r} is not a number; write it as 3, 0.25, '1/3' or a Fraction")


class Column:
    """One column, as a saved relation describes it."""

    def __init__(self, described: dict[str, Any]) -> None:
        self.name: str = described["name"]
        self.decimals: int = described.get("decimals", 0)
        self.arbitrary: list[list[int]] = described.get("arbitrary", [])
        labels = {int(number): _unquoted(it) for number, it in described.get("labels", {}).items()}
        self._numbers = {label: number for number, label in labels.items()}
        self.named = {number: self._typed(number, label) for number, label in labels.items()}

    def _is_made_up(self, number: int | Fraction) -> bool:
        return any(low <= number <= high for low, high in self.arbitrary)

    def _typed(self, number: int, label: str) -> Value:
        """Return a name as Python has it. Among a table's names, `true` is just another."""
        if label in ("false", "true") and not self._is_made_up(number):
            return label == "true"
        return None if label == "<>" else label

    def value(self, number: int) -> Value:
        """Return what a number of the diagram stands for."""
        if number in self.named:
            return self.named[number]
        return Decimal(f"{number}e-{self.decimals}") if self.decimals else number

    def values(self, cells: Iterable[int]) -> Iterable[Value]:
        """Return what each number stands for."""
        return map(self.value, cells) if self.named or self.decimals else cells

    def number(self, value: object) -> int | None:
        """Return the diagram's number for a value, or `None` if the column cannot have it."""
        value = native(value)
        if value is None:
            return self._numbers.get("<>")
        if isinstance(value, str):
            return self._numbers.get(_unquoted(value))
        if isinstance(value, bool) and str(value).lower() in self._numbers:
            return self._numbers[str(value).lower()]
        try:
            scaled = exact(value) * 10**self.decimals
        except InputError:
            return None
        fits = scaled.denominator == 1 and abs(scaled) <= LARGEST and not self._is_made_up(scaled)
        return scaled.numerator if fits else None

    def known_number(self, value: object) -> int:
        """Return the diagram's number for a value that the column has to be able to have."""
        number = self.number(value)
        if number is None:
            raise self.unknown(value)
        return number

    def unknown(self, value: object) -> InputError:
        """Return the error for a value that it cannot have."""
        names = [repr(name) for name in self.named.values()]
        remedy = f"choose from {', '.join(names[:12])}" if names else "give a number"
        return InputError(f"{value!r} is no value of column `{self.name}`; {remedy}")


def _unquoted(name: str) -> str:
    """Return a name without the quotes that MiniZinc puts around one such as 'late shift'."""
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == "'" else name


def decode(columns: Sequence[Column], count: int, cells: bytes) -> list[Row]:
    """Return the `count` rows whose numbers are the 64-bit integers in `cells`."""
    if not columns:
        return [()] * count
    flat = memoryview(cells).cast("q")
    step = len(columns)
    by_column = (column.values(flat[at::step]) for at, column in enumerate(columns))
    return list(zip(*by_column, strict=True))
