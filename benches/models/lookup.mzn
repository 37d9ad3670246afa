% The last argument indexes the others. Its states are many more than its diagram has nodes.
int: n;
predicate first_peak(array[int] of var 1..5: x, var 1..n: at) :: presolve(autotable) =
  x[at] = 5 /\ forall(i in 1..n)(i < at -> x[i] < 5);
array[1..n] of var 1..5: x; var 1..n: at;
constraint first_peak(x, at);
solve satisfy;
