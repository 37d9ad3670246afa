"""The exceptions, one for each kind of thing that goes wrong, and the warning."""

import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """Any error of mddc. Its message gives the place, the cause and the remedy."""


class InputError(Error, ValueError):
    """A file, an argument or a model is faulty, or asks for something that mddc cannot do."""


class LimitError(Error):
    """A limit on time, memory or size was reached."""


class MissingMiniZincError(Error):
    """The `minizinc` program cannot be run."""


class SystemRefusalError(Error, OSError):
    """The system refused something, such as writing a file."""


class InputWarning(UserWarning):
    """An input could be read in more than one way, or has something that is ignored."""


def warn(messages: Iterable[str]) -> None:
    """Issue each message at the line that has called into the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
