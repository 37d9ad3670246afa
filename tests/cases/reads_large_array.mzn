% Many sites that each read a few elements of large arrays. `pinned` narrows one, and `twin` makes two the same.
array[1..150] of var 0..2: x; array[1..150] of var bool: b;
predicate link(int: i, var 0..1: k) :: presolve(autotable) = x[i + 1] = (x[i] * 2 + k) mod 3 /\ (b[i] <-> x[i] > x[i + 1]);
predicate pinned(int: i) :: presolve(autotable) = x[i] < 3 - i div 148;
predicate twin(int: i) :: presolve(autotable) = if i = 150 then b[i] = b[1] else true endif;
var 0..1: k;
constraint forall(i in 1..149)(link(i, k)) /\ forall(i in 130..150)(twin(i)) /\ forall(i in 100..148)(pinned(i));
solve satisfy;
