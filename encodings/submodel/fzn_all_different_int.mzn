predicate mddc_all_different_int(array[int] of var int: xs);
predicate fzn_all_different_int(array[int] of var int: xs) = mddc_all_different_int(xs);
