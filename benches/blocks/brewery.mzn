% Lot sizing: how many batches of each beer to brew in each week, in one brewhouse that has to be cleaned for each beer.
int: n;  % The number of beers.
set of int: Beer = 1..n;
int: weeks = 20;
set of int: Week = 1..weeks;
array[Beer, Week] of int: sold = array2d(Beer, Week, [if w <= b mod 3 then 0 else (b * 17 + w * w * 5 + b * w * 7) mod 29 mod 4 endif | b in Beer, w in Week]);
array[Beer] of int: cleaning_cost = [30 + (b * 29) mod 60 | b in Beer];
array[Beer] of int: cleaning_hours = [2 + b mod 3 | b in Beer];
array[Beer] of int: storage_cost = [2 + (b * 5) mod 4 | b in Beer];

array[Beer, Week] of var 0..10: brewed;
array[Beer, 0..weeks] of var 0..12: stock;
array[Week] of var 0..10 * n: overtime;

constraint forall(b in Beer)(stock[b, 0] = 2);
constraint forall(b in Beer, w in Week)(stock[b, w] = stock[b, w - 1] + brewed[b, w] - sold[b, w]);
constraint forall(w in Week)(sum(b in Beer)(brewed[b, w] + cleaning_hours[b] * (brewed[b, w] > 0)) <= 2 * n + overtime[w]);
solve minimize 50 * sum(overtime) + sum(b in Beer, w in Week)(cleaning_cost[b] * (brewed[b, w] > 0) + storage_cost[b] * stock[b, w]);
