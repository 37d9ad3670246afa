% A nurse roster. It shows a relation that is far too large for any table: all legal schedules of one nurse.
enum Shift = {Day, Evening, Night, Off};
int: nurses;
int: days;
array[Shift] of int: most;  % The most nurses on each shift of a day, and the most who can be off.

array[1..nurses, 1..days] of var Shift: shift;

predicate legal(array[int] of var Shift: s) :: presolve(autotable) =
  % Shifts only rotate forward between days off.
  forall(d in 2..days)(s[d] >= s[d - 1] \/ s[d - 1] = Off) /\
  % Neither work nor rest lasts a single day.
  forall(d in 2..days - 1)((s[d] = Off) = (s[d - 1] = Off) \/ (s[d] = Off) = (s[d + 1] = Off)) /\
  % At most five working days in a row, and at most two nights.
  forall(d in 1..days - 5)(exists(e in d..d + 5)(s[e] = Off)) /\
  forall(d in 1..days - 2)(exists(e in d..d + 2)(s[e] != Night)) /\
  % A fair share of the nights and of the rest.
  count(d in 1..days)(s[d] = Night) in days div 7..days div 6 /\
  count(d in 1..days)(s[d] = Off) in days * 2 div 7..days div 3;

constraint forall(n in 1..nurses)(legal([shift[n, d] | d in 1..days]));
constraint forall(d in 1..days, s in Shift)(count(n in 1..nurses)(shift[n, d] = s) <= most[s]);

solve :: int_search(array1d(shift), input_order, indomain_min) satisfy;
array[Shift] of string: letter = ["D", "E", "N", "."];
output [letter[fix(shift[n, d])] ++ if d = days then "\n" else "" endif | n in 1..nurses, d in 1..days];
