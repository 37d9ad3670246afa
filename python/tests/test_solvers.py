"""A relation as constraints of CP-SAT and of CPMpy, whose solutions are its tuples, each once."""

import itertools
import random

import cpmpy as cp
import pytest
from ortools.sat.python import cp_model

import mddc

LOW, HIGH = -5, 120


def by_cp_sat(relation):
    model = cp_model.CpModel()
    variables = [model.new_int_var(LOW, HIGH, name) for name in relation.columns]
    relation.add_to_cp_sat(model, variables)
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.append([self.value(variable) for variable in variables])

    solver = cp_model.CpSolver()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.num_workers = 1
    assert solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return found


def by_cpmpy(relation):
    variables = [cp.intvar(LOW, HIGH) for _ in relation.columns]
    model = cp.Model(relation.to_cpmpy(dict(zip(relation.columns, variables, strict=True))))
    found = []
    model.solveAll(display=lambda: found.append([variable.value() for variable in variables]))
    return found


def relations():
    dice = random.Random(2)
    rows = dice.sample(list(itertools.product(range(-2, 3), repeat=4)), 200)
    scattered = mddc.from_rows(rows)
    yield scattered.reorder("x3")
    yield scattered - scattered
    yield mddc.from_rows([(7,)])
    yield mddc.read("pay.mzn")
    wide = [(1, n) for n in [*range(40), *range(70, 110)]] + [(2, n) for n in range(20, 90)]
    yield mddc.from_rows(wide)


@pytest.mark.parametrize("solutions", [by_cp_sat, by_cpmpy])
def test_the_solutions_are_the_tuples(solutions):
    for relation in relations():
        assert sorted(solutions(relation)) == sorted(relation.to_numpy().tolist())


def test_a_range_of_a_billion_values_is_not_listed(write):
    text = "var 1..2: k :: output_var; var 0..1000000000: x :: output_var; solve satisfy;"
    relation = mddc.read(write("wide.fzn", text)).given("x + 100000000 * k <= 900000000")
    model = cp_model.CpModel()
    x = model.new_int_var(0, 10**9, "x")
    relation.add_to_cp_sat(model, [2, x])
    model.maximize(x)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.value(x) == 700_000_000


def test_arrays_booleans_and_constants_stand_for_variables():
    relation = mddc.from_rows([(0, 1, 1, 0), (1, 1, 1, 1), (1, 0, 0, 0)])
    grid = cp.boolvar(shape=(2, 2))
    assert cp.Model(relation.to_cpmpy(grid)).solveAll() == 3
    assert cp.Model(relation.to_cpmpy([1, *grid.flat[1:]])).solveAll() == 2
    with pytest.raises(mddc.InputError, match="2 variables for 4 columns"):
        relation.to_cpmpy(grid[0])
