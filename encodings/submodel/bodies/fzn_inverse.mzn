% Each pair of positions says that both or neither point at the other. A value on one side then narrows the other
% side's domains at once, where an element constraint would wait for its index.
include "fzn_all_different_int.mzn";

predicate mddc_points_into(array[int] of var int: f, array[int] of var int: g) =
  forall(i in index_set(f))(f[i] in index_set(g)) /\ fzn_all_different_int(f);

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  mddc_points_into(f, invf) /\ mddc_points_into(invf, f) /\
  forall(i in index_set(f), j in index_set(invf))(f[i] = j <-> invf[j] = i);
