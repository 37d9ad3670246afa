% The one of `values`, which ascend, that has the number `i`. Not every solver with floats has an element for them.
function var float: mddc_float(var int: i, array[int] of float: values) :: promise_total =
  let {
    var values[lb(i)]..values[ub(i)]: f;
    constraint forall(k in dom(i))((i >= k -> f >= values[k]) /\ (i <= k -> f <= values[k]));
  } in f;
function float: mddc_float(int: i, array[int] of float: values) = values[i];
