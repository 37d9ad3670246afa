% The numbers 1..n in a row, with rules on the remainders of neighbours.
include "all_different.mzn";
int: n;
predicate rule(var int: a, var int: b) = (a * a + 3 * b) mod 11 < 2 \/ (a + b) mod 13 = 0;
array[1..n] of var 1..n: x;
constraint all_different(x);
constraint forall(i in 1..n - 1)(rule(x[i], x[i + 1]));
solve :: int_search(x, first_fail, indomain_min) satisfy;
