predicate mddc_table_bool(array[int] of var bool: xs, array[int] of bool: rows);
predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: rows) =
  if length(xs) = 0 then card(index_set_1of2(rows)) > 0
  else mddc_table_bool(xs, array1d(rows)) endif;
