% Each level chooses one arc, an edge with one value of its label, and starts where the arc above it ends. The
% constraints form a tree, so the solver's domain-consistent `element` makes the whole domain consistent.
predicate mddc_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to) =
  let {
    array[int] of int: first = mddc_starts([level[n] | n in from]);
    array[int] of set of int: edges = [first[i]..first[i + 1] - 1 | i in index_set(x)];
    array[int] of var int: arc = [let { var 1..sum(e in edges[i])(card(label[e])): a } in a | i in index_set(x)];
  } in
  forall(i in index_set(x))(x[i] = [v | e in edges[i], v in label[e]][arc[i]]) /\
  forall(i in 2..length(x))(
    [to[e] | e in edges[i - 1], v in label[e]][arc[i - 1]] = [from[e] | e in edges[i], v in label[e]][arc[i]]);
