% Kakuro. It shows the `calls` strategy: each length and total gets a relation of its own.
%
% The digits of a run are all different, and add up to its clue.
include "alldifferent.mzn";

int: cells;
array[int] of set of 1..cells: run;
array[index_set(run)] of int: clue;

array[1..cells] of var 1..9: digit;

predicate adds_up(array[int] of var 1..9: x, int: total) :: presolve(autotable(calls)) =
  alldifferent(x) /\ sum(x) = total;

constraint forall(r in index_set(run))(adds_up([digit[c] | c in run[r]], clue[r]));

solve :: int_search(digit, first_fail, indomain_min) satisfy;
output ["digit = \(digit);\n"];
