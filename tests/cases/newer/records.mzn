% Tuples, records and aliases, with fixed and variable fields.
enum Kind = {Box, Tube};
type Item = record(var Kind: kind, var 1..3: size, int: cost);
type Point = tuple(1..3, 1..3);
predicate packs(array[int] of Item: items, var Point: at, tuple(int, bool): rule) :: presolve(autotable) =
  sum(i in items)(i.size * i.cost) = at.1 * at.2 + rule.1 /\ (rule.2 -> items[1].kind != items[2].kind);
array[1..2] of var Kind: kind; array[1..2] of var 1..3: size; var Point: at;
constraint packs([(kind: kind[i], size: size[i], cost: i) | i in 1..2], at, (1, true));
solve satisfy;
