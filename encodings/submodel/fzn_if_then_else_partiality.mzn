predicate fzn_if_then_else_partiality(
  array[int] of var bool: conditions, array[int] of var bool: defined, var bool: result
) =
  mddc_if_bool(conditions, defined, result);
