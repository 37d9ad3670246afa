"""The keyword options that the package's functions share."""

import os
from collections.abc import Sequence
from typing import Literal, TypeAlias, TypedDict

Path: TypeAlias = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keyword options of `read`, `predicates`, `compile` and `solve`.

    Each is the command's flag of that name. A relation keeps its options for its operations.

    Attributes:
        time_limit: The time for each call, as seconds or as in "2m". The default is 60.
        memory_limit: The memory that a call may add to the process, as bytes or as in "500M".
            The default is "4GiB".
        max_nodes: The most nodes in one diagram. A larger predicate is tabled in parts.
        header: Whether the first line of a table names its columns. By default it does, and a
            table whose first line looks like a row is refused.
        order: "auto", "arguments", or the numbers of the first columns from 1, as in "3,1,2".
        engine: What builds the diagram.
        sat_solver: The solver of the SAT engine.
        predicates: Predicates to table although they have no annotation.
        strategy: Which calls of a predicate share a relation.
        verify: How far a predicate's relation is held against its body.
        auto: Whether to table whatever pays, also without annotations.
        emit: The form that relations are written in.
        solver: The MiniZinc solver that solves, or that the output is for.
        minizinc: The `minizinc` program.
        cache_dir: A folder in which diagrams are kept between runs.
    """

    time_limit: float | str
    memory_limit: int | str
    max_nodes: int
    header: bool
    order: str
    engine: Literal["auto", "bdd", "sat", "topdown"]
    sat_solver: Literal["varisat", "splr"]
    predicates: Sequence[str]
    strategy: Literal["instance", "model", "calls"]
    verify: Literal["sample", "full", "off"]
    auto: bool
    emit: Literal["auto", "table", "mdd", "regular"]
    solver: str
    minizinc: Path
    cache_dir: Path
