% Each level chooses one arc, an edge with one value of its label, and starts where the arc above it ends. The total is
% the cheapest one plus what each arc loses against the cheapest way on from its node. No loss is negative, so the
% solver's bound is the cost of the arcs that it has chosen plus their cheapest completion. The same goes for the dearest.
predicate mddc_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, array[int] of int: cheapest,
    array[int] of int: dearest, var int: total) =
  let {
    array[int] of int: first = mddc_starts([level[n] | n in from]);
    array[int] of set of int: edges = [first[i]..first[i + 1] - 1 | i in index_set(x)];
    array[int] of var int: arc = [let { var 1..sum(e in edges[i])(card(label[e])): a } in a | i in index_set(x)];
    array[0..N] of int: least = array1d(0..N, [0] ++ cheapest);
    array[0..N] of int: most = array1d(0..N, [0] ++ dearest);
  } in
  forall(i in index_set(x))(x[i] = [v | e in edges[i], v in label[e]][arc[i]]) /\
  forall(i in 2..length(x))(
    [to[e] | e in edges[i - 1], v in label[e]][arc[i - 1]] = [from[e] | e in edges[i], v in label[e]][arc[i]]) /\
  total = least[1] + sum(i in index_set(x))(
    [cost[e] + least[to[e]] - least[from[e]] | e in edges[i], v in label[e]][arc[i]]) /\
  total = most[1] + sum(i in index_set(x))(
    [cost[e] + most[to[e]] - most[from[e]] | e in edges[i], v in label[e]][arc[i]]);
