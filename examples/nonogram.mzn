% A nonogram. It shows local variables that are projected away, and one relation for each distinct clue.
%
% A line's clue gives the lengths of its blocks of filled cells, in order. Zeros pad the clues.
int: size;
array[1..size, int] of int: row_clue;
array[1..size, int] of int: column_clue;

array[1..size, 1..size] of var bool: filled;

predicate line(array[int] of var bool: cell, array[int] of int: block) :: presolve(autotable) =
  let { array[index_set(block)] of var 1..size: start } in
  forall(b in index_set(block))(
    start[b] + block[b] <= if b = length(block) then size + 1 else start[b + 1] - 1 endif) /\
  forall(i in 1..size)(cell[i] <-> exists(b in index_set(block))(start[b] <= i /\ i < start[b] + block[b]));

constraint forall(r in 1..size)(line(filled[r, ..], [k | k in row_clue[r, ..] where k > 0]));
constraint forall(c in 1..size)(line(filled[.., c], [k | k in column_clue[c, ..] where k > 0]));

solve :: int_search([bool2int(cell) | cell in filled], input_order, indomain_max) satisfy;
output [if fix(filled[r, c]) then "#" else "." endif ++ if c = size then "\n" else "" endif | r, c in 1..size];
