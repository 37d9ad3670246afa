% A walk of a piece that leaps three by two squares, over most of an n by n board.
include "all_different.mzn";
int: n;
int: steps = n * n * 3 div 4;
predicate rule(var int: a, var int: b) =
  let { var int: rows = abs(a div n - b div n); var int: files = abs(a mod n - b mod n) } in
  (rows = 3 /\ files = 2) \/ (rows = 2 /\ files = 3);
array[1..steps] of var 0..n * n - 1: square;
constraint all_different(square) /\ square[1] = 0;
constraint forall(i in 1..steps - 1)(rule(square[i], square[i + 1]));
solve :: int_search(square, input_order, indomain_min) satisfy;
