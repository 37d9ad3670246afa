% `inverse` between arrays with index sets of their own, whose domains reach past them.
include "inverse.mzn";
predicate paired(array[int] of var int: f, array[int] of var int: g) :: presolve(autotable) =
  inverse(f, g) /\ f[2] != g[0] - 3;
array[2..5] of var -2..2: f; array[-1..2] of var 1..6: g;
constraint paired(f, g);
solve satisfy;
