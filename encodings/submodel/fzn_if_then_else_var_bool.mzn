% Whole, the result is a function of the conditions. Decomposed, it would be a variable to search
% for.
predicate mddc_if_bool(
  array[int] of var bool: conditions, array[int] of var bool: branches, var bool: result
);
predicate fzn_if_then_else_var_bool(
  array[int] of var bool: conditions, array[int] of var bool: branches, var bool: result
) =
  mddc_if_bool(conditions, branches, result);
