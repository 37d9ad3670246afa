% One sum for each window. The standard decomposition's running totals would be remembered from end
% to end.
predicate fzn_sliding_sum(int: low, int: up, int: window, array[int] of var int: xs) =
  let { array[int] of var int: x = array1d(xs) } in
  forall(i in 1..length(x) - window + 1)(sum(j in i..i + window - 1)(x[j]) in low..up);
