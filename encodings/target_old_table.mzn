% A library that was written for MiniZinc 2.2 has its table under this name. Debian's Gecode does.
include "table_int.mzn";

array[1..3] of var 1..3: by_table;
constraint table_int(by_table, [| 1, 2, 3 | 2, 3, 1 | 3, 1, 2 | 1, 1, 1 |]);

solve satisfy;
