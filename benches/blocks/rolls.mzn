% Cutting stock: how many pieces of each width to cut from each roll, so that the orders take the fewest rolls.
int: n;  % The number of widths.
int: roll_width = 300;
int: knives = 6;
set of int: Piece = 1..n;
array[Piece] of int: width = [35 + (p * p * 37 + p * 11) mod 113 | p in Piece];
array[Piece] of int: ordered = [3 + (p * 53) mod 10 | p in Piece];
set of int: Roll = 1..sum(p in Piece)(width[p] * ordered[p]) * 5 div (4 * roll_width);

array[Roll, Piece] of var 0..knives: cut;
array[Roll] of var bool: used;

constraint forall(r in Roll)(sum(p in Piece)(width[p] * cut[r, p]) <= roll_width * used[r]);
constraint forall(r in Roll)(sum(cut[r, ..]) <= knives);
constraint forall(p in Piece)(sum(cut[.., p]) >= ordered[p]);
solve minimize sum(used);
