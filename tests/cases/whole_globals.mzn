% Globals that are taken whole, and others, some of them reified.
include "globals.mzn";
predicate plan(array[int] of var 1..3: x, var 0..4: n) :: presolve(autotable) =
  regular(x, 2, 3, [| 1, 2, 1 | 1, 0, 2 |], 1, {1, 2}) /\ sliding_sum(3, 7, 3, x) /\
  (table([x[1], x[4]], [| 1, 2 | 3, 3 | 2, 1 |]) \/ alldifferent(x[1..3])) /\ n = nvalue(x) /\
  cumulative(x, [1, 1, 2, 1], [1, 1, 1, 1], 2);
array[1..4] of var 1..3: x; var 0..4: n;
constraint plan(x, n);
solve satisfy;
