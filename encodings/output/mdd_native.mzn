include "mdd.mzn";
% The solver's own propagator, without the standard global's checks, which take quadratic time.
predicate mddc_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to) =
  fzn_mdd(x, N, level, E, from, label, to);
