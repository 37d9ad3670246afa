% One unit of flow from the root to the terminal, along arcs: edges with one value of their label. The flow on the
% arcs of a value says whether the variable takes it, and the total is what the flow costs.
predicate mddc_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, array[int] of int: cheapest,
    array[int] of int: dearest, var int: total) =
  let {
    array[int] of int: edge = [e | e in 1..E, v in label[e]];
    array[int] of int: value = [v | e in 1..E, v in label[e]];
    array[int] of set of int: allowed = [mddc_domain(v) | v in x];
    array[int] of var int: flow =
      [if value[a] in allowed[level[from[edge[a]]]] then let { var 0..1: f } in f else 0 endif | a in index_set(edge)];
    array[int] of int: leaving = mddc_starts([from[e] | e in edge]);
    array[int] of int: by_target = arg_sort([to[e] | e in edge]);
    array[int] of int: entering = mddc_starts([to[edge[a]] | a in by_target]);
    array[int] of int: first = mddc_starts([level[from[e]] | e in edge]);
  } in
  forall(n in 1..N)(
    sum(a in leaving[n]..leaving[n + 1] - 1)(flow[a]) =
    if n = 1 then 1 else sum(k in entering[n]..entering[n + 1] - 1)(flow[by_target[k]]) endif) /\
  forall(i in index_set(x))(
    let {
      array[int] of int: arcs = [first[i] - 1 + k | k in arg_sort([value[a] | a in first[i]..first[i + 1] - 1])];
      array[int] of int: runs = mddc_starts([value[a] | a in arcs]);
    } in
    x[i] in {value[a] | a in arcs} /\
    forall(r in 1..length(runs) - 1)(
      sum(k in runs[r]..runs[r + 1] - 1)(flow[arcs[k]]) = bool2int(x[i] = value[arcs[runs[r]]]))) /\
  total = sum(a in index_set(edge))(cost[edge[a]] * flow[a]);
