% Production over 60 days, whose optimum `mddc solve --auto` proves at once, by a bound on the objective.
int: days = 60;
array[1..days] of int: demand = [7 * d mod 5 + 1 | d in 1..days];
array[1..days] of var 0..9: made;
array[0..days] of var 0..9: stock;
constraint stock[0] = 0 /\ forall(d in 1..days)(stock[d] = stock[d - 1] + made[d] - demand[d]);
var int: cost = sum(d in 1..days)(10 * (made[d] > 0) + (1 + d mod 3) * made[d] + stock[d]);
solve :: int_search(made, input_order, indomain_min) minimize cost;
output ["made = \(made);\ncost = \(cost);\n"];
