% A reified call whose total relation is too large for one table.
predicate balanced(array[int] of var 0..3: x) :: presolve(autotable) = x[1] + x[2] * x[3] = x[4] + x[5] + x[6];
array[1..6] of var 0..3: x; var bool: b;
constraint (b <-> balanced(x)) /\ sum(x) in 5..6;
solve satisfy;
