% The probe leaves one marker in the FlatZinc for each call. A marker describes the call's arguments
% in JSON. It has a variable for each of theirs, which shows where one variable fills two places,
% and one that stands for each fixed array.
predicate mddc_reads(int: number, string: values, array[int] of var int: witnesses,
  array[int] of var int: constants);
predicate mddc_root_call(int: number, string: values, array[int] of var int: witnesses,
  array[int] of var int: constants);
predicate mddc_reified_call(int: number, string: values, array[int] of var int: witnesses,
  array[int] of var int: constants);

predicate mddc_call(int: number, string: values, array[int] of var int: witnesses,
  array[int] of var int: constants) =
  mddc_root_call(number, values, witnesses, constants);
predicate mddc_call_reif(int: number, string: values, array[int] of var int: witnesses,
  array[int] of var int: constants, var bool: holds) =
  mddc_reified_call(number, values, witnesses ++ [bool2int(holds)], constants);

% A new variable that stands for the array that `value` describes.
predicate mddc_constant(int: position, string: value, var int: id);
function var int: mddc_identify(int: position, string: value) :: promise_total =
  let { var 0..1: id; constraint mddc_constant(position, value, id) } in id;

function string: mddc_tagged(string: tag, string: content) = "{\"" ++ tag ++ "\":" ++ content ++ "}";
function string: mddc_list(array[int] of string: items) = "[" ++ join(",", items) ++ "]";
function string: mddc_ranges(set of int: values) = show(set_to_ranges(values));
function string: mddc_index(set of int: index) =
  if card(index) = 0 then "[1,0]" else "[\(min(index)),\(max(index))]" endif;
function string: mddc_array(array[int] of string: index, array[int] of string: items) =
  mddc_tagged("Array", mddc_list([mddc_list(index), mddc_list(items)]));

% A variable, with `declared` added to its domain.
function string: mddc_var(string: sort, set of int: domain) =
  mddc_tagged("Var", "[\"" ++ sort ++ "\"," ++ mddc_ranges(domain) ++ "]");
function string: mddc_variable(var int: x, set of int: declared) =
  if has_bounds(x) then mddc_var("Int", (dom(x) intersect lb(x)..ub(x)) union declared)
  else "\"Unbounded\"" endif;
function string: mddc_variable(var bool: x, set of int: declared) =
  mddc_var("Bool", declared union if is_fixed(x) then {bool2int(fix(x))} else 0..1 endif);
function string: mddc_variable(var set of int: x, set of int: declared) =
  mddc_var("Set", ub(x) union declared);
function string: mddc_variable(var opt int: x, set of int: declared) =
  if mddc_is_absent(x) then mddc_var("OptInt", declared)
  elseif has_bounds(deopt(x)) then mddc_var("OptInt", dom(x) union declared)
  else "\"Boundless\"" endif;
function string: mddc_variable(var opt bool: x, set of int: declared) = mddc_var("OptBool", 0..1);
function string: mddc_variable(var opt float: x, set of int: declared) = "\"OptFloatVar\"";
function string: mddc_variable(var opt float: x, set of float: declared) = "\"OptFloatVar\"";
function string: mddc_variable(var float: x, set of int: declared) = "\"FloatVar\"";
function string: mddc_variable(var float: x, set of float: declared) = "\"FloatVar\"";

function var int: mddc_witness(var int: x) = x;
function var int: mddc_witness(var bool: x) = bool2int(x);
function var int: mddc_witness(var set of int: x) = card(x);
function var int: mddc_witness(var opt int: x) = if mddc_is_absent(x) then 0 else deopt(x) endif;
function var int: mddc_witness(var opt bool: x) = bool2int(occurs(x));
function var int: mddc_witness(var float: x) = 0;
function var int: mddc_witness(var opt float: x) = 0;

test mddc_is_absent(var opt int: x) = is_fixed(occurs(x)) /\ not fix(occurs(x));

% A fixed value. An enum's member is given by its number, and a float with all of its digits.
function string: mddc_fixed(int: x) = mddc_tagged("Int", show(x));
function string: mddc_fixed(bool: x) = mddc_tagged("Bool", show(x));
function string: mddc_fixed(float: x) =
  mddc_tagged("Float", "\"" ++ format(0, if abs(x) < 1.0e-40 then 350 else 60 endif, x) ++ "\"");
function string: mddc_fixed(string: x) = mddc_tagged("Text", showJSON(x));
function string: mddc_fixed(set of int: x) = mddc_tagged("Set", mddc_ranges(x));
