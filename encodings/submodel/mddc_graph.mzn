% The shapes that mddc builds with frontier states. Each is a demand on the chosen links and the
% vertices at their ends, and choosing no link meets it. A link from a vertex to itself puts the
% vertex in a component or a tree, and cannot be in a path.
predicate mddc_one_component(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen);
predicate mddc_one_component_reif(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen, var bool: holds);
predicate mddc_one_tree(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen);
predicate mddc_one_tree_reif(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen, var bool: holds);
predicate mddc_one_path(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen);
predicate mddc_one_path_reif(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: chosen, var bool: holds);

% The vertices, counted from `first`, that are not their own successors form one cycle.
predicate mddc_one_cycle(array[int] of var int: successors, int: first);
predicate mddc_one_cycle_reif(array[int] of var int: successors, int: first, var bool: holds);

predicate mddc_is_subgraph(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es) =
  forall(e in index_set(es))((es[e] -> ns[from[e]]) /\ (es[e] -> ns[to[e]]));

% The chosen nodes and edges are a graph with at most one component.
predicate mddc_is_one_piece(array[int] of int: from, array[int] of int: to,
    array[int] of var bool: ns, array[int] of var bool: es) =
  let { array[int] of int: nodes = [n | n in index_set(ns)] } in
  mddc_is_subgraph(from, to, ns, es) /\
  mddc_one_component(from ++ nodes, to ++ nodes, es ++ ns);

% How many chosen edges have `node` for the end that `ends` lists.
function var int: mddc_degree(array[int] of int: ends, array[int] of var bool: es, int: node) =
  sum(e in index_set(es) where ends[e] = node)(es[e]);
