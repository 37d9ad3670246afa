include "mddc_graph.mzn";
% The standard files include this too, and models rely on it.
include "alldifferent.mzn";

predicate mddc_is_subcircuit(array[int] of var int: xs) =
  if length(xs) = 0 then true else
    forall(i in index_set(xs))(xs[i] in index_set(xs)) /\
    mddc_one_cycle(xs, min(index_set(xs)))
  endif;

predicate fzn_subcircuit(array[int] of var int: xs) = mddc_is_subcircuit(xs);
predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: holds) =
  holds <-> mddc_is_subcircuit(xs);
