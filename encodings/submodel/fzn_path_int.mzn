include "mddc_graph.mzn";
% The standard files include these too, and models rely on them.
include "tree.mzn";
include "subgraph.mzn";

% Each node has two edges, less one for each end of the path that it is.
predicate mddc_is_path(array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  source in index_set(ns) /\ sink in index_set(ns) /\
  forall(n in index_set(ns))(
    mddc_degree(from, es, n) + mddc_degree(to, es, n) + (source = n) + (sink = n) = 2 * ns[n]) /\
  mddc_one_path(from, to, es);

predicate mddc_is_dpath(array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  source in index_set(ns) /\ sink in index_set(ns) /\
  forall(n in index_set(ns))(mddc_degree(to, es, n) + (source = n) = ns[n]) /\
  forall(n in index_set(ns))(mddc_degree(from, es, n) + (sink = n) = ns[n]) /\
  mddc_one_path(from, to, es);

predicate fzn_path(array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_path(from, to, source, sink, ns, es);
predicate fzn_path_reif(array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_path(from, to, source, sink, ns, es);
predicate fzn_path(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_path(from, to, source, sink, ns, es);
predicate fzn_path_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: source, var int: sink, array[int] of var bool: ns, array[int] of var bool: es,
    var bool: holds) =
  holds <-> mddc_is_path(from, to, source, sink, ns, es);

predicate fzn_dpath(array[int] of int: from, array[int] of int: to, var int: source, var int: sink,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_dpath(from, to, source, sink, ns, es);
predicate fzn_dpath_reif(array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_dpath(from, to, source, sink, ns, es);
predicate fzn_dpath(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: source,
    var int: sink, array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_dpath(from, to, source, sink, ns, es);
predicate fzn_dpath_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: source, var int: sink, array[int] of var bool: ns, array[int] of var bool: es,
    var bool: holds) =
  holds <-> mddc_is_dpath(from, to, source, sink, ns, es);
