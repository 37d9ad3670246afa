% `output` calls the predicate on the solution's values, with enums, arrays and Booleans.
enum Side = {Left, Right};
predicate turns(array[int] of var Side: s, var bool: twice, var 1..3: k) :: presolve(autotable) =
  s[k] = Left /\ (twice <-> s[1] != s[2] /\ s[2] != s[3]);
array[1..3] of var Side: s; var bool: twice; var 1..3: k;
constraint turns(s, twice, k);
output ["\(s) \(twice) \(k) \(turns(s, twice, 1))"];
solve satisfy;
