% For a body that asks for its arguments' bounds, and so means something else over other domains.
test mddc_exactly(array[int] of var int: x, array[int] of set of int: domains, int: arguments) =
  mddc_within(x, domains) /\ forall(i in 1..arguments)(mddc_domain(x[i]) = domains[i]);
test mddc_exactly(array[int] of int: x, array[int] of set of int: domains, int: arguments) = false;
