"""What the tests share. They run on the installed wheel, and need MiniZinc with Gecode."""

import os
from collections.abc import Callable
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

MODELS = {
    "queens.mzn": """
        int: n; array[1..n] of var 1..n: q;
        constraint forall(i, j in 1..n where i < j)(q[i] != q[j] /\\ abs(q[i] - q[j]) != j - i);
    """,
    "pay.mzn": """
        enum Shift = {Day, Night, 'late shift'};
        var Shift: shift; var bool: holiday; var opt 1..2: bonus;
        constraint occurs(bonus) <-> shift = Night;
        constraint holiday -> shift != Day;
    """,
    "near.mzn": """
        predicate near(var int: a, var int: b, int: by) :: presolve(autotable) = abs(a - b) = by;
        array[1..3] of var 1..4: x;
        constraint near(x[1], x[2], 1) /\\ near(x[2], x[3], 3);
    """,
    # Its diagram has 2^60 nodes, and so no build of it ends.
    "endless.mzn": """
        array[1..60] of var 1..60: x;
        constraint forall(i, j in 1..60 where i < j)(x[i] != x[j]);
    """,
}


@pytest.fixture(autouse=True)
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """Run each test outside the checkout, among the models, the examples and the files."""
    for name, text in MODELS.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / "files").symlink_to(ROOT / "tests/data/files")
    (tmp_path / "scratch").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    monkeypatch.setenv("MZN_SOLVER_PATH", str(ROOT / "tools/solvers"), prepend=os.pathsep)
    return tmp_path


@pytest.fixture
def write(folder: Path) -> Callable[[str, str], Path]:
    """Write a file, and return its path."""

    def write(name: str, text: str) -> Path:
        (folder / name).write_text(text)
        return folder / name

    return write
