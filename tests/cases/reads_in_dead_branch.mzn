% A top-level array is mentioned only in a branch that is never taken.
bool: direct = false; array[1..2] of var 1..3: other;
predicate far(var 1..5: a, var 1..5: b) :: presolve(autotable) = if direct then a = other[1] else abs(a - b) > 2 endif;
var 1..5: a; var 1..5: b;
constraint far(a, b) /\ other[1] < other[2];
solve satisfy;
