include "table.mzn";
% Some solvers fail on a table whose variables are all fixed, or one of whose domains is vast.
predicate mddc_table(array[int] of var int: x, array[int, int] of int: rows) =
  if forall(v in x)(is_fixed(v)) then mddc_table_reif(x, rows, true)
  else
    forall(i in index_set(x) where not has_bounds(x[i]) \/ ub(x[i]) - lb(x[i]) > 10000)(
      x[i] in min(col(rows, i))..max(col(rows, i))) /\
    table(x, rows)
  endif;
predicate mddc_table_reif(array[int] of var int: x, array[int, int] of int: rows, var bool: holds) =
  holds <-> exists(r in index_set_1of2(rows))(forall(i in index_set(x))(x[i] = rows[r, i]));
