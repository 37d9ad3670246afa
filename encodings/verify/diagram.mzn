% The node that `value` leads to from `node`, on a level whose branches are the rows of `branches`.
% A row has a node, the least and the greatest of some values, and the node that they lead to.
% Each node has exactly one branch for each value; node 0 is where all non-members end up.
function var int: mddc_step(var int: node, var int: value, array[int, 1..4] of int: branches) =
  let {
    var index_set_1of2(branches): taken;
    constraint col(branches, 1)[taken] = node;
    constraint col(branches, 2)[taken] <= value;
    constraint col(branches, 3)[taken] >= value;
  } in col(branches, 4)[taken];
