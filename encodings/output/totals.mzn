% Bounds on sums over runs of x, each as the difference of two running totals. The value v of x[i]
% adds steps[i, v - shift]. A row of runs has the first and the last index, and the two bounds.
predicate mddc_totals(array[int] of var int: x, int: shift, array[int, int] of int: steps,
    array[int, int] of int: runs) =
  let {
    int: n = length(x);
    set of int: places = index_set_2of2(steps);
    array[1..n] of var int: step = [
      if forall(p in places where p + shift in dom(x[i]))(steps[i, p] = p + shift) then x[i]
      else [steps[i, p] | p in places][x[i] - shift] endif | i in 1..n];
    array[0..n] of var n * min(0, min(steps))..n * max(0, max(steps)): total;
  } in
  total[0] = 0 /\
  forall(i in 1..n)(total[i] = total[i - 1] + step[i]) /\
  forall(r in index_set_1of2(runs))(
    total[runs[r, 2]] - total[runs[r, 1] - 1] >= runs[r, 3] /\
    total[runs[r, 2]] - total[runs[r, 1] - 1] <= runs[r, 4]);
