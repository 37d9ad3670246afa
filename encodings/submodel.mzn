% Markers that name each submodel's columns in the FlatZinc. The relation is where `holds` is true.
predicate mddc_submodel(int: submodel, var bool: holds, array[int] of var int: columns);
predicate mddc_names(int: submodel, int: variable, string: lines);
