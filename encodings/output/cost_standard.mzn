include "cost_mdd.mzn";
predicate mddc_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, array[int] of int: cheapest,
    array[int] of int: dearest, var int: total) =
  cost_mdd(x, N, level, E, from, label, cost, to, total);
