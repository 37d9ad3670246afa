% A relation is right only within the domains that it was built for. Other calls, calls whose arguments are all fixed
% and calls from `output` use the predicate's own body.
test mddc_within(array[int] of var int: x, array[int] of set of int: domains) =
  exists(v in x)(not is_fixed(v)) /\ forall(i in index_set(x))(mddc_domain(x[i]) subset domains[i]);
test mddc_within(array[int] of int: x, array[int] of set of int: domains) = false;
function set of int: mddc_domain(var int: x) =
  if has_bounds(x) then dom(x) intersect lb(x)..ub(x) else -infinity..infinity endif;
