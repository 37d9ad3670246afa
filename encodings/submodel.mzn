% Markers that name each submodel's columns in the FlatZinc. The relation is where `holds` is true.
predicate mddc_submodel(int: submodel, var bool: holds, array[int] of var int: columns);
predicate mddc_names(int: submodel, int: variable, string: lines);
% The result of a function, as the probe describes values.
predicate mddc_result(int: submodel, string: description);
% One evaluation of a body with floats. It holds if `holds` can be true.
predicate mddc_row(int: submodel, var bool: holds, array[int] of var int: integers,
  array[int] of var float: floats);
