% A knight's tour. It has no predicate and no annotation, and shows what `--auto` finds by itself.
include "all_different.mzn";
int: n = 7;
array[1..n * n] of var 0..n * n - 1: square;  % Where the knight stands after each move.

constraint all_different(square) /\ square[1] = 0;
constraint forall(i in 2..n * n)(
  let {
    var int: down = abs(square[i] div n - square[i - 1] div n);
    var int: across = abs(square[i] mod n - square[i - 1] mod n);
  } in (down = 1 /\ across = 2) \/ (down = 2 /\ across = 1));

solve :: int_search(square, input_order, indomain_min) satisfy;
output [show_int(3, sum(i in 1..n * n where fix(square[i]) = s)(i)) ++ if s mod n = n - 1 then "\n" else "" endif
  | s in 0..n * n - 1];
