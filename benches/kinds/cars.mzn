% Car sequencing: each station fits its option to at most `most` of any `among` cars in a row.
int: n;
array[1..5] of int: most = [1, 2, 1, 2, 1];
array[1..5] of int: among = [2, 3, 3, 5, 5];
array[1..10, 1..5] of 0..1: has = [|
  1,0,0,1,0 | 0,1,0,0,0 | 1,1,0,0,0 | 0,1,1,0,0 | 1,1,0,0,1 |
  0,0,0,1,0 | 1,0,1,0,0 | 0,1,0,1,0 | 0,0,1,0,1 | 0,1,0,1,1 |];
array[1..10] of int: share = [10, 12, 15, 14, 8, 8, 12, 12, 4, 5];
array[1..10] of int: demand = [sum(share[1..c]) * n div 100 - sum(share[1..c - 1]) * n div 100 | c in 1..10];
predicate rule(int: o, array[int] of var 0..1: fits) =
  forall(s in 1..n - among[o] + 1)(sum(fits[s..s + among[o] - 1]) <= most[o]) /\
  sum(fits) = sum(c in 1..10)(demand[c] * has[c, o]);
array[1..n] of var 1..10: class;
array[1..5, 1..n] of var 0..1: fits;
constraint forall(o in 1..5, s in 1..n)(fits[o, s] = has[class[s], o]);
constraint forall(c in 1..10)(count(class, c) = demand[c]);
constraint forall(o in 1..5)(rule(o, fits[o, ..]));
solve :: int_search(class, input_order, indomain_max) satisfy;
