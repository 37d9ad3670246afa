% Two equal armies of queens on an n by n board, of which none attacks one of the other.
int: n;
predicate rule(var int: a, var int: b) = (a = 1 -> b != 2) /\ (a = 2 -> b != 1);
array[1..n, 1..n] of var 0..2: board;
constraint forall(r, c, s, d in 1..n where r * n + c < s * n + d /\ (r = s \/ c = d \/ abs(r - s) = abs(c - d)))(
  rule(board[r, c], board[s, d]));
var 0..n * n: size = count(array1d(board), 1);
constraint size = count(array1d(board), 2);
solve :: int_search(array1d(board), input_order, indomain_max) maximize size;
