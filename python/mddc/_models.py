"""Reading relations, and tabling models."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._arguments import setting
from ._errors import InputError, warn
from ._files import Data, instance
from ._options import Options, Path
from ._relation import Relation

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Compiled(NamedTuple):
    """A tabled model.

    Attributes:
        model: One self-contained MiniZinc model with its data.
        relations: What became of each relation, as in the command's report.
    """

    model: str
    relations: list[dict[str, Any]]


def read(
    path: Path,
    *data_files: Path,
    data: Data = None,
    values: Mapping[str, Iterable[object]] | None = None,
    include_dirs: Iterable[Path] | Path = (),
    **options: Unpack[Options],
) -> Relation:
    """Return the relation of whatever `mddc count` takes.

    Args:
        path: A MiniZinc model, FlatZinc, DIMACS, a CSV table or a saved relation, which may be
            packed with gzip. A model's columns are the variables that it outputs, and its
            objective is ignored. Only a model needs MiniZinc.
        *data_files: A model's `.dzn` and `.json` files.
        data: More of its data, as in `{"n": 8}` or `"n = 8;"`. A `set` or a `range` is a set,
            and an array of NumPy is an array.
        values: As for `Relation.with_values`. They are also what a table's `*` stands for.
        include_dirs: Folders to search for included files.
        **options: See `Options`.

    Raises:
        InputError: The input has a fault, or could be read in two ways.
        LimitError: The diagram cannot be built within the limits.
        MissingMiniZincError: It is a model, and `minizinc` cannot be run.
    """
    files = instance([path, *data_files], data, include_dirs)
    declared = [setting(column, listed) for column, listed in (values or {}).items()]
    diagram, warnings = _native.read(files, declared, _native.Settings(dict(options)))
    warn(warnings)
    return Relation(diagram, options)


def predicates(
    path: Path,
    *data_files: Path,
    data: Data = None,
    include_dirs: Iterable[Path] | Path = (),
    **options: Unpack[Options],
) -> dict[str, Relation]:
    """Return the relations of a model's annotated predicates, and of those in `predicates`.

    Each is under its predicate's name with any fixed arguments, as in "row(length=5)". If that
    does not tell them apart, the later ones end in "#2", "#3" and so on. The arguments and the
    exceptions are those of `read`.
    """
    files = instance([path, *data_files], data, include_dirs)
    diagrams, warnings = _native.predicates(files, _native.Settings(dict(options)))
    warn(warnings)
    if not diagrams:
        raise InputError(
            f"{files.files[0]}: the model has no relation; mark a predicate that it calls "
            "`:: presolve(autotable)`, name one in `predicates`, or take its solutions with `read`"
        )
    relations = {}
    times: dict[str, int] = {}
    for title, diagram in diagrams:
        times[title] = times.get(title, 0) + 1
        key = title if times[title] == 1 else f"{title}#{times[title]}"
        relations[key] = Relation(diagram, options)
    return relations


def compile(
    path: Path,
    *data_files: Path,
    data: Data = None,
    include_dirs: Iterable[Path] | Path = (),
    **options: Unpack[Options],
) -> Compiled:
    """Table the annotated predicates of a model. The arguments are those of `read`.

    A predicate that cannot be tabled keeps its body, with a warning.
    """
    files = instance([path, *data_files], data, include_dirs)
    (model, report), warnings = _native.compile(files, _native.Settings(dict(options)))
    warn(warnings)
    return Compiled(model, json.loads(report)["relations"])
