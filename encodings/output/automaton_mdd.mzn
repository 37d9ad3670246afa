include "regular.mzn";
% This annotation selects Chuffed's MDD propagator. Without it, Chuffed repeats the whole automaton for each variable.
annotation mdd;
predicate mddc_automaton(array[int] of var int: x, int: states, int: symbols, array[int, int] of int: next) =
  regular(x, states, symbols, next, 1, {states}) :: mdd;
