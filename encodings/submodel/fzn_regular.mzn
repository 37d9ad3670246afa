predicate mddc_regular(
  array[int] of var int: xs, int: states, int: symbols, array[int] of int: next, int: start,
  set of int: accepting
);
predicate fzn_regular(
  array[int] of var int: xs, int: states, int: symbols, array[int, int] of int: next, int: start,
  set of int: accepting
) =
  mddc_regular(xs, states, symbols, array1d(next), start, accepting);
