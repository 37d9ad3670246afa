% The membership operators as calls, which keep the definedness of their arguments.
predicate mddc_in(var int: x, set of int: s) = x in s;
predicate mddc_in(var int: x, var set of int: s) = x in s;
predicate mddc_in(var opt int: x, set of int: s) = x in s;
predicate mddc_in(var opt int: x, var set of int: s) = x in s;
test mddc_in(int: x, set of int: s) = x in s;
test mddc_in(opt int: x, set of int: s) = x in s;
test mddc_in(float: x, set of float: s) = x in s;
predicate mddc_subset(var set of int: s, var set of int: t) = s subset t;
test mddc_subset(set of int: s, set of int: t) = s subset t;
predicate mddc_superset(var set of int: s, var set of int: t) = s superset t;
test mddc_superset(set of int: s, set of int: t) = s superset t;
