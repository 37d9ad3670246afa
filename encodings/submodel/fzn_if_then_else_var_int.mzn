% Whole, the result is a function of the conditions. Decomposed, it would be a variable to search
% for.
predicate mddc_if_int(
  array[int] of var bool: conditions, array[int] of var int: branches, var int: result
);
predicate fzn_if_then_else_var_int(
  array[int] of var bool: conditions, array[int] of var int: branches, var int: result
) =
  mddc_if_int(conditions, branches, result);
