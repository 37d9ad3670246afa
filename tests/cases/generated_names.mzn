% The model declares the annotation itself, and uses names that mddc would generate.
annotation presolve(ann: how); annotation autotable;
var 1..4: mddc_within; var 1..4: x; int: mddc_p_1_rows = 3;
predicate p(var int: mddc_e, var int: rows) :: presolve(autotable) = mddc_e * rows > mddc_p_1_rows % no semicolon here
;
constraint p(mddc_within, x);
solve satisfy
