
% What watch.rs adds to a model. A call from `output` needs a version for fixed arguments of each.
test watched_event(string: event, string: name) :: no_cse =
  trace("<watched> " ++ event ++ " " ++ name ++ "\n");

function array[int] of var int: watched_columns(array[int] of var int: x) :: no_cse =
  let {
    bool: watched =
      watched_event(if is_fixed(x) then "fixed-columns" else "variable-columns" endif, "");
  } in x;
function array[int] of int: watched_columns(array[int] of int: x) = x;
