% A helper reads a top-level variable that an argument's name hides, and another that has a definition.
var 1..4: limit; array[1..2] of var 1..3: x; var int: total = sum(x);
function var int: room() = limit + total;
predicate under(var 1..9: limit, var 1..3: b) :: presolve(autotable) = limit * b = room();
var 1..9: a;
constraint under(a, x[1]);
solve satisfy;
