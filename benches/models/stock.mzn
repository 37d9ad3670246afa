% A running total that has to stay within bounds, stated as one sum for each prefix.
int: n;
predicate in_stock(array[int] of var -3..3: change) :: presolve(autotable) =
  forall(i in 1..n)(sum(j in 1..i)(change[j]) in 0..40) /\ sum(change) = 0;
array[1..n] of var -3..3: x;
constraint in_stock(x);
solve satisfy;
