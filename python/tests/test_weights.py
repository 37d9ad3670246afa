"""Weights, marginals and the best tuples."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest

import mddc


@pytest.fixture
def formula():
    return mddc.read("files/weights.cnf")


def test_a_weighted_count_is_exact(formula):
    assert formula.count() == 3
    assert formula.count(True) == Fraction("0.65")
    assert formula.given(x1=False).count(True) == Fraction("0.35")
    for third in ["x2:true=1/3", {"x2": {True: Fraction(1, 3)}}, {"x2": {True: "1/3"}}]:
        assert formula.count(third) == Fraction(29, 60)
    assert mddc.read("files/fraction.csv").count({"gear": {"auto": 0.1}}) == Fraction("1.2")


def test_marginals_are_exact_and_probabilities_are_floats(formula):
    assert formula.marginals() == {"x1": {False: 1, True: 2}, "x2": {False: 1, True: 2}}
    weights = {False: Fraction("0.35"), True: Fraction("0.3")}
    assert formula.marginals("x1", weights=True) == {"x1": weights}
    assert formula.probabilities("x1", weights=True) == {"x1": {False: 7 / 13, True: 6 / 13}}


def test_a_long_range_has_one_marginal(write):
    wide = mddc.read(write("wide.fzn", "var 1..1000000000: x :: output_var; solve satisfy;"))
    assert wide.marginals() == {"x": {(1, 10**9): 1}}


def test_samples_follow_the_weights_and_the_seed(formula):
    samples = formula.sample(6500, seed=3, weights=True)
    assert samples == formula.sample(6500, seed=3, weights=True)
    assert Counter(samples)[False, True] == pytest.approx(3500, abs=200)
    assert formula.sample(100) != formula.sample(100)
    assert (formula - formula).sample(5) == []


def test_the_best_tuples_come_in_order(formula):
    offers = mddc.read("files/fraction.csv")
    assert offers.minimize({"price": 1}) == (("S", "manual", Decimal("199.9")), Fraction("199.9"))
    best = offers.greatest({"price": 0.01, "gear": {"manual": 1}}, k=2)
    assert [it.total for it in best] == [Fraction("2.999"), Fraction("2.99")]
    assert offers.maximize("price=2") == offers.maximize([0, 0, 2])
    assert formula.likeliest(1) == [((False, True), Fraction("0.35"))]
    assert (offers - offers).minimize("price") is None


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda r: r.count({"gear": 2}), "give weights for values"),
        (lambda r: r.count({"gear": {"auto": float("nan")}}), "not a number"),
        (lambda r: r.count({"gear": {"atuo": 2}}), "no value of column `gear`"),
        (lambda r: r.sample(1, weights={"gear": {"auto": -1}}), "negative"),
        (lambda r: r.sample(-1), "0 or more"),
        (lambda r: r.minimize({"gear": 1}), "mean nothing"),
        (lambda r: r.minimize([1]), "one factor for each column"),
        (lambda r: r.marginals("colour"), "no column `colour`"),
    ],
)
def test_a_faulty_question_is_refused(ask, words):
    with pytest.raises(mddc.InputError, match=words):
        ask(mddc.read("files/fraction.csv"))
