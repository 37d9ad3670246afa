% The body asks for its arguments' bounds, so calls with other domains mean other things.
predicate at_top(var int: a, var int: b) :: presolve(autotable) = a = ub(a) \/ b = lb(b) + 1;
var 1..3: a; var 1..4: b; var 2..6: c; var 0..2: d;
constraint at_top(a, b) /\ at_top(c, d);
solve satisfy;
