"""Decision diagrams from MiniZinc models, formulas and tables.

`read` gives a `Relation`: a set of tuples that can be counted, sampled, weighed and combined
without ever being listed. `predicates` gives those of a model's predicates, `compile` tables them,
and `solve` solves the model.
"""

from ._columns import Row, Value
from ._errors import (
    Error,
    InputError,
    InputWarning,
    LimitError,
    MissingMiniZincError,
    SystemRefusalError,
)
from ._models import Compiled, compile, predicates, read
from ._native import __version__
from ._options import Options
from ._relation import Relation
from ._results import Best, Level, Marginals, Rows
from ._solve import Result, solve
from ._tables import from_numpy, from_pandas, from_rows

__all__ = [
    "Best",
    "Compiled",
    "Error",
    "InputError",
    "InputWarning",
    "Level",
    "LimitError",
    "Marginals",
    "MissingMiniZincError",
    "Options",
    "Relation",
    "Result",
    "Row",
    "Rows",
    "SystemRefusalError",
    "Value",
    "__version__",
    "compile",
    "from_numpy",
    "from_pandas",
    "from_rows",
    "predicates",
    "read",
    "solve",
]
