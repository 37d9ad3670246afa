% An optional variable as a column, with `absent` for no value. If it could take that value, the result is `absent - 1`,
% which no relation covers.
function var int: mddc_code(var opt int: x, int: absent) :: promise_total =
  if is_fixed(occurs(x)) /\ not fix(occurs(x)) then absent
  elseif not has_bounds(deopt(x)) \/ absent in dom(x) then absent - 1
  else
    let {
      var dom(x) union {absent}: code;
      constraint occurs(x) <-> code != absent;
      constraint occurs(x) -> code = deopt(x);
    } in code
  endif;
function int: mddc_code(opt int: x, int: absent) = if occurs(x) then deopt(x) else absent endif;
