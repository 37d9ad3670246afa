"""Reading relations, and computing with them."""

import gzip
import itertools
import pickle
import random
from decimal import Decimal
from pathlib import Path

import pytest

import mddc

PAY = {
    ("Day", False, None),
    *itertools.product(["Night"], [False, True], [1, 2]),
    *itertools.product(["late shift"], [False, True], [None]),
}


def test_a_model_is_counted_with_its_data(write):
    assert mddc.read("queens.mzn", data={"n": 6}).count() == 4
    assert mddc.read("queens.mzn", data="n = 5;").count() == 10
    assert mddc.read(Path("queens.mzn"), write("n.dzn", "n = 4;")).count() == 2


def test_a_count_is_an_integer_of_any_size(write):
    free = mddc.read(write("free.cnf", "p cnf 15000 0\n"))
    assert free.count() == 2**15000
    assert next(iter(free)) == (False,) * 15000


def test_values_keep_their_names_and_types():
    pay = mddc.read("pay.mzn")
    assert pay.columns == ("shift", "holiday", "bonus")
    assert set(pay) == PAY
    assert {type(holiday) for _, holiday, _ in pay} == {bool}
    assert set(pay.sample(200, seed=1)) == PAY
    assert (pay.number("shift", "Night"), pay.value("shift", 3)) == (2, "late shift")
    assert ("S", "auto", Decimal("249.5")) in list(mddc.read("files/fraction.csv"))


def test_strings_stay_strings():
    rows = [("",), ("*",), ("007",), ("5'",), ("true",)]
    assert list(mddc.from_rows(rows)) == rows


def test_membership_takes_any_row():
    pay = mddc.read("pay.mzn")
    assert all(row in pay for row in PAY)
    assert {"bonus": 2, "shift": "Night", "holiday": True} in pay
    strangers = [("Day", True, None), ("Noon", False, None), ("Night", False, 2**70), ("Day",), 3]
    assert not any(row in pay for row in [*strangers, ("Day", False, None, "more"), {"shift": 1}])
    assert ("S", "manual", 199.9) in mddc.read("files/fraction.csv")


def test_each_kind_of_file_is_read(folder):
    assert mddc.read("files/multiplier.cnf").count() == 80
    assert mddc.read("files/no_header.csv", header=False).count() == 2
    assert (
        mddc.read("files/star.csv", values={"motor": ["none", "hub", "mid", "rear"]}).count() == 7
    )
    with pytest.warns(mddc.InputWarning, match="3 values in `motor`") as caught:
        assert mddc.read("files/star.csv").count() == 6
    assert caught[0].filename == __file__
    (folder / "codes.csv.gz").write_bytes(gzip.compress((folder / "files/codes.csv").read_bytes()))
    assert [code for _, code in mddc.read("codes.csv.gz")] == ["007", "07", "7"]


def test_iteration_goes_on_from_page_to_page():
    rows = [(a, b) for a in range(200) for b in range(a % 7, 150, 1 + a % 2)]
    assert list(mddc.from_rows(reversed(rows))) == rows


def test_the_operators_are_those_of_sets():
    dice = random.Random(1)
    space = list(itertools.product("abc", [False, True], range(3)))
    for _ in range(20):
        left, right = (set(dice.sample(space, dice.randint(1, 15))) for _ in "lr")
        first = mddc.from_rows(left, ["s", "b", "n"])
        second = mddc.from_rows([row[::-1] for row in right], ["n", "b", "s"])
        assert set(first & second) == left & right
        assert set(first | second) == left | right
        assert set(first - second) == left - right
        assert (first <= second, first == second) == (left <= right, left == right)
        assert first | second == second | first >= first
        assert set(~first.with_values({"s": list("abc"), "n": range(3)})) == set(space) - left
    assert not first - first
    assert first != left
    with pytest.raises(TypeError):
        first & left


def test_parts_are_taken_by_names_and_slices():
    queens = mddc.read("queens.mzn", data={"n": 5})
    rows = set(queens)
    assert set(queens.given({"q[1]": 2})) == {row for row in rows if row[0] == 2}
    low = queens.given({"q[1..2]": range(1, 5)}, "q[3] + q[4] >= 2 * q[5]")
    assert set(low) == {r for r in rows if max(r[:2]) < 5 and r[2] + r[3] >= 2 * r[4]}
    assert set(queens.project("q[4..5]", ["q[1]"])) == {(r[3], r[4], r[0]) for r in rows}
    assert queens.rename(q="row").columns[0] == "row[1]"
    assert queens.reorder("q[5]").levels()[0].column == "q[5]"
    pay = mddc.read("pay.mzn")
    assert pay.given(shift=["Day", "late shift"], holiday=False, bonus=None).count() == 2
    with pytest.raises(mddc.InputError, match="choose from 'Day'"):
        pay.given(shift="Noon")


def test_a_relation_is_saved_pickled_and_drawn():
    pay = mddc.read("pay.mzn")
    pay.save("pay.json")
    assert set(mddc.read("pay.json")) == set(pickle.loads(pickle.dumps(pay))) == PAY
    assert pay._repr_svg_().count("<circle") == pay.nodes == sum(pay.widths)
    assert pay.to_dot().count("[label=") == pay.edges
    assert repr(pay).startswith("<Relation pay: 7 tuples, 3 columns")
    assert "predicate paid(" in pay.to_minizinc("paid", solver="gecodenative")
    Path("pay.cnf").write_text(pay.to_dimacs())
    assert mddc.read("pay.cnf").count() == 7


def test_each_kind_of_error_has_its_exception():
    with pytest.raises(mddc.InputError, match="cannot read it"):
        mddc.read("missing.csv")
    with pytest.raises(mddc.InputError, match="choose from auto, bdd"):
        mddc.read("pay.mzn", engine="fast")
    with pytest.raises(TypeError, match="no option `timelimit`"):
        mddc.read("pay.mzn", timelimit=1)
    with pytest.raises(mddc.LimitError, match="raise time_limit"):
        mddc.read("endless.mzn", time_limit=0.3)
    with pytest.raises(mddc.MissingMiniZincError):
        mddc.read("pay.mzn", minizinc="/no/minizinc")
    with pytest.raises(mddc.SystemRefusalError):
        mddc.from_rows([[1]]).save("no/folder.json")
