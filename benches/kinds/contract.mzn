% A roster of n days for 9 people. Each contract has rules on neighbours, on runs and on totals.
int: n;
int: Off = 0; int: Early = 1; int: Late = 2; int: Night = 3;
predicate rule(array[int] of var Off..Night: row) =
  forall(d in 1..n - 1)((row[d] = Night -> row[d + 1] in {Night, Off}) /\ (row[d] = Late -> row[d + 1] != Early)) /\
  forall(d in 1..n - 4)(exists(k in d..d + 4)(row[k] = Off)) /\
  forall(d in 2..n - 1)(row[d] = Off -> row[d - 1] = Off \/ row[d + 1] = Off) /\
  forall(d in 2..n - 1)(row[d] != Off -> row[d - 1] != Off \/ row[d + 1] != Off) /\
  count(row, Off) in n * 3 div 7..n * 3 div 7 + 1 /\
  count(row, Night) <= n div 7;
array[1..9, 1..n] of var Off..Night: shift;
constraint forall(p in 1..9)(rule(shift[p, ..]));
constraint forall(d in 1..n)(
  count(shift[.., d], Early) >= 2 /\ count(shift[.., d], Late) >= 1 /\ count(shift[.., d], Night) >= 1);
solve :: int_search(array1d(shift), input_order, indomain_min) satisfy;
