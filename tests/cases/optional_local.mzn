% An optional local, and a comprehension with a variable condition.
predicate picks(array[int] of var 0..3: x, var 0..6: total) :: presolve(autotable) =
  let { var opt 1..2: bonus } in total = sum([v | v in x where v > 1]) + (bonus default 0) /\ (occurs(bonus) -> x[1] = 0);
array[1..2] of var 0..3: x; var 0..6: total;
constraint picks(x, total);
solve satisfy;
