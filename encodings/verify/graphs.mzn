% The graph globals on fixed values. Their standard decompositions have free variables, whose search takes too long
% even then. These say the same by following edges, which has nothing in common with how diagrams are built.
function set of int: mddc_reach(array[int] of int: from, array[int] of int: to, set of int: seen) =
  let { set of int: more = seen union {to[e] | e in index_set(from) where from[e] in seen} } in
  if card(more) = card(seen) then seen else mddc_reach(from, to, more) endif;
function array[int] of int: mddc_ends(array[int] of int: ends, array[int] of bool: es) =
  [ends[e] | e in index_set(es) where es[e]];
function set of int: mddc_nodes(array[int] of bool: ns) = {n | n in index_set(ns) where ns[n]};
function int: mddc_degree(array[int] of int: ends, int: node) = sum(n in ends)(bool2int(n = node));

% These take the chosen edges and nodes alone.
test mddc_spans(array[int] of int: from, array[int] of int: to, int: root, set of int: nodes) =
  root in nodes /\ forall(n in from)(n in nodes) /\ mddc_reach(from, to, {root}) = nodes;
test mddc_is_tree(array[int] of int: from, array[int] of int: to, int: root, set of int: nodes) =
  length(from) = card(nodes) - 1 /\ mddc_spans(from ++ to, to ++ from, root, nodes);
test mddc_is_line(array[int] of int: ends, int: source, int: sink, set of int: nodes) =
  sink in nodes /\ forall(n in nodes)(mddc_degree(ends ++ [source, sink], n) = 2);

test reachable(array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns, array[int] of bool: es) =
  let { array[int] of int: a = mddc_ends(from, es); array[int] of int: b = mddc_ends(to, es) } in
  mddc_spans(a ++ b, b ++ a, r, mddc_nodes(ns));
test connected(array[int] of int: from, array[int] of int: to, array[int] of bool: ns, array[int] of bool: es) =
  if exists(ns) then reachable(from, to, min(mddc_nodes(ns)), ns, es) else false endif;
test tree(array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns, array[int] of bool: es) =
  mddc_is_tree(mddc_ends(from, es), mddc_ends(to, es), r, mddc_nodes(ns));
test dtree(array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns, array[int] of bool: es) =
  tree(from, to, r, ns, es) /\ mddc_spans(mddc_ends(from, es), mddc_ends(to, es), r, mddc_nodes(ns));
test path(array[int] of int: from, array[int] of int: to, int: s, int: t, array[int] of bool: ns,
    array[int] of bool: es) =
  tree(from, to, s, ns, es) /\ mddc_is_line(mddc_ends(from, es) ++ mddc_ends(to, es), s, t, mddc_nodes(ns));
test dpath(array[int] of int: from, array[int] of int: to, int: s, int: t, array[int] of bool: ns,
    array[int] of bool: es) =
  dtree(from, to, s, ns, es) /\ path(from, to, s, t, ns, es);

test reachable(int: N, int: E, array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns,
    array[int] of bool: es) = reachable(from, to, r, ns, es);
test tree(int: N, int: E, array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns,
    array[int] of bool: es) = tree(from, to, r, ns, es);
test dtree(int: N, int: E, array[int] of int: from, array[int] of int: to, int: r, array[int] of bool: ns,
    array[int] of bool: es) = dtree(from, to, r, ns, es);
test path(int: N, int: E, array[int] of int: from, array[int] of int: to, int: s, int: t, array[int] of bool: ns,
    array[int] of bool: es) = path(from, to, s, t, ns, es);
test dpath(int: N, int: E, array[int] of int: from, array[int] of int: to, int: s, int: t, array[int] of bool: ns,
    array[int] of bool: es) = dpath(from, to, s, t, ns, es);
