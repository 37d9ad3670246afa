//! Sets and optional variables, which MiniZinc does not flatten alike for all domains.

use super::assert_tabled;

#[test]
fn a_set_argument_without_possible_members() {
    assert_tabled(
        "enum C = {R, G}; var set of 1..3: s; var set of C: t;
         predicate p(var set of int: a, var set of int: b) :: presolve(autotable) = a = b;
         predicate q(var set of C: a, var set of C: b) :: presolve(autotable) = b subset a;
         constraint p(s, {}) /\\ q(t, {});",
    );
}

#[test]
fn sets_with_disjoint_domains_can_be_equal() {
    assert_tabled(
        "var set of 1..2: s; var set of 3..4: t; var bool: r;
         predicate p(var set of int: a, var set of int: b) :: presolve(autotable) = a = b;
         constraint r <-> p(s, t);",
    );
}

#[test]
fn a_helper_reads_a_variable_that_another_declaration_narrows() {
    for (declarations, value) in [
        ("var set of 1..3: s; var set of 1..2: t = s;", "card(s)"),
        ("var opt 0..3: s; var opt 1..2: t = s;", "s default 3"),
    ] {
        assert_tabled(&format!(
            "{declarations} var 0..3: x; function var int: size() = {value};
             predicate p(var int: a) :: presolve(autotable) = a = size();
             constraint p(x);"
        ));
    }
}

#[test]
fn a_fixed_index_of_an_optional_array_stays_fixed() {
    assert_tabled(
        "predicate p(array[int] of var opt 1..1: a, var int: i) :: presolve(autotable) =
           i = 2 \\/ absent(a[i + 1]);
         array[1..2] of var opt 1..1: a;
         constraint p(a, 1) /\\ p(a, 2);",
    );
}
