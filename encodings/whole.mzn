% The columns of a whole model. Each leaves a marker in the FlatZinc, with its place among the columns, its name, its
% domain, the names of its values as JSON, and the variable that it is.
predicate mddc_int_column(array[int] of int: place, string: name, set of int: domain, string: labels, var int: x);
predicate mddc_bool_column(array[int] of int: place, string: name, var bool: x);
predicate mddc_float_column(array[int] of int: place, string: name, var float: x);
predicate mddc_refused_column(string: name);

predicate mddc_column(array[int] of int: place, string: name, var $$E: x) =
  mddc_int_column(place, name, mddc_declared(x), mddc_object(mddc_members(enum_of(x))), x);
predicate mddc_column(array[int] of int: place, string: name, var bool: x) = mddc_bool_column(place, name, x);
predicate mddc_column(array[int] of int: place, string: name, var float: x) = mddc_float_column(place, name, x);
predicate mddc_column(array[int] of int: place, string: name, var opt float: x) = mddc_refused_column(name);

% A set has a column for each possible member.
predicate mddc_column(array[int] of int: place, string: name, var set of $$E: x) =
  forall(v in ub(x))(
    mddc_bool_column(place ++ [v], show(to_enum(enum_of(x), v)) ++ " in " ++ name, v in x));

% An optional variable has one more value, just below the others.
predicate mddc_column(array[int] of int: place, string: name, var opt $$E: x) =
  let {
    set of int: values = if is_fixed(occurs(x)) /\ not fix(occurs(x)) then {} else dom(x) endif;
    int: none = if card(values) = 0 then 0 else min(0, min(values) - 1) endif;
  } in
  mddc_int_column(place, name, values union {none},
    mddc_object([mddc_label(none, "<>")] ++ mddc_members(enum_of(x))),
    if occurs(x) then mddc_number(deopt(x)) else none endif);
predicate mddc_column(array[int] of int: place, string: name, var opt bool: x) =
  mddc_int_column(place, name, -1..1,
    mddc_object([mddc_label(-1, "<>"), mddc_label(0, "false"), mddc_label(1, "true")]),
    if occurs(x) then bool2int(deopt(x)) else -1 endif);

% The type of an `any` declaration does not show its dimensions, so its elements are numbered from 1.
predicate mddc_column(array[int] of int: place, string: name, array[$X] of var $$E: x) =
  forall(i in 1..length(x))(mddc_column(place ++ [i], "\(name)[\(i)]", array1d(x)[i]));
predicate mddc_column(array[int] of int: place, string: name, array[$X] of var bool: x) =
  forall(i in 1..length(x))(mddc_column(place ++ [i], "\(name)[\(i)]", array1d(x)[i]));

function var int: mddc_number(var int: x) = x;
function set of int: mddc_declared(var int: x) = if has_bounds(x) then dom(x) intersect lb(x)..ub(x) else {} endif;
function string: mddc_object(array[int] of string: labels) = "{" ++ join(",", labels) ++ "}";
function string: mddc_label(int: value, string: name) = "\"\(value)\":" ++ showJSON(name);
% The type of a plain integer has infinitely many members, and no names for them.
function array[int] of string: mddc_members(set of $$E: members) =
  if members = -infinity..infinity then [] else [mddc_label(v, show(v)) | v in members] endif;

% A truth that MiniZinc cannot see through.
predicate mddc_same_truth(var bool: a, var bool: b);
test mddc_hidden(bool: b) = b;
function var bool: mddc_hidden(var bool: b) :: promise_total =
  let { var bool: copy; constraint mddc_same_truth(b, copy); } in copy;
