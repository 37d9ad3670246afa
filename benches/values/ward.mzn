% The rules of plain/ward.mzn for one nurse, as an annotated predicate.
int: n;
enum Shift = {Early, Late, Night, Off};
array[1..8, 1..n] of var Shift: s;

predicate row(array[int] of var Shift: r) :: presolve(autotable) =
  forall(d in 2..n)(r[d] >= r[d - 1] \/ r[d - 1] = Off) /\
  forall(d in 2..n - 1)(r[d] = r[d - 1] \/ r[d] = r[d + 1]) /\
  forall(d in 1..n - 5)(exists(e in d..d + 5)(r[e] = Off)) /\
  forall(d in 1..n - 3)(exists(e in d..d + 3)(r[e] != Off)) /\
  sum(d in 1..n)(r[d] = Off) = 2 * n div 7 + 2 /\
  sum(d in 1..n)(r[d] = Night) = n div 7 + 1;

constraint forall(d in 1..n, k in Early..Night)(sum(p in 1..8)(s[p, d] = k) <= 3);
constraint forall(p in 1..8)(row([s[p, d] | d in 1..n]));
solve :: int_search(array1d(s), input_order, indomain_min) satisfy;
