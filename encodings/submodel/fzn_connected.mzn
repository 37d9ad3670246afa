include "mddc_graph.mzn";
% The standard files include this too, and models rely on it.
include "reachable.mzn";

predicate mddc_is_connected(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es) =
  exists(ns) /\ mddc_is_one_piece(from, to, ns, es);

predicate fzn_connected(array[int] of int: from, array[int] of int: to, array[int] of var bool: ns,
    array[int] of var bool: es) =
  mddc_is_connected(from, to, ns, es);
predicate fzn_connected_reif(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_connected(from, to, ns, es);
