% For a body that asks about domains, and so means something else over other ones.
test mddc_have_domains(array[int] of var int: x, array[int] of set of int: domains) =
  forall(i in index_set(x))(mddc_domain(x[i]) = domains[i]);
test mddc_have_domains(array[int] of int: x, array[int] of set of int: domains) = false;
test mddc_exactly(array[int] of var int: x, array[int] of set of int: domains, int: arguments) =
  mddc_within(x, domains) /\ forall(i in 1..arguments)(mddc_domain(x[i]) = domains[i]);
test mddc_exactly(array[int] of int: x, array[int] of set of int: domains, int: arguments) = false;
