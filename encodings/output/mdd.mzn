% A diagram has the arguments of the standard `mdd` global. Its edges are sorted by the node that they leave.
predicate mddc_mdd_reif(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
    array[int] of set of int: label, array[int] of int: to, var bool: holds) =
  let { array[int] of int: first = mddc_starts(from); array[0..N] of var bool: accepts } in
  accepts[0] /\ holds = accepts[1] /\
  forall(n in 1..N)(accepts[n] = exists(e in first[n]..first[n + 1] - 1)(x[level[n]] in label[e] /\ accepts[to[e]]));
% Where each run of equal keys starts, and then one past the end.
function array[int] of int: mddc_starts(array[int] of int: keys) =
  [1] ++ [e | e in 2..length(keys) where keys[e] != keys[e - 1]] ++ [length(keys) + 1];
