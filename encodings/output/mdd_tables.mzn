% Each level is a table of its steps from node to node. The tables form a chain, so the whole is domain consistent.
predicate mddc_steps(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to) =
  let {
    array[int] of int: first = mddc_starts([level[n] | n in from]);
    array[int] of int: nodes = mddc_starts(level);
    array[int] of var int: node = [let { var nodes[i]..nodes[i + 1] - 1: n } in n | i in index_set(x)] ++ [0];
  } in
  forall(i in index_set(x))(
    let {
      array[int] of int: steps = [k | e in first[i]..first[i + 1] - 1, v in label[e], k in [from[e], v, to[e]]];
    } in mddc_table([node[i], x[i], node[i + 1]], array2d(1..length(steps) div 3, 1..3, steps)));
predicate mddc_steps_reif(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to, var bool: holds) =
  mddc_mdd_reif(x, N, level, E, from, label, to, holds);
