% The number of the class that a value is in, or `other` if it is in none.
function var int: mddc_symbol(var int: x, array[int] of set of int: classes, int: other) :: promise_total =
  let {
    var index_set(classes) union {other}: symbol;
    constraint forall(k in index_set(classes) where k != other)(symbol = k <-> mddc_in(x, classes[k]));
    constraint symbol != other -> mddc_in(x, array_union(classes));
  } in symbol;
