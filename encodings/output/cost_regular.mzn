include "cost_regular.mzn";
% An automaton with a state for each node, and a last one for the terminal.
predicate mddc_cost_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: cost, array[int] of int: to, array[int] of int: cheapest,
    array[int] of int: dearest, var int: total) =
  let {
    int: before = min(array_union(label)) - 1;
    int: symbols = max(array_union(label)) - before;
    array[int] of int: first = mddc_starts(from) ++ [E + 1];
    array[int] of int: edge = [
      sum(e in first[n]..first[n + 1] - 1 where before + s in label[e])(e) | n in 1..N + 1, s in 1..symbols];
    array[int] of int: next = [if e = 0 then 0 elseif to[e] = 0 then N + 1 else to[e] endif | e in edge];
    array[int] of int: price = [if e = 0 then 0 else cost[e] endif | e in edge];
  } in
  forall(v in x)(v in before + 1..before + symbols) /\
  cost_regular([v - before | v in x], N + 1, symbols, array2d(1..N + 1, 1..symbols, next), 1, {N + 1},
    array2d(1..N + 1, 1..symbols, price), total);
