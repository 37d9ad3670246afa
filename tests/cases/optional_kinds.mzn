% Optional Booleans and enums, an array of optionals with 0 in its domain, an absent argument and a reified call.
enum Job = {Cut, Weld};
predicate staffed(array[int] of var opt 0..2: x, var opt bool: f, var opt Job: j) :: presolve(autotable) =
  sum(i in index_set(x))(occurs(x[i])) + (f default false) = (if occurs(j) then 2 else 1 endif) /\ sum(x) != 2;
array[1..2] of var opt 0..2: x; var opt bool: f; var opt Job: j; var bool: b;
constraint b <-> staffed(x, f, j);
constraint staffed([x[1], <>], f, j) \/ absent(j);
solve satisfy;
