% Flattened with a solver's library, to learn how its table is written in FlatZinc.
include "table.mzn";

array[1..3] of var 1..3: by_table;
constraint table(by_table, [| 1, 2, 3 | 2, 3, 1 | 3, 1, 2 | 1, 1, 1 |]);

% A MIP solver's library makes even this linear.
array[1..3] of var 1..3: by_logic;
constraint by_logic[1] != by_logic[2] \/ by_logic[2] != by_logic[3];

solve satisfy;
