% Three sums over the same choices at once.
int: n;
predicate cargo(array[int] of var 0..1: x) :: presolve(autotable) =
  sum(i in 1..n)((i * i mod 7 + 1) * x[i]) <= 2 * n /\
  sum(i in 1..n)((3 * i mod 5 + 1) * x[i]) >= 3 * n div 2 /\
  sum(x) in n div 2 - 2..n div 2;
array[1..n] of var 0..1: x;
constraint cargo(x);
solve satisfy;
