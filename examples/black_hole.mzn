% Black Hole patience. It shows one small binary relation with many calls, which becomes a native table.
%
% The ace of spades starts the hole. Each move takes the top card of a pile onto it, and must be one rank above or
% below the card before; a king is next to an ace. Card c has rank c mod 13.
include "inverse.mzn";

set of int: Card = 1..52;
array[1..17, 1..3] of Card: pile;  % Each pile from its top card down.

array[Card] of var Card: played;   % The card of each move.
array[Card] of var Card: move;     % The move of each card.

predicate neighbours(var Card: a, var Card: b) :: presolve(autotable) = abs(a - b) mod 13 in {1, 12};

constraint played[1] = 1 /\ inverse(played, move);
constraint forall(m in 2..52)(neighbours(played[m - 1], played[m]));
constraint forall(p in 1..17, depth in 2..3)(move[pile[p, depth - 1]] < move[pile[p, depth]]);

solve :: int_search(played, input_order, indomain_min) satisfy;
output ["played = \(played);\n"];
