% The minimum and the maximum of a sequence, one of them an argument.
int: n;
predicate narrow(array[int] of var 1..30: x, var 0..12: gap) :: presolve(autotable) = max(x) - min(x) = gap;
array[1..n] of var 1..30: x; var 0..12: gap;
constraint narrow(x, gap);
solve satisfy;
