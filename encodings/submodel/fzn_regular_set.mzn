predicate mddc_regular_set(
  array[int] of var int: xs, int: states, set of int: symbols, array[int] of int: next, int: start,
  set of int: accepting
);
predicate fzn_regular_set(
  array[int] of var int: xs, int: states, set of int: symbols, array[int, int] of int: next,
  int: start, set of int: accepting
) =
  mddc_regular_set(xs, states, symbols, array1d(next), start, accepting);
% The standard library declares this older name, and expects it to be defined here.
predicate fzn_regular(
  array[int] of var int: xs, int: states, set of int: symbols, array[int, int] of int: next,
  int: start, set of int: accepting
) =
  fzn_regular_set(xs, states, symbols, next, start, accepting);
