% An automaton that starts in its first state and accepts in its last. State 0 rejects.
predicate mddc_regular(array[int] of var int: x, array[int, int] of int: next) =
  let { int: states = max(index_set_1of2(next)); int: symbols = max(index_set_2of2(next)) } in
  forall(v in x)(v in 1..symbols) /\ mddc_automaton(x, states, symbols, next);
predicate mddc_regular_reif(array[int] of var int: x, array[int, int] of int: next, var bool: holds) =
  let { array[0..length(x)] of var 0..max(index_set_1of2(next)): state } in
  state[0] = 1 /\ (holds <-> state[length(x)] > 0) /\
  forall(i in index_set(x))(state[i] = (next[state[i - 1], x[i]] default 0));
