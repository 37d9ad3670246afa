% The number of the class that a value is in, or `other` if it is in none.
function var int: mddc_symbol(var int: x, array[int] of set of int: classes, int: other) :: promise_total =
  let {
    var index_set(classes) union {other}: symbol;
    constraint forall(k in index_set(classes) where k != other)(symbol = k <-> mddc_among(x, classes[k]));
    constraint symbol != other -> mddc_among(x, array_union(classes));
  } in symbol;
% Some solvers list all values between the ends of a set, if membership in it is reified.
predicate mddc_among(var int: x, set of int: values) =
  let { array[int] of int: ends = set_to_ranges(values) } in
  if length(ends) = 0 then false
  elseif ends[length(ends)] <= ends[1] + 10000 then x in values
  else exists(i in 1..length(ends) div 2)(x in ends[2 * i - 1]..ends[2 * i]) endif;
