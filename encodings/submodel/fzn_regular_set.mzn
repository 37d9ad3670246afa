predicate mddc_regular_set(array[int] of var int: xs, int: states, set of int: symbols, array[int] of int: next,
    int: start, set of int: accepting);
predicate fzn_regular_set(array[int] of var int: xs, int: states, set of int: symbols, array[int, int] of int: next,
    int: start, set of int: accepting) =
  mddc_regular_set(xs, states, symbols, array1d(next), start, accepting);
