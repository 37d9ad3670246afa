% The predicate calls itself, and is a function to `var bool`.
function var bool: steps(array[int] of var 0..4: x, int: i) :: presolve(autotable) =
  if i = 1 then x[1] < 2 else abs(x[i] - x[i - 1]) = 1 /\ steps(x, i - 1) endif;
array[1..4] of var 0..4: x;
constraint steps(x, 4);
solve satisfy;
