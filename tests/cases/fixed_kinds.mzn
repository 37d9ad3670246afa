% Fixed arguments of each type: float, string, Boolean, set, enum, optional, and arrays of them.
enum Size = {Small, Large};
predicate fits(var 0..6: a, var 0..6: b, float: f, string: s, bool: t, set of int: ok, Size: z, opt int: o,
    array[int] of float: w) :: presolve(autotable) =
  a * b <= floor(f * 30.0 + sum(w)) + string_length(s) /\ (t -> a != b) /\ a + b in ok /\ (z = Large -> a > 1) /\
  if absent(o) then true else b != deopt(o) endif;
var 0..6: a; var 0..6: b; var 0..6: c;
constraint fits(a, b, 1.0 / 3.0, "a\"; %b\\", true, {2, 3, 5, 7, 8}, Small, <>, [0.1, 0.2]);
constraint fits(b, c, 0.1 + 0.2, "", false, 1..9, Large, 2, []);
solve satisfy;
