% A month on a hospital ward. It shows the optimiser: each nurse's rules are a block, and the staffing of each shift is a link.
enum Shift = {Early, Late, Night, Off};
set of int: Nurse = 1..16;
int: days = 28;
set of int: Day = 1..days;

% Each nurse has a contract for a number of shifts, and a wish for every third day.
array[Nurse] of int: contract = [[19, 19, 16, 12][n mod 4 + 1] | n in Nurse];
function Shift: wish(Nurse: n, Day: d) = [Off, Early, Off, Late, Off][(n * n + 7 * d) mod 11 mod 5 + 1];
function int: needed(Day: d, Shift: s) = if d mod 7 in {6, 0} then [3, 2, 2][s] else [4, 4, 2][s] endif;

array[Nurse, Day] of var Shift: shift;

constraint forall(n in Nurse)(
  % Shifts only rotate forward between days off.
  forall(d in 2..days)(shift[n, d] >= shift[n, d - 1] \/ shift[n, d - 1] = Off) /\
  % Neither work nor rest lasts a single day.
  forall(d in 2..days - 1)(
    (shift[n, d] = Off) = (shift[n, d - 1] = Off) \/ (shift[n, d] = Off) = (shift[n, d + 1] = Off)) /\
  % At most five working days in a row, five nights in the month, and two weekends.
  forall(d in 1..days - 5)(exists(e in d..d + 5)(shift[n, e] = Off)) /\
  count(d in Day)(shift[n, d] = Night) <= 5 /\
  count(w in 1..days div 7)(shift[n, 7 * w - 1] != Off \/ shift[n, 7 * w] != Off) <= 2 /\
  count(d in Day)(shift[n, d] != Off) in contract[n] - 1..contract[n]);

var int: missing = sum(d in Day, s in Early..Night)(max(0, needed(d, s) - count(n in Nurse)(shift[n, d] = s)));
var int: refused = count(n in Nurse, d in Day where (n + d) mod 3 = 0)(shift[n, d] != wish(n, d));
solve minimize 20 * missing + refused;

array[Shift] of string: letter = ["E", "L", "N", "."];
output [letter[fix(shift[n, d])] ++ if d = days then "\n" else "" endif | n in Nurse, d in Day] ++
  ["\(missing) shifts lack a nurse, and \(refused) wishes are refused.\n"];
