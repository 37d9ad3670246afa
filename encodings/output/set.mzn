% The set of those `members` whose `flags` are 1.
function var set of int: mddc_set(array[int] of int: members, array[int] of var int: flags) :: promise_total =
  if length(members) = 0 then {}
  else
    let {
      var set of {m | m in members}: s;
      constraint forall(i in index_set(members))(members[i] in s <-> flags[i] = 1);
    } in s
  endif;
function set of int: mddc_set(array[int] of int: members, array[int] of int: flags) =
  {members[i] | i in index_set(members) where flags[i] = 1};
