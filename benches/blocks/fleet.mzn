% Aircraft maintenance: in which weeks each aircraft flies or is in the hangar, so that the fewest flights are chartered.
int: n;  % The number of aircraft.
set of int: Aircraft = 1..n;
int: weeks = 40;
set of int: Week = 1..weeks;
array[Aircraft] of int: between_checks = [6 + (a * 7) mod 5 | a in Aircraft];
array[Aircraft] of int: flown_before = [(a * 11) mod 6 | a in Aircraft];
array[Aircraft] of int: check_cost = [20 + (a * 13) mod 17 | a in Aircraft];
array[Week] of int: needed = [n * (68 + (w * w * 7 + w * 3) mod 23) div 100 | w in Week];

array[Week, Aircraft] of var bool: flies;
array[Week, Aircraft] of var bool: in_hangar;
array[0..weeks, Aircraft] of var 0..max(between_checks): wear;

constraint forall(a in Aircraft)(wear[0, a] = flown_before[a]);
constraint forall(a in Aircraft, w in Week)(
  wear[w, a] = if in_hangar[w, a] then 0 else wear[w - 1, a] + flies[w, a] endif /\ wear[w, a] <= between_checks[a]);
constraint forall(a in Aircraft, w in Week)(not (flies[w, a] /\ in_hangar[w, a]));
% A check takes two weeks.
constraint forall(a in Aircraft, w in 2..weeks - 1)(in_hangar[w, a] -> in_hangar[w - 1, a] \/ in_hangar[w + 1, a]);
constraint forall(w in Week)(sum(in_hangar[w, ..]) <= n div 4);
solve minimize 150 * sum(w in Week)(max(0, needed[w] - sum(flies[w, ..]))) +
  sum(a in Aircraft, w in Week)((check_cost[a] + w mod 4 * 3) * in_hangar[w, a]);
