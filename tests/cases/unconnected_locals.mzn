% Locals that share no constraint with the arguments decide whether anything holds.
predicate factors(var 1..3: a, var 1..3: b, int: n) :: presolve(autotable) =
  let { var 2..9: p; var 2..9: q } in p * q = n /\ a * b > 2;
var 1..3: a; var 1..3: b; var bool: prime; var bool: composite;
constraint (prime -> factors(a, b, 13)) /\ (composite -> factors(a, b, 12));
solve satisfy;
