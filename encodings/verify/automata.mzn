% `regular` on fixed values. The standard library cannot reify it, so a body that calls it could not be evaluated.
function int: mddc_last_state(array[int] of int: x, int: from, int: to, array[int, int] of int: next, int: state) =
  if state = 0 \/ from > to then state
  elseif from < to then
    % Halving keeps the recursion shallow.
    let { int: middle = (from + to) div 2 } in
    mddc_last_state(x, middle + 1, to, next, mddc_last_state(x, from, middle, next, state))
  elseif x[from] in index_set_2of2(next) then next[state, x[from]]
  else 0 endif;

test regular(array[int] of int: x, int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F) =
  mddc_last_state(array1d(x), 1, length(x), d, q0) in F;
test regular(array[int] of int: x, int: Q, set of int: S, array[int, int] of int: d, int: q0, set of int: F) =
  mddc_last_state(array1d(x), 1, length(x), d, q0) in F;
