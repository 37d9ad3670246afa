% The call's own truth is one of its arguments.
predicate liar(var bool: b, var 1..4: a, var 1..4: c) :: presolve(autotable) = b xor a * c mod 3 = 1 \/ a = 4;
var bool: b; var 1..4: a; var 1..4: c;
constraint b <-> liar(b, a, c);
solve satisfy;
