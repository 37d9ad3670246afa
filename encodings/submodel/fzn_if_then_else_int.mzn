predicate fzn_if_then_else_int(
  array[int] of var bool: conditions, array[int] of int: branches, var int: result
) =
  mddc_if_int(conditions, branches, result);
