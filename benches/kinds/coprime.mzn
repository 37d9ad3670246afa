% n numbers without a common divisor, none under half of the largest, which is to be small.
int: n;
int: most = n * n;
predicate rule(var int: a, var int: b) = forall(d in 2..most div 2)(a mod d != 0 \/ b mod d != 0);
array[1..n] of var 2..most: x;
constraint forall(i, j in 1..n where i < j)(rule(x[i], x[j]));
constraint forall(i in 1..n - 1)(x[i] < x[i + 1]) /\ 2 * x[1] >= x[n];
solve :: int_search(x, input_order, indomain_min) minimize x[n];
