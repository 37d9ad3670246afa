include "cost_mdd.mzn";
% The solver's own propagator, without the standard global's checks, which take quadratic time.
predicate mddc_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, array[int] of int: cheapest,
    array[int] of int: dearest, var int: total) =
  fzn_cost_mdd(x, N, level, E, from, label, cost, to, total);
