% Variables and constants that cannot be absent, passed where the type says `opt`.
predicate some(var opt int: a, var opt bool: f, array[int] of var opt int: x) :: presolve(autotable) =
  (a default 3) + (f default false) != sum(x) /\ occurs(x[1]);
var 1..2: a; var bool: f; var opt 1..2: o; var 0..1: y; var bool: b;
constraint b <-> some(a, f, [y, o]);
constraint some(o, f, [a, y]) \/ some(2, true, [o, y]);
solve satisfy;
