% Only a case analysis bounds the last argument.
predicate price(var 1..3: k, var int: p) :: presolve(autotable) = (k = 1 -> p = 5) /\ (k != 1 -> p = 7 \/ p = -k);
var 1..3: k; var int: p;
constraint price(k, p);
constraint p in -50..50;
solve satisfy;
