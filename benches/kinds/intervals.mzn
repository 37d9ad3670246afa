% An all-interval series: the numbers 1..n in a row, whose neighbours all have different distances.
include "all_different.mzn";
int: n;
predicate rule(var int: a, var int: b, var int: gap) = gap = abs(a - b);
array[1..n] of var 1..n: x;
array[1..n - 1] of var 1..n - 1: gap;
constraint forall(i in 1..n - 1)(rule(x[i], x[i + 1], gap[i]));
constraint all_different(x) :: domain /\ all_different(gap) :: domain;
constraint x[1] = n div 2 /\ x[n] = n div 2 + 2;
solve :: int_search(x, input_order, indomain_min) satisfy;
