include "regular.mzn";
predicate mddc_automaton(array[int] of var int: x, int: states, int: symbols, array[int, int] of int: next) =
  regular(x, states, symbols, next, 1, {states});
