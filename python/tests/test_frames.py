"""NumPy and pandas."""

import enum

import numpy as np
import pandas as pd
import pytest

import mddc


def test_an_array_comes_back_sorted_and_without_repeats():
    rows = np.random.default_rng(1).integers(-3, 4, (500, 4), dtype=np.int16)
    relation = mddc.from_numpy(np.asfortranarray(rows))
    assert np.array_equal(relation.to_numpy(), np.unique(rows, axis=0))
    assert relation.to_numpy(limit=2).shape == (2, 4)
    assert rows[0] in relation
    assert relation.given(x1=rows[0, 0]) == relation.given(x1=rows[:1, 0])
    assert all(row in relation for row in relation.sample(9).to_numpy())


def test_other_types_of_arrays_keep_their_values():
    assert list(mddc.from_numpy(np.array([[True], [False]]))) == [(False,), (True,)]
    assert ("b", "a") in mddc.from_numpy(np.array([["b", "a"]]))
    assert [0.1, 2.5] in mddc.from_numpy(np.array([[0.1, 2.5]], dtype=np.float32))
    for rows in [np.array([[2**63]], dtype=np.uint64), [[2**62]], [[np.inf]], [1, 2], [[1j]]]:
        with pytest.raises(mddc.InputError):
            mddc.from_numpy(rows)


def test_a_frame_comes_back_with_its_types():
    frame = pd.DataFrame(
        {
            "size": pd.Categorical(["S", "L", "L"], ["S", "M", "L"], ordered=True),
            "town": pd.Categorical(["Rome", "Oslo", "Rome"]),
            "new": [True, False, True],
            "price": [19.9, 0.25, 7.0],
            "left": pd.array([1, None, 3], dtype="Int64"),
            "sold": pd.array([None, True, False], dtype="boolean"),
            "n": [5, 6, 7],
        }
    )
    relation = mddc.from_pandas(frame)
    pd.testing.assert_frame_equal(relation.to_pandas(), frame)
    assert relation.given("size > M, price < 7").count() == 1
    assert mddc.from_pandas(relation.sample(99, seed=1).to_pandas()) == relation
    assert (relation - relation).to_pandas().shape == (0, 7)


def test_a_frame_joins_a_model_by_its_names():
    wishes = mddc.from_pandas(pd.DataFrame({"shift": ["Night", "Day"], "holiday": [True, True]}))
    wished = (mddc.read("pay.mzn") & wishes).to_pandas()
    assert wished.to_numpy().tolist() == [["Night", True, 1], ["Night", True, 2]]
    assert list(wished["shift"].cat.categories) == ["Day", "Night", "late shift"]


def test_marginals_are_a_frame():
    shares = mddc.from_rows([(1, 2), (1, 3)]).probabilities().to_pandas()
    assert shares.to_dict("index") == {"x1": {1: 1, 2: 0, 3: 0}, "x2": {1: 0, 2: 0.5, 3: 0.5}}


def test_a_vast_relation_is_listed_only_up_to_a_limit(write):
    free = mddc.read(write("free.cnf", "p cnf 40 0\n"))
    assert free.to_pandas(limit=3).shape == (3, 40)
    with pytest.raises(mddc.LimitError, match="give a limit"):
        free.to_pandas()


def test_data_may_have_arrays_sets_and_enums(write):
    model = write(
        "pick.mzn",
        """enum Colour; Colour: banned; set of Colour: warm; set of int: rows; int: least;
        array[1..2, 1..2] of int: table; var warm: c; var rows: i;
        constraint c != banned /\\ table[i, 2] >= least;""",
    )
    colour = enum.Enum("Colour", "Red Blue Amber")
    data = {
        "Colour": colour,
        "banned": colour.Red,
        "warm": {"Red", "Amber"},
        "rows": range(1, 3),
        "least": np.int64(3),
        "table": np.array([[1, 2], [3, 4]]),
    }
    assert list(mddc.read(model, data=data)) == [("Amber", 2)]
