"""The page of the manual prints what it shows, and the stubs are true."""

import doctest
import inspect
import re
from pathlib import Path

import mddc
from mddc import _native

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


def test_the_page_takes_a_model_to_a_plot(folder, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGE.read_text(), re.DOTALL))
    page = doctest.DocTestParser().get_doctest(sessions, {}, PAGE.name, str(PAGE), 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(page)
    assert results.attempted > 20
    assert results.failed == 0
    assert "Night" in (folder / "shifts.svg").read_text()


def test_the_stubs_have_each_native_function_with_its_arguments():
    stubs = {}
    text = Path(mddc.__file__).with_name("_native.pyi").read_text()
    exec(f"from __future__ import annotations\n{text}", stubs)
    names = [name for name in dir(_native) if not name.startswith("_")]
    pairs = [(getattr(_native, name), stubs[name]) for name in names]
    for kind, stub in [pair for pair in pairs if inspect.isclass(pair[0])]:
        methods = [name for name in vars(kind) if not name.startswith("_")]
        pairs += [(getattr(kind, name), getattr(stub, name)) for name in methods]
    assert len(pairs) > 30
    for real, stub in pairs:
        assert list(inspect.signature(real).parameters) == list(inspect.signature(stub).parameters)
