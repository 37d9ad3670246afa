% A reified call with an argument that has no domain where it is flattened.
predicate area(var int: w, var int: h, var int: a) :: presolve(autotable) = a = w * h;
var 1..3: w; var 1..3: h; var int: a; var bool: b;
constraint b <-> area(w, h, a);
constraint a in {-1, 2, 4, 5, 10};
solve satisfy;
