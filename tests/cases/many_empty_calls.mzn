% Most of a batch's submodels are inconsistent.
predicate makes(var 1..3: a, var 1..3: b, int: n) :: presolve(autotable) = a + b = n /\ a != b;
var 1..3: a; var 1..3: b; var 0..12: n;
constraint forall(k in 0..12)(n = k <-> makes(a, b, k));
solve satisfy;
