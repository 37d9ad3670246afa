% With `--compile`, MiniZinc flattens a model itself and never runs the solver, so nothing would be
% tabled. It reads this file only then.
constraint abort(
  "this solver cannot table under --compile; use `mddc solve MODEL --solver SOLVER -- --compile`"
);
