% A new variable that equals `x`. Some propagators give wrong answers when one variable fills two columns.
function var int: mddc_copy(var int: x, int: column) :: promise_total =
  if is_fixed(x) then x
  else
    let {
      var mddc_domain(x): y;
      constraint
        if has_bounds(x) /\ ub(x) - lb(x) < 10000
        then array_int_element((x - lb(x) + 1) :: domain, [v | v in lb(x)..ub(x)], y)
        else int_le(x, y) /\ int_le(y, x) endif;
    } in y
  endif;
