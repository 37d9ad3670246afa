//! Each solver's own globals, as it spells them, against what they mean.

use mddc::{Options, Relation};

use crate::harness::assert_relation;

/// A call over `a`, `b`, `c` and `d` in `0..3` and the Boolean `p`, and whether it holds for them.
type Case = (&'static str, fn([i64; 5]) -> bool);

fn count(items: &[i64], value: i64) -> i64 {
    items.iter().filter(|&&item| item == value).count() as i64
}

fn distinct(items: &[i64]) -> i64 {
    (0..4).filter(|value| items.contains(value)).count() as i64
}

fn at(items: &[i64], place: i64) -> Option<i64> {
    items.get(usize::try_from(place).ok()?).copied()
}

fn precedes(first: i64, second: i64, items: &[i64]) -> bool {
    (0..items.len()).all(|at| items[at] != second || items[..at].contains(&first))
}

fn first_greatest(items: &[i64]) -> i64 {
    let greatest = items.iter().max();
    items.iter().position(|it| Some(it) == greatest).unwrap() as i64
}

/// The number of vertices on the one cycle, if all others are their own successors.
fn cycle(next: &[i64], first: i64) -> Option<usize> {
    let next = Vec::from_iter(next.iter().map(|it| it - first));
    let moved = Vec::from_iter((0..next.len() as i64).filter(|&it| at(&next, it) != Some(it)));
    let mut vertex = moved.first().copied().unwrap_or(0);
    for step in 1..=moved.len() {
        vertex = at(&next, vertex)?;
        ((vertex == moved[0]) == (step == moved.len())).then_some(())?;
    }
    Some(moved.len())
}

/// Each task is its start, its length and its need.
fn fits(tasks: &[[i64; 3]], capacity: i64) -> bool {
    (0..9).all(|time| {
        let running = tasks
            .iter()
            .filter(|it| (it[0]..it[0] + it[1]).contains(&time));
        running.map(|it| it[2]).sum::<i64>() <= capacity
    })
}

fn apart(start: i64, length: i64, other: i64, other_length: i64) -> bool {
    start + length <= other || other + other_length <= start
}

fn load(bins: [i64; 2], bin: i64) -> i64 {
    i64::from(bins[0] == bin) + 2 * i64::from(bins[1] == bin)
}

#[rustfmt::skip]
const COUNTING: &[Case] = &[
    ("count([a,b,1],c,d)", |[a, b, c, d, _]| count(&[a, b, 1], c) == d),
    ("ortools_count_eq_cst([a,b,c],2,d)", |[a, b, c, d, _]| count(&[a, b, c], 2) == d),
    ("gecode_at_least_int(2,[a,b,c],1)", |[a, b, c, ..]| count(&[a, b, c], 1) >= 2),
    ("fzn_at_most_int(1,[a,b,c],2)", |[a, b, c, ..]| count(&[a, b, c], 2) <= 1),
    ("fzn_exactly_int(1,[a,b,c],2)", |[a, b, c, ..]| count(&[a, b, c], 2) == 1),
    ("gecode_member_int([a,b],c)", |[a, b, c, ..]| a == c || b == c),
    ("gecode_among(d,[a,b,c],{0,3})", |[a, b, c, d, _]| count(&[a, b, c], 0) + count(&[a, b, c], 3) == d),
    ("gecode_among_seq_int([a,b,c],1..1,2,0,1)", |[a, b, c, ..]| b != 1 || (a != 1 && c != 1)),
    ("bool_sum_le([p,true],a)", |[a, .., p]| p < a),
    ("bool_sum_gt([p,true],a)", |[a, .., p]| p >= a),
    ("ortools_nvalue(d,[a,b,c])", |[a, b, c, d, _]| distinct(&[a, b, c]) == d),
    ("pumpkin_all_different([a,b,c])", |[a, b, c, ..]| distinct(&[a, b, c]) == 3),
    ("fzn_alldifferent_except_0([a,b,c])", |[a, b, c, ..]| (1..4).all(|it| count(&[a, b, c], it) < 2)),
    ("gecode_global_cardinality([a,b],[3,1],[c,d])", |[a, b, c, d, _]| [3, 1].map(|it| count(&[a, b], it)) == [c, d]),
    ("ortools_global_cardinality([a,b],[3,1],[c,d],true)", |[a, b, c, d, _]| [3, 1].map(|it| count(&[a, b], it)) == [c, d] && c + d == 2),
    ("gecode_global_cardinality_low_up([a,b,c],[2],[1],[2])", |[a, b, c, ..]| (1..=2).contains(&count(&[a, b, c], 2))),
    ("fzn_global_cardinality_low_up_closed([a,b],[2,0],[1,0],[2,2])", |[a, b, ..]| [(2, 2), (2, 0), (0, 2)].contains(&(a, b))),
];

#[rustfmt::skip]
const ORDER: &[Case] = &[
    ("gecode_all_equal_int([a,b,c])", |[a, b, c, ..]| a == b && b == c),
    ("gecode_increasing_int([a,b,c])", |[a, b, c, ..]| a <= b && b <= c),
    ("gecode_decreasing_int([a,b,c])", |[a, b, c, ..]| a >= b && b >= c),
    ("array_int_lt([a,b],[c,d])", |[a, b, c, d, _]| [a, b] < [c, d]),
    ("array_int_lt([a],[c,d])", |[a, _, c, ..]| a <= c),
    ("gecode_array_int_lq([a,b],[c,d])", |[a, b, c, d, _]| [a, b] <= [c, d]),
    ("ortools_lex_lesseq_int([a,b],[c])", |[a, _, c, ..]| a < c),
    ("gecode_sort([a,b,2],[c,2,d])", |[a, b, c, d, _]| a.min(b) == c && a.max(b) == d && c <= 2 && 2 <= d),
    ("gecode_precede([a,b,c],2,1)", |[a, b, c, ..]| precedes(2, 1, &[a, b, c])),
    ("chuffed_value_precede(2,1,[a,b,c])", |[a, b, c, ..]| precedes(2, 1, &[a, b, c])),
    ("huub_value_precede_chain_int([3,0,1],[a,b,c])", |[a, b, c, ..]| precedes(3, 0, &[a, b, c]) && precedes(0, 1, &[a, b, c])),
    ("ortools_precede_chain_int(1..3,[a,b,c])", |[a, b, c, ..]| precedes(1, 2, &[a, b, c]) && precedes(2, 3, &[a, b, c])),
    ("chuffed_seq_precede([a,b,c])", |[a, b, c, ..]| precedes(1, 2, &[a, b, c]) && precedes(2, 3, &[a, b, c])),
    ("gecode_maximum_arg_int_offset([a,b,c],1,d)", |[a, b, c, d, _]| first_greatest(&[a, b, c]) + 1 == d),
    ("gecode_minimum_arg_int([a,b,c],d)", |[a, b, c, d, _]| first_greatest(&[-a, -b, -c]) == d),
    ("ortools_arg_max_int([a,b,c],d,1,-1)", |[a, b, c, d, _]| first_greatest(&[-a, -b, -c]) + 1 == d),
    ("chuffed_array_int_maximum(a,[b,c])", |[a, b, c, ..]| a == b.max(c)),
    ("int_minus(a,b,c)", |[a, b, c, ..]| a - b == c),
    ("int_negate(a,-2)", |[a, ..]| a == 2),
];

#[rustfmt::skip]
const PACKING: &[Case] = &[
    ("cumulatives([a,b],[2,c],[1,2],d)", |[a, b, c, d, _]| fits(&[[a, 2, 1], [b, c, 2]], d)),
    ("chuffed_cumulative_vars([a,b,1],[2,1,2],[c,1,d],3)", |[a, b, c, d, _]| fits(&[[a, 2, c], [b, 1, 1], [1, 2, d]], 3)),
    ("gecode_schedule_cumulative_optional([a,b],[2,1],[1,2],[p,true],2)", |[a, b, .., p]| fits(&[[a, 2, p], [b, 1, 2]], 2)),
    ("ortools_cumulative_opt([p,true],[a,b],[2,1],[1,2],c)", |[a, b, c, _, p]| fits(&[[a, 2, p], [b, 1, 2]], c)),
    ("fzn_disjunctive([a,b],[c,2])", |[a, b, c, ..]| c == 0 || apart(a, c, b, 2)),
    ("huub_disjunctive_strict([a,b],[0,2])", |[a, b, ..]| apart(a, 0, b, 2)),
    ("gecode_schedule_unary_optional([a,b],[1,2],[p,true])", |[a, b, .., p]| p == 0 || apart(a, 1, b, 2)),
    ("ortools_disjunctive_strict_opt([p,true],[a,b],[1,2])", |[a, b, .., p]| p == 0 || apart(a, 1, b, 2)),
    ("gecode_nooverlap([a,1],[b,2],[c,0],[d,3])", |[a, b, c, d, _]| apart(a, b, 1, 2) || apart(c, d, 0, 3)),
    ("huub_diffn_nonstrict_int([a,1],[c,0],[b,2],[d,3])", |[a, b, c, d, _]| b * d == 0 || apart(a, b, 1, 2) || apart(c, d, 0, 3)),
    ("ortools_bin_packing(2,[a,b],[1,2])", |[a, b, ..]| a != b),
    ("gecode_bin_packing_load([c,d],[a,b],[1,2],2)", |[a, b, c, d, _]| c + d == 3 && [2, 3].map(|it| load([a, b], it)) == [c, d]),
    ("ortools_bin_packing_load([c,d],[a,b],0..1,[1,2])", |[a, b, c, d, _]| c + d == 3 && [0, 1].map(|it| load([a, b], it)) == [c, d]),
    ("ortools_bin_packing_capa([1,3],[a,b],2..3,[1,2])", |[a, b, ..]| a >= 2 && b == 3),
];

#[rustfmt::skip]
const LOOKUP: &[Case] = &[
    ("gecode_int_element(a,1,[b,c],d)", |[a, b, c, d, _]| at(&[b, c], a - 1) == Some(d)),
    ("gecode_int_element(a,-1,[3,b,c],d)", |[a, b, c, d, _]| at(&[3, b, c], a + 1) == Some(d)),
    ("ortools_array_var_int_element(a,2..3,[b,c],d)", |[a, b, c, d, _]| at(&[b, c], a - 2) == Some(d)),
    ("gecode_int_element2d(a,b,[0,1,2,3,c,1],1..2,0..2,d)", |[a, b, c, d, _]| a > 0 && b < 3 && at(&[0, 1, 2, 3, c, 1], 3 * a - 3 + b) == Some(d)),
    ("inverse_offsets([a,b],2,[c,d],0)", |[a, b, c, d, _]| [[2, 3, 0, 1], [3, 2, 1, 0]].contains(&[a, b, c, d])),
    ("ortools_inverse([a,b],[c,d],0,2)", |[a, b, c, d, _]| [[2, 3, 0, 1], [3, 2, 1, 0]].contains(&[a, b, c, d])),
    ("gecode_circuit(0,[a,b,c,d])", |[a, b, c, d, _]| cycle(&[a, b, c, d], 0) == Some(4)),
    ("ortools_circuit([a,b,c],1)", |[a, b, c, ..]| cycle(&[a, b, c], 1) == Some(3)),
    ("huub_subcircuit([a,b,c],1)", |[a, b, c, ..]| cycle(&[a, b, c], 1).is_some()),
];

/// A model of `call`, whose output is the five variables and then `r`.
fn flatzinc(call: &str) -> String {
    let integers = ["a", "b", "c", "d"].map(|name| format!("var 0..3: {name} :: output_var;\n"));
    format!(
        "{}var bool: p :: output_var;\nvar bool: r :: output_var;\n\
         constraint {call};\nsolve satisfy;\n",
        integers.concat()
    )
}

/// The tuples for which `allows` accepts the truth of the call and the value of `r`.
fn tuples(holds: fn([i64; 5]) -> bool, allows: fn(bool, bool) -> bool) -> Vec<Vec<i64>> {
    let all = (0..1024).map(|n| {
        vec![
            n >> 8,
            n >> 6 & 3,
            n >> 4 & 3,
            n >> 2 & 3,
            n >> 1 & 1,
            n & 1,
        ]
    });
    all.filter(|it| allows(holds(it[..5].try_into().unwrap()), it[5] == 1))
        .collect()
}

fn check(cases: &[Case]) {
    for &(call, holds) in cases {
        let expected = tuples(holds, |holds, _| holds);
        assert!((1..1024).contains(&expected.len()), "{call}");
        assert_relation(&flatzinc(call), &expected);

        let (name, args) = call.strip_suffix(')').unwrap().split_once('(').unwrap();
        let reified = tuples(holds, |holds, control| holds == control);
        let implied = tuples(holds, |holds, control| holds || !control);
        for (ending, expected) in [("reif", reified), ("imp", implied)] {
            let model = flatzinc(&format!("{name}_{ending}({args},r)"));
            let relation = Relation::from_flatzinc(&model, &Options::default()).unwrap();
            let mut found = Vec::from_iter(relation.mdd().tuples());
            found.sort();
            assert!(found == expected, "{model}");
        }
    }
}

#[test]
fn counting() {
    check(COUNTING);
}

#[test]
fn order() {
    check(ORDER);
}

#[test]
fn packing() {
    check(PACKING);
}

#[test]
fn lookup() {
    check(LOOKUP);
}

#[test]
fn a_call_whose_meaning_is_in_doubt_is_refused() {
    for call in [
        // Nothing says where these arrays started.
        "fzn_circuit([a,b,c])",
        "fzn_inverse([a,b],[c,d])",
        "gecode_circuit(0,[a])",
        "gecode_cumulatives([a],[1],[1],[b],[1],true)",
        "gecode_sort([a,b],[c])",
        "gecode_precede([a,b],1)",
        "gecode_int_element2d(a,b,[1,2,3],1..2,1..2,c)",
    ] {
        let refusal = Relation::from_flatzinc(&flatzinc(call), &Options::default()).unwrap_err();
        let name = call.split('(').next().unwrap();
        assert!(refusal.to_string().contains(name), "{refusal}");
    }
}
