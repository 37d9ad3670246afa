% A shortest Golomb ruler with n marks: all distances between marks differ.
include "all_different.mzn";
int: n;
predicate rule(var int: a, var int: b, var int: distance) = distance = b - a /\ a < b;
array[1..n] of var 0..n * n: mark;
array[1..n * (n - 1) div 2] of var 1..n * n: distance;
constraint forall(j in 2..n, i in 1..j - 1)(rule(mark[i], mark[j], distance[(j - 1) * (j - 2) div 2 + i]));
constraint mark[1] = 0 /\ all_different(distance);
solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
