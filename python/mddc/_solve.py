"""Solving, by the `mddc` command.

It runs as a process of its own, since it passes signals on to MiniZinc and starts itself again.
The modules for that are imported late, as the command itself loads this one at each start.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._errors import InputError, MissingMiniZincError, SystemRefusalError, warn
from ._files import Data, Files, instance
from ._options import Options, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The seconds that an interrupted command gets to stop its solver, before it is killed.
GRACE = 3


class Result(NamedTuple):
    """What a solver has found.

    Attributes:
        status: "OPTIMAL_SOLUTION", "ALL_SOLUTIONS", "SATISFIED", "UNSATISFIABLE", "UNKNOWN", or
            another of MiniZinc's.
        solutions: The values of the output variables in each solution, the best last. An array is
            a list, a set is a `set`, and a member of an enum is its name.
        objective: That of the last solution, if the model has one.
    """

    status: str
    solutions: list[dict[str, Any]]
    objective: int | float | None

    @property
    def solution(self) -> dict[str, Any] | None:
        """The last solution, if there is any."""
        return self.solutions[-1] if self.solutions else None


def solve(
    path: Path,
    *data_files: Path,
    data: Data = None,
    all_solutions: bool = False,
    timeout: float | None = None,
    flags: Iterable[str] = (),
    include_dirs: Iterable[Path] | Path = (),
    **options: Unpack[Options],
) -> Result:
    """Table a model and solve it, as `mddc solve` does.

    Args:
        path: The MiniZinc model.
        *data_files: As for `read`.
        data: As for `read`.
        all_solutions: Whether to list all solutions, or with an objective each better one.
        timeout: The seconds that MiniZinc has. The result then has what was found so far.
        flags: More flags for MiniZinc, such as `["-p", "4"]`.
        include_dirs: As for `read`.
        **options: See `Options`. `solver` names the solver, and `auto=True` tables whatever
            pays, also without annotations.

    Raises:
        InputError: MiniZinc or the solver rejects the model.
        MissingMiniZincError: `minizinc` cannot be run.
    """
    import shutil
    import tempfile

    # A faulty option gets the message here that the other functions give.
    _native.Settings(dict(options))
    minizinc = os.fspath(options.get("minizinc") or "minizinc")
    if shutil.which(minizinc) is None:
        raise MissingMiniZincError(f"cannot run `{minizinc}`; install MiniZinc, or give `minizinc`")
    passed = ["--json-stream", "--output-mode", "json", "--output-objective", *flags]
    passed += ["--all-solutions"] if all_solutions else []
    passed += [] if timeout is None else ["--time-limit", str(max(1, round(timeout * 1000)))]
    with tempfile.TemporaryDirectory() as scratch:
        files = _file_arguments(instance([path, *data_files], data, include_dirs), scratch)
        return _result(*_run([launcher(), "solve", "-q", *files, *_flags(options), "--", *passed]))


def launcher() -> str:
    """Return the `mddc` script that was installed with this package."""
    import sysconfig
    from importlib import metadata

    try:
        installed = metadata.distribution("mddc").files or []
    except metadata.PackageNotFoundError:
        installed = []
    candidates = [str(file.locate()) for file in installed if file.name == "mddc"]
    # `pip install --target` moves the script, and does not record where to.
    candidates.append(os.path.join(os.path.dirname(os.path.dirname(__file__)), "bin", "mddc"))
    candidates.append(os.path.join(sysconfig.get_path("scripts"), "mddc"))
    for candidate in map(os.path.abspath, candidates):
        if os.path.isfile(candidate) and os.access(candidate, os.X_OK):
            return candidate
    raise SystemRefusalError("the package's `mddc` command is missing; install it again with pip")


def _file_arguments(files: Files, scratch: str) -> list[str]:
    arguments = [os.path.join(".", it) if it.startswith("-") else it for it in files.files]
    for text in files.json:
        arguments.append(os.path.join(scratch, "data.json"))
        with open(arguments[-1], "w", encoding="utf-8") as file:
            file.write(text)
    arguments += [f"--cmdline-data={text}" for text in files.assignments]
    return arguments + [f"--search-dir={folder}" for folder in files.include_dirs]


def _flags(options: Options) -> list[str]:
    flags = [f"--predicate={name}" for name in options.get("predicates") or ()]
    flags += ["--auto"] if options.get("auto") else []
    for name, value in options.items():
        if name not in ("predicates", "auto", "header") and value is not None:
            text = os.fspath(value) if isinstance(value, os.PathLike) else value
            flags.append(f"--{name.replace('_', '-')}={text}")
    return flags


def _run(command: list[str]) -> tuple[int, str, str]:
    from subprocess import DEVNULL, PIPE, Popen, TimeoutExpired

    with Popen(
        command, stdin=DEVNULL, stdout=PIPE, stderr=PIPE, encoding="utf-8", errors="replace"
    ) as process:
        try:
            printed, said = process.communicate()
        except BaseException:
            process.terminate()
            try:
                process.communicate(timeout=GRACE)
            except TimeoutExpired:
                process.kill()
            raise
    return process.returncode, printed, said


def _result(code: int, printed: str, said: str) -> Result:
    messages = list(_messages(printed))
    if code != 0:
        faults = [_described(it) for it in messages if it.get("type") == "error"]
        cause = "\n".join([*faults, said.strip().removeprefix("error: ")]).strip()
        raise InputError(cause or f"solving has ended with the exit code {code}")
    warn(
        line.removeprefix("warning: ") for line in said.splitlines() if line.startswith("warning: ")
    )
    outputs = [it["output"] for it in messages if it.get("type") == "solution"]
    solutions = [{name: _value(it) for name, it in output["json"].items()} for output in outputs]
    objectives = [solution.pop("_objective", None) for solution in solutions]
    statuses = [it["status"] for it in messages if it.get("type") == "status"]
    status = statuses[-1] if statuses else "SATISFIED" if solutions else "UNKNOWN"
    return Result(status, solutions, objectives[-1] if objectives else None)


def _messages(printed: str) -> Iterable[dict[str, Any]]:
    """Yield the objects of MiniZinc's stream. One may take several lines, amid other text."""
    decoder = json.JSONDecoder(strict=False)
    at = printed.find("{")
    while at >= 0:
        try:
            message, at = decoder.raw_decode(printed, at)
        except json.JSONDecodeError as error:
            if printed.startswith('{"type": "solution"', at):
                raise InputError(
                    f"MiniZinc has printed a solution that is no JSON: {error}"
                ) from error
            at += 1
        else:
            yield message
        at = printed.find("{", at)


def _described(fault: dict[str, Any]) -> str:
    place = fault.get("location", {})
    start = f"{place['filename']}:{place.get('firstLine')}: " if "filename" in place else ""
    return f"{start}{fault.get('what', 'error')}: {fault.get('message', '')}"


def _value(value: Any) -> Any:
    """Return MiniZinc's JSON for a value as Python would have it."""
    if isinstance(value, list):
        return [_value(element) for element in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == {"e"} and isinstance(value["e"], str):
        return value["e"].strip("'")
    if value.keys() == {"c", "e"} and isinstance(value["c"], str):
        return f"{value['c']}({_value(value['e'])})"
    if value.keys() == {"set"}:
        spans = (
            range(it[0], it[1] + 1) if isinstance(it, list) else [_value(it)] for it in value["set"]
        )
        return {member for span in spans for member in span}
    return {name: _value(field) for name, field in value.items()}
