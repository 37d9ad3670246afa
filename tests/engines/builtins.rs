//! Each builtin, in each of its forms and in each engine, against brute force.

use mddc::Relation;

use crate::oracle::{BUILTINS, Mode};
use crate::random::Generator;
use crate::{assert_relation, engines};

fn check(mode: Mode) {
    for (seed, &builtin) in (0..).zip(BUILTINS) {
        // The last integer is a column once and a local once, as a local is replaced by its definition.
        for hides_result in [false, true] {
            let mut generator = Generator::new(seed);
            let integers = if builtin.1.contains('I') {
                -1..=2
            } else {
                -4..=4
            };
            generator.call(builtin, mode, &mut |generator, kind| {
                generator.declare(
                    kind,
                    if kind == 's' { 1..=2 } else { integers.clone() },
                    true,
                )
            });
            if let Some(result) = generator
                .problem
                .variables
                .iter_mut()
                .rfind(|variable| variable.kind != 'b')
            {
                result.is_output = !hides_result;
            }
            assert_relation(&generator.problem.flatzinc(), &generator.problem.tuples());
        }
    }
}

#[test]
fn plain() {
    check(Mode::Holds);
}

#[test]
fn reified() {
    check(Mode::Reified);
}

#[test]
fn half_reified() {
    check(Mode::Implied);
}

fn flatzinc(variables: &[(&str, &str)], constraints: &[&str]) -> String {
    let declare = |(domain, name): &(&str, &str)| {
        format!(
            "var {domain}: {name}{};\n",
            if name.starts_with('_') {
                ""
            } else {
                " :: output_var"
            }
        )
    };
    let constraints: String = constraints
        .iter()
        .map(|constraint| format!("constraint {constraint};\n"))
        .collect();
    variables.iter().map(declare).collect::<String>() + &constraints + "solve satisfy;\n"
}

#[test]
fn powers_too_large_for_the_result_are_false_and_do_not_wrap() {
    let text = flatzinc(
        &[
            ("{-2,-1,2,65536}", "x"),
            ("{4,63,64,65}", "y"),
            ("-20..20", "z"),
        ],
        &["int_pow(x,y,z)"],
    );
    let expected = [
        [-2, 4, 16],
        [-1, 4, 1],
        [-1, 63, -1],
        [-1, 64, 1],
        [-1, 65, -1],
        [2, 4, 16],
    ];
    assert_relation(&text, &expected.map(Vec::from));
}

#[test]
fn sums_and_products_pass_32_bits() {
    let variables = [
        ("{3000000000,3000000001}", "x"),
        ("{1000000000,1000000001}", "y"),
        ("int", "_p"),
        ("0..6", "r"),
    ];
    let expected = [3_000_000_000_i64, 3_000_000_001]
        .map(|x| [1_000_000_000, 1_000_000_001].map(|y| vec![x, y, x * y % 7]));
    assert_relation(
        &flatzinc(&variables, &["int_times(x,y,_p)", "int_mod(_p,7,r)"]),
        &expected.concat(),
    );
}

#[test]
fn values_past_62_bits_are_refused() {
    let variables = [
        ("{1,4000000000}", "x"),
        ("{1,4000000000}", "y"),
        ("int", "_p"),
        ("0..6", "r"),
    ];
    for (name, options) in engines() {
        let error = Relation::from_flatzinc(
            &flatzinc(&variables, &["int_times(x,y,_p)", "int_mod(_p,7,r)"]),
            &options,
        )
        .unwrap_err();
        assert!(
            error.to_string().contains("2^62") || error.to_string().contains("finite domain"),
            "{name}: {error}"
        );
    }
}

#[test]
fn cases_bound_a_variable_without_a_domain() {
    let variables = [
        ("bool", "b"),
        ("int", "x"),
        ("bool", "_five"),
        ("bool", "_seven"),
    ];
    let constraints = [
        "int_eq_reif(x,5,_five)",
        "int_eq_reif(x,-7,_seven)",
        "bool_clause([_five],[b])",
        "bool_clause([_seven,b],[])",
    ];
    assert_relation(
        &flatzinc(&variables, &constraints),
        &[vec![0, -7], vec![1, 5]],
    );
    let error = Relation::from_flatzinc(
        &flatzinc(&variables, &constraints[..3]),
        &mddc::Options::default(),
    )
    .unwrap_err();
    assert!(error.to_string().contains("no finite domain"), "{error}");
}

#[test]
fn a_billion_values_take_a_range_for_each_behaviour() {
    let text = flatzinc(
        &[("-500000000..499999999", "x"), ("-99..99", "y")],
        &["int_div(x,100000000,y)"],
    );
    for (name, options) in engines() {
        let relation = Relation::from_flatzinc(&text, &options).unwrap();
        let mdd = relation.mdd();
        assert_eq!(
            (mdd.count(), mdd.nodes(), mdd.edges()),
            (1_000_000_000_u32.into(), 11, 20),
            "{name}"
        );
        assert!(
            mdd.contains(&[-99_999_999, 0])
                && mdd.contains(&[-100_000_000, -1])
                && !mdd.contains(&[100_000_000, 0])
        );
    }
}

#[test]
fn the_sat_engine_splits_when_one_solver_would_list_too_many_cubes() {
    let variables = [
        ("0..49", "a"),
        ("0..49", "b"),
        ("0..10", "c"),
        ("0..2401", "_p"),
    ];
    let expected: Vec<Vec<i64>> = (0..50)
        .flat_map(|a| (0..50).map(move |b| vec![a, b, a * b % 11]))
        .collect();
    assert_relation(
        &flatzinc(&variables, &["int_times(a,b,_p)", "int_mod(_p,11,c)"]),
        &expected,
    );
}
