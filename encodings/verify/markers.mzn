% Markers that show in the FlatZinc what the body makes of fixed tuples, and where its columns are.
predicate mddc_verdicts(int: relation, array[int] of var bool: holds);
predicate mddc_column(int: relation, int: slot, var int: value);
