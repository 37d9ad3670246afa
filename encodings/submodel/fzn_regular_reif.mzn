predicate mddc_regular_reif(
  array[int] of var int: xs, int: states, int: symbols, array[int] of int: next, int: start,
  set of int: accepting, var bool: holds
);
predicate fzn_regular_reif(
  array[int] of var int: xs, int: states, int: symbols, array[int, int] of int: next, int: start,
  set of int: accepting, var bool: holds
) =
  mddc_regular_reif(xs, states, symbols, array1d(next), start, accepting, holds);
