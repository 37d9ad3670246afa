% Arrays without elements, and a predicate without arguments.
var 1..4: g;
predicate sums(array[int] of var 0..3: x, array[int] of int: w, var 0..3: t) :: presolve(autotable) = t = sum(x) + sum(w);
predicate odd() :: presolve(autotable) = g mod 2 = 1;
var 0..3: a; var 0..3: t; var 0..3: u;
constraint sums([], [1], t) /\ sums([a], [], u) /\ odd();
solve satisfy;
