include "mddc_graph.mzn";
% The standard files include this too, and models rely on it.
include "subgraph.mzn";

predicate mddc_is_tree(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  let { array[int] of int: nodes = [n | n in index_set(ns)] } in
  ns[root] /\
  mddc_is_subgraph(from, to, ns, es) /\
  forall(e in index_set(es) where from[e] = to[e])(not es[e]) /\
  mddc_one_tree(from ++ nodes, to ++ nodes, es ++ ns);

% One edge enters each node but the root.
predicate mddc_is_dtree(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_tree(from, to, root, ns, es) /\
  forall(n in index_set(ns))(mddc_degree(to, es, n) + (root = n) = ns[n]);

predicate fzn_tree(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_tree(from, to, root, ns, es);
predicate fzn_tree_reif(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_tree(from, to, root, ns, es);
predicate fzn_tree(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_tree(from, to, root, ns, es);
predicate fzn_tree_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: root, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_tree(from, to, root, ns, es);

predicate fzn_dtree(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_dtree(from, to, root, ns, es);
predicate fzn_dtree_reif(array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_dtree(from, to, root, ns, es);
predicate fzn_dtree(int: N, int: E, array[int] of int: from, array[int] of int: to, var int: root,
    array[int] of var bool: ns, array[int] of var bool: es) =
  mddc_is_dtree(from, to, root, ns, es);
predicate fzn_dtree_reif(int: N, int: E, array[int] of int: from, array[int] of int: to,
    var int: root, array[int] of var bool: ns, array[int] of var bool: es, var bool: holds) =
  holds <-> mddc_is_dtree(from, to, root, ns, es);
