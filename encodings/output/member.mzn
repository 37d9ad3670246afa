% Membership that never lists a long range.
predicate mddc_in(var int: x, set of int: values) =
  let { array[int] of int: ends = set_to_ranges(values) } in
  if card(values) <= 10000 then x in values
  else exists(i in 1..length(ends) div 2)(x in ends[2 * i - 1]..ends[2 * i]) endif;
