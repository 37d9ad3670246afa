% Arrays of set variables over an enum, a set local, and a reified call.
enum Colour = {Red, Green, Blue};
predicate covers(array[int] of var set of Colour: s, var Colour: c) :: presolve(autotable) =
  let { var set of Colour: both; constraint both = s[1] intersect s[2] } in card(both) = 1 /\ c in s[1] symdiff s[2];
predicate nested(var set of Colour: s, var set of Colour: t) :: presolve(autotable) = s subset t /\ card(t diff s) != 1;
array[1..2] of var set of Colour: s; var Colour: c; var bool: b;
constraint covers(s, c) /\ (b <-> nested(s[1], s[2]));
solve satisfy;
