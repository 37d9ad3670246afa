include "mddc_graph.mzn";
% The standard files include this too, and models rely on it.
include "subgraph.mzn";

predicate mddc_is_reachable(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  ns[root] /\ mddc_is_one_piece(from, to, ns, es);

predicate fzn_reachable(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_reachable(from, to, root, ns, es);
predicate fzn_reachable_reif(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_reachable(from, to, root, ns, es);
predicate fzn_reachable(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: root, array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_reachable(from, to, root, ns, es);
predicate fzn_reachable_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: root, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_reachable(from, to, root, ns, es);
