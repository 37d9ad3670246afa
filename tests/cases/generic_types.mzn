% Type variables for an enum and for the dimensions.
enum Coin = {Head, Tail, Edge};
predicate mostly(array[$X] of var $$E: x, $$E: v) :: presolve(autotable) = 2 * sum(e in array1d(x))(e = v) > length(x);
array[1..2, 1..2] of var Coin: c; array[1..3] of var 1..2: n;
constraint mostly(c, Tail) /\ mostly(n, 2);
solve satisfy;
