% A nurse roster. It shows a relation that is far too large for any table: all legal months of one nurse.
enum Shift = {Day, Evening, Night, Off};
int: nurses;
int: days;
array[Day..Night] of int: needed;

array[1..nurses, 1..days] of var Shift: shift;

predicate legal(array[int] of var Shift: s) :: presolve(autotable) =
  % Shifts only rotate forward between days off.
  forall(d in 2..days)(s[d] >= s[d - 1] \/ s[d - 1] = Off) /\
  % No shift, and no rest, lasts a single day.
  forall(d in 2..days - 1)(s[d] = s[d - 1] \/ s[d] = s[d + 1]) /\
  % At most five working days in a row, and at most three nights.
  forall(d in 1..days - 5)(exists(e in d..d + 5)(s[e] = Off)) /\
  forall(d in 1..days - 3)(exists(e in d..d + 3)(s[e] != Night)) /\
  % A fair share of the nights and of the rest.
  count(d in 1..days)(s[d] = Night) in days div 9..days div 6 /\
  count(d in 1..days)(s[d] = Off) in days div 4 + 1..days div 3;

constraint forall(n in 1..nurses)(legal(shift[n, ..]));
constraint forall(d in 1..days, s in Day..Night)(count(n in 1..nurses)(shift[n, d] = s) >= needed[s]);

solve :: int_search([shift[n, d] | d in 1..days, n in 1..nurses], dom_w_deg, indomain_min) satisfy;
output ["shift = [|\n"] ++ ["  " ++ join(",", [show(shift[n, d]) | d in 1..days]) ++ if n < nurses then "|\n" else "|];\n" endif
  | n in 1..nurses];
