% Flattened with the target solver's library. A global is native if it comes through as one
% constraint.
include "table.mzn";
include "regular.mzn";
include "mdd.mzn";
include "cost_regular.mzn";
include "cost_mdd.mzn";

array[1..3] of var 1..3: by_table;
array[1..3] of var 1..3: by_regular;
array[1..3] of var 1..3: by_mdd;
array[1..2] of var 1..2: by_cost_regular;
array[1..2] of var 1..2: by_cost_mdd;
array[1..2] of var 0..9: total;
array[1..3] of var 1..3: by_product;

constraint table(by_table, [| 1, 2, 3 | 2, 3, 1 | 3, 1, 2 | 1, 1, 1 |]);
constraint regular(by_regular, 3, 3, [| 1, 2, 3 | 2, 3, 1 | 3, 1, 2 |], 1, {1});
constraint mdd(by_mdd, 5, [1, 2, 2, 3, 3], 6, [1, 1, 2, 3, 4, 5],
  [{1}, {2, 3}, {1, 2}, {3}, {1, 3}, {2}], [2, 3, 4, 5, 0, 0]);
constraint cost_regular(by_cost_regular, 2, 2, [| 1, 2 | 2, 1 |], 1, {1}, [| 1, 2 | 3, 5 |], total[1]);
constraint cost_mdd(by_cost_mdd, 3, [1, 2, 2], 4, [1, 1, 2, 3], [{1}, {2}, {1}, {2}], [1, 2, 3, 5],
  [2, 3, 0, 0], total[2]);

% A MIP solver's library makes even this linear.
constraint by_product[1] != by_product[2] \/ by_product[2] != by_product[3];

solve satisfy;
