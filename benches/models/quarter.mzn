% Thirteen weeks of shifts for n people. One person's rules are too many for one diagram.
int: n;
int: days = 91;
enum Duty = {Morning, Midday, Evening, Night, Free};
array[Duty] of int: quarter_hours = [30, 32, 35, 41, 0];
predicate contract(array[int] of var Duty: duty) :: presolve(autotable) =
  forall(d in 2..days)(duty[d] >= duty[d - 1] \/ duty[d - 1] = Free) /\
  forall(d in 1..days - 5)(exists(e in d..d + 5)(duty[e] = Free)) /\
  forall(kind in Morning..Night)(count(duty, kind) in 11..17) /\
  sum(d in 1..days)(quarter_hours[duty[d]]) in 1950..2050 /\
  count(d in 1..days where d mod 7 = 0)(duty[d] != Free) <= 5;
array[1..n, 1..days] of var Duty: plan;
constraint forall(p in 1..n)(contract([plan[p, d] | d in 1..days]));
solve :: int_search(array1d(plan), input_order, indomain_min) satisfy;
