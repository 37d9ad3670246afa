% Sliding windows with cardinalities, as on an assembly line.
int: n;
predicate spaced(array[int] of var 1..3: x) :: presolve(autotable) =
  forall(i in 1..n - 6)(count(j in i..i + 6)(x[j] = 1) in 2..3) /\
  forall(i in 1..n - 3)(count(j in i..i + 3)(x[j] = 2) <= 2);
array[1..n] of var 1..3: x;
constraint spaced(x);
solve satisfy;
