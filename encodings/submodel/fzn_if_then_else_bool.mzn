predicate fzn_if_then_else_bool(
  array[int] of var bool: conditions, array[int] of bool: branches, var bool: result
) =
  mddc_if_bool(conditions, branches, result);
