% Fixed arguments pick the elements of a top-level array, and only those become columns.
enum Day = {Mon, Tue, Wed, Thu};
array[Day, 0..1] of var 0..2: x; var bool: b;
predicate rises(Day: d) :: presolve(autotable) = x[d, 0] * x[d, 1] < x[enum_next(Day, d), 0] + 1 /\ x[d, 0] != x[d, 1];
constraint rises(Mon) /\ rises(Tue) /\ (b <-> rises(Wed)) /\ x[Thu, 1] = 0;
solve satisfy;
