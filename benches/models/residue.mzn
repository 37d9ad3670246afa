% A sum with large weights under `mod`.
int: n;
predicate sealed(array[int] of var 0..9: x) :: presolve(autotable) = sum(i in 1..n)((i * i * 131 + 7) * x[i]) mod 1009 = 5;
array[1..n] of var 0..9: x;
constraint sealed(x);
solve satisfy;
