% Proper colourings of a grid that is given row by row, the long way.
int: n;
predicate coloured(array[int, int] of var 1..3: c) :: presolve(autotable) =
  forall(r in 1..5, k in 2..n)(c[r, k] != c[r, k - 1]) /\ forall(r in 2..5, k in 1..n)(c[r, k] != c[r - 1, k]);
array[1..5, 1..n] of var 1..3: x;
constraint coloured(x);
solve satisfy;
