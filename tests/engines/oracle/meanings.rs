//! What each builtin means, written out plainly.

use std::collections::BTreeSet;

/// An argument's value: one number, the elements of an array, or the members of a set.
pub type Value = Vec<i64>;

/// Ends each set in an array of sets.
pub const END_OF_SET: i64 = i64::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    pub name: &'static str,
    /// A letter for each argument: `i` integer, `b` Boolean, `s` set, `k` constant, and in capitals
    /// arrays of three. `T` is a table of rows of three. `R` is the five arguments of an automaton.
    pub kinds: &'static str,
    /// Whether it holds for these arguments.
    pub holds: fn(&[Value]) -> bool,
}

impl Builtin {
    const fn new(name: &'static str, kinds: &'static str, holds: fn(&[Value]) -> bool) -> Self {
        Self { name, kinds, holds }
    }

    pub fn named(name: &str) -> Self {
        let found = BUILTINS.iter().find(|builtin| builtin.name == name);
        *found.unwrap_or_else(|| panic!("`{name}` has no meaning"))
    }
}

/// Those that compare two integers.
pub const COMPARISONS: &[Builtin] = BUILTINS.split_at(6).0;

/// Those over integers alone.
pub const ARITHMETIC: &[Builtin] = BUILTINS.split_at(25).0;

/// In each meaning, `a` is the arguments.
pub const BUILTINS: &[Builtin] = &[
    Builtin::new("int_eq", "ii", |a| a[0] == a[1]),
    Builtin::new("int_ne", "ii", |a| a[0] != a[1]),
    Builtin::new("int_le", "ii", |a| a[0] <= a[1]),
    Builtin::new("int_lt", "ii", |a| a[0] < a[1]),
    Builtin::new("int_ge", "ii", |a| a[0] >= a[1]),
    Builtin::new("int_gt", "ii", |a| a[0] > a[1]),
    Builtin::new("int_lin_eq", "KIk", |a| dot(a) == a[2][0]),
    Builtin::new("int_lin_ne", "KIk", |a| dot(a) != a[2][0]),
    Builtin::new("int_lin_le", "KIk", |a| dot(a) <= a[2][0]),
    Builtin::new("int_lin_lt", "KIk", |a| dot(a) < a[2][0]),
    Builtin::new("int_lin_ge", "KIk", |a| dot(a) >= a[2][0]),
    Builtin::new("int_lin_gt", "KIk", |a| dot(a) > a[2][0]),
    Builtin::new("int_plus", "iii", |a| a[0][0] + a[1][0] == a[2][0]),
    Builtin::new("int_abs", "ii", |a| a[0][0].abs() == a[1][0]),
    Builtin::new("int_times", "iii", |a| a[0][0] * a[1][0] == a[2][0]),
    Builtin::new("int_div", "iii", |a| {
        a[0][0].checked_div(a[1][0]) == Some(a[2][0])
    }),
    Builtin::new("int_mod", "iii", |a| {
        a[0][0].checked_rem(a[1][0]) == Some(a[2][0])
    }),
    Builtin::new("int_pow", "iii", |a| pow(a[0][0], a[1][0]) == Some(a[2][0])),
    Builtin::new("int_pow_fixed", "iki", |a| {
        pow(a[0][0], a[1][0]) == Some(a[2][0])
    }),
    Builtin::new("int_min", "iii", |a| a[0][0].min(a[1][0]) == a[2][0]),
    Builtin::new("int_max", "iii", |a| a[0][0].max(a[1][0]) == a[2][0]),
    Builtin::new("array_int_minimum", "iI", |a| {
        a[1].iter().min() == a[0].first()
    }),
    Builtin::new("array_int_maximum", "iI", |a| {
        a[1].iter().max() == a[0].first()
    }),
    Builtin::new("array_int_element", "iKi", element),
    Builtin::new("array_var_int_element", "iIi", element),
    Builtin::new("array_bool_element", "iBb", element),
    Builtin::new("array_var_bool_element", "iBb", element),
    Builtin::new("bool2int", "bi", |a| a[0] == a[1]),
    Builtin::new("bool_eq", "bb", |a| a[0] == a[1]),
    Builtin::new("bool_ne", "bb", |a| a[0] != a[1]),
    Builtin::new("bool_not", "bb", |a| a[0] != a[1]),
    Builtin::new("bool_le", "bb", |a| a[0] <= a[1]),
    Builtin::new("bool_lt", "bb", |a| a[0] < a[1]),
    Builtin::new("bool_ge", "bb", |a| a[0] >= a[1]),
    Builtin::new("bool_gt", "bb", |a| a[0] > a[1]),
    Builtin::new("bool_and", "bb", |a| a[0][0] + a[1][0] == 2),
    Builtin::new("bool_or", "bb", |a| a[0][0] + a[1][0] > 0),
    Builtin::new("bool_xor", "bb", |a| a[0] != a[1]),
    Builtin::new("bool_clause", "BB", |a| {
        a[0].contains(&1) || a[1].contains(&0)
    }),
    Builtin::new("array_bool_and", "B", |a| !a[0].contains(&0)),
    Builtin::new("array_bool_or", "B", |a| a[0].contains(&1)),
    Builtin::new("array_bool_xor", "B", |a| a[0].iter().sum::<i64>() % 2 == 1),
    Builtin::new("bool_lin_eq", "KBi", |a| dot(a) == a[2][0]),
    Builtin::new("bool_lin_ne", "KBi", |a| dot(a) != a[2][0]),
    Builtin::new("bool_lin_le", "KBk", |a| dot(a) <= a[2][0]),
    Builtin::new("set_in", "is", |a| a[1].contains(&a[0][0])),
    Builtin::new("set_card", "si", |a| a[0].len() as i64 == a[1][0]),
    Builtin::new("set_eq", "ss", |a| a[0] == a[1]),
    Builtin::new("set_ne", "ss", |a| a[0] != a[1]),
    Builtin::new("set_subset", "ss", |a| is_subset(&a[0], &a[1])),
    Builtin::new("set_superset", "ss", |a| is_subset(&a[1], &a[0])),
    Builtin::new("set_union", "sss", |a| set_is(a, |x, y| x || y)),
    Builtin::new("set_intersect", "sss", |a| set_is(a, |x, y| x && y)),
    Builtin::new("set_diff", "sss", |a| set_is(a, |x, y| x && !y)),
    Builtin::new("set_symdiff", "sss", |a| set_is(a, |x, y| x != y)),
    Builtin::new("array_var_set_element", "iSs", set_element),
    Builtin::new("fzn_all_different_int", "I", all_different),
    Builtin::new("fzn_table_int", "IT", is_row),
    Builtin::new("fzn_regular", "IR", accepts),
];

fn dot(a: &[Value]) -> i64 {
    let terms = a[0].iter().zip(&a[1]);
    terms.map(|(factor, value)| factor * value).sum()
}

fn element(a: &[Value]) -> bool {
    let index = a[0][0];
    (1..=3).contains(&index) && a[1][index as usize - 1] == a[2][0]
}

fn set_element(a: &[Value]) -> bool {
    let index = a[0][0];
    let mut sets = a[1].split(|&member| member == END_OF_SET);
    (1..=3).contains(&index) && sets.nth(index as usize - 1) == Some(&a[2])
}

fn pow(base: i64, exponent: i64) -> Option<i64> {
    match (base, exponent) {
        (0, ..0) => None,
        (-1 | 1, _) => Some(if exponent % 2 == 0 { 1 } else { base }),
        (_, ..0) => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

fn is_subset(inner: &Value, outer: &Value) -> bool {
    inner.iter().all(|member| outer.contains(member))
}

/// Whether the third set has just the members for which `has` holds of the first two.
fn set_is(a: &[Value], has: fn(bool, bool) -> bool) -> bool {
    (-2..5).all(|member| {
        let expected = has(a[0].contains(&member), a[1].contains(&member));
        a[2].contains(&member) == expected
    })
}

fn all_different(a: &[Value]) -> bool {
    BTreeSet::from_iter(&a[0]).len() == a[0].len()
}

fn is_row(a: &[Value]) -> bool {
    a[1].chunks(3).any(|row| row == a[0])
}

/// An automaton over the symbols 1 and 2, in which state 0 fails.
fn accepts(a: &[Value]) -> bool {
    let mut state = a[4][0];
    for symbol in &a[0] {
        if state == 0 || !(1..=2).contains(symbol) {
            return false;
        }
        state = a[3][(2 * (state - 1) + symbol - 1) as usize];
    }
    a[5].contains(&state)
}
