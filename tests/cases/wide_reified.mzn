% A reified call over a wide domain, with a root call beside it.
predicate bracket(var int: income, var 0..9: band) :: presolve(autotable) = band = income div 10000;
var {5, 9999, 10000, 54321} union 99990..100005: x; var 0..9: y; var bool: b; var 0..99999: z;
constraint (b <-> bracket(x, y)) /\ bracket(z, y) /\ z mod 50000 = 17;
solve satisfy;
