"""A model with its data, as the native module and the command take it."""

from __future__ import annotations

import enum
import json
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

from ._errors import InputError
from ._options import Path

Data: TypeAlias = Mapping[str, Any] | str | None


class Files(NamedTuple):
    """The arguments of one instance."""

    files: list[str]
    assignments: list[str]
    json: list[str]
    include_dirs: list[str]


def instance(files: Iterable[Path], data: Data, include_dirs: Iterable[Path] | Path) -> Files:
    """Return the instance that a function of the package has been given."""
    folders = [include_dirs] if isinstance(include_dirs, str | os.PathLike) else include_dirs
    if isinstance(data, str) and data.lower().endswith((".dzn", ".json")):
        raise InputError(f"{data}: `data` takes values; name a data file right after the model")
    texts = [data] if isinstance(data, str) else []
    objects = [] if isinstance(data, str) or not data else [_to_json(data)]
    return Files([os.fspath(it) for it in files], texts, objects, [os.fspath(it) for it in folders])


def _to_json(data: Mapping[str, Any]) -> str:
    try:
        return json.dumps(dict(data), default=_plain, allow_nan=False, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"MiniZinc cannot take this data: {error}") from error


def _plain(value: Any) -> Any:
    """Return MiniZinc's JSON for what Python's has no form for."""
    if isinstance(value, range) and value.step == 1:
        return {"set": [[value.start, value.stop - 1]] if value else []}
    if isinstance(value, set | frozenset | range):
        members = sorted(it.name if isinstance(it, enum.Enum) else it for it in value)
        return {"set": [{"e": it} if isinstance(it, str) else it for it in members]}
    if isinstance(value, enum.EnumMeta):
        return [{"e": name} for name in value.__members__]
    if isinstance(value, enum.Enum):
        return {"e": value.name}
    if isinstance(value, Decimal):
        return float(value)
    if hasattr(value, "to_numpy"):
        return value.to_numpy()
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"it has a {type(value).__name__}; give numbers, strings, lists or sets")
