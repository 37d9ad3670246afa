"""A model's predicates, tabling and solving, from Python and by the wheel's command."""

import os
import subprocess
import sys
import sysconfig

import pytest

import mddc

COMMAND = os.path.join(sysconfig.get_path("scripts"), "mddc")
NEAR = [[2, 1, 4], [3, 4, 1]]


def run(*words):
    return subprocess.run(words, capture_output=True, text=True, check=False)


def test_the_package_is_the_installed_one():
    assert mddc.__file__.startswith(sysconfig.get_path("platlib"))


def test_predicates_are_named_by_their_fixed_arguments():
    counts = {title: it.count() for title, it in mddc.predicates("near.mzn").items()}
    assert counts == {"near(by=1)": 6, "near(by=3)": 2}
    with pytest.raises(mddc.InputError, match="has no relation"):
        mddc.predicates("pay.mzn")


def test_a_compiled_model_has_the_same_solutions(write):
    compiled = mddc.compile("near.mzn", emit="table", solver="gecodenative")
    assert [entry["emit"] for entry in compiled.relations] == ["table", "table"]
    assert sorted(mddc.read(write("out.mzn", compiled.model)).to_numpy().tolist()) == NEAR


@pytest.mark.parametrize("auto", [False, True])
def test_all_solutions_are_found(auto):
    result = mddc.solve("near.mzn", solver="gecodenative", all_solutions=True, auto=auto)
    assert result.status == "ALL_SOLUTIONS"
    assert sorted(solution["x"] for solution in result.solutions) == NEAR


@pytest.mark.filterwarnings("ignore:.*nothing is tabled")
def test_a_solution_has_names_sets_and_its_objective(write):
    text = """enum E = {A, B}; int: n; var E: e; var set of 1..5: s; var opt 1..2: o;
        constraint e > A /\\ card(s) = n /\\ absent(o); solve maximize sum(i in s)(i);"""
    result = mddc.solve(write("best.mzn", text), data={"n": 3}, solver="gecodenative", timeout=60)
    assert (result.status, result.objective) == ("OPTIMAL_SOLUTION", 12)
    assert result.solution == {"e": "B", "s": {3, 4, 5}, "o": None}


def test_no_solution_is_a_result_and_a_fault_is_an_error():
    with pytest.warns(mddc.InputWarning, match="nothing is tabled"):
        result = mddc.solve("queens.mzn", data="n = 3;", solver="gecodenative")
    assert (result.status, result.solution) == ("UNSATISFIABLE", None)
    for auto in [False, True]:
        with pytest.raises(mddc.InputError, match="`n'"):
            mddc.solve("queens.mzn", solver="gecodenative", auto=auto)
    with pytest.raises(mddc.MissingMiniZincError):
        mddc.solve("pay.mzn", minizinc="/no/minizinc")


def test_the_command_counts_samples_and_exits_as_the_program_does():
    assert run(COMMAND, "count", "queens.mzn", "-D", "n=6").stdout == "4\n"
    assert run(sys.executable, "-m", "mddc", "--version").stdout == f"mddc {mddc.__version__}\n"
    sampled = run(COMMAND, "inspect", "files/codes.csv", "--sample", "9", "--seed", "4")
    rows = mddc.read("files/codes.csv").sample(9, seed=4)
    assert sampled.stdout.split()[1:] == [",".join(row) for row in rows]
    assert [run(COMMAND, "count", word).returncode for word in ["no.csv", "--no"]] == [1, 2]


def test_the_command_installs_itself_as_a_solver(folder, monkeypatch):
    flags = ["--auto", "--solver", "gecodenative", "--dir", "solvers"]
    assert run(sys.executable, "-m", "mddc", "install-solver", *flags).returncode == 0
    (configuration,) = (folder / "solvers").glob("*.msc")
    solved = run("minizinc", "--solver", configuration, "-a", "queens.mzn", "-D", "n=6")
    assert solved.stdout.count("q = ") == 4, solved.stderr
    assert solved.stdout.endswith("==========\n")
