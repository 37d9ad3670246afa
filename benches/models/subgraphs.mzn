% Sets of edges of the n by n grid: paths between opposite corners, tours, or all that connect it.
include "connected.mzn";
include "path.mzn";
int: n;
string: kind;
int: V = n * n;
array[int] of int: from = [v | v in 1..V, k in [1, n] where v + k <= V /\ (k = n \/ v mod n > 0)];
array[int] of int: to = [v + k | v in 1..V, k in [1, n] where v + k <= V /\ (k = n \/ v mod n > 0)];
array[index_set(from)] of var bool: edges :: add_to_output;
constraint
  if kind = "paths" then
    let { array[1..V] of var bool: visited } in path(V, length(from), from, to, 1, V, visited, edges)
  else
    connected(from, to, [true | v in 1..V], edges)
  endif;
constraint kind = "tours" ->
  forall(v in 1..V)(sum(e in index_set(from) where v in {from[e], to[e]})(edges[e]) = 2);
