% Four goods share a machine over n weeks. Each batch has a cost, and so does stock.
int: n;
function int: demand(int: good, int: week) = (good * 7 + week * week * 3) mod 9;
predicate rule(int: good, array[int] of var int: made, var int: cost) =
  let { array[0..n] of var 0..40: stock } in
  stock[0] = 0 /\ forall(w in 1..n)(stock[w - 1] + made[w] = demand(good, w) + stock[w]) /\
  cost = sum(w in 1..n)((20 + 5 * good) * (made[w] > 0) + stock[w]);
array[1..4, 1..n] of var 0..30: made;
array[1..4] of var 0..5000: cost;
constraint forall(g in 1..4)(rule(g, made[g, ..], cost[g]));
constraint forall(w in 1..n)(sum(made[.., w]) <= 30);
solve minimize sum(cost);
