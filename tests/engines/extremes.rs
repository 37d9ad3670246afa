//! Large values, vast domains, and variables without a domain.

use mddc::{Options, Relation};

use crate::harness::{assert_relation, engines};

#[test]
fn powers_too_large_for_the_result_are_false_and_do_not_wrap() {
    let flatzinc = "
        var {-2,-1,2,65536}: x :: output_var;
        var {4,63,64,65}: y :: output_var;
        var -20..20: z :: output_var;
        constraint int_pow(x,y,z);
        solve satisfy;";
    let expected = [
        [-2, 4, 16],
        [-1, 4, 1],
        [-1, 63, -1],
        [-1, 64, 1],
        [-1, 65, -1],
        [2, 4, 16],
    ];
    assert_relation(flatzinc, &expected.map(Vec::from));
}

/// `r = x * y mod modulus`, where the product is a local with the domain `products`.
fn remainder(xs: &str, ys: &str, products: &str, modulus: i64) -> String {
    let highest = modulus - 1;
    format!(
        "var {xs}: x :: output_var;
         var {ys}: y :: output_var;
         var {products}: product;
         var 0..{highest}: r :: output_var;
         constraint int_times(x,y,product);
         constraint int_mod(product,{modulus},r);
         solve satisfy;"
    )
}

#[test]
fn sums_and_products_pass_32_bits() {
    let mut expected = Vec::new();
    for x in [3_000_000_000, 3_000_000_001] {
        for y in [1_000_000_000, 1_000_000_001] {
            expected.push(vec![x, y, x * y % 7]);
        }
    }
    let xs = "{3000000000,3000000001}";
    let ys = "{1000000000,1000000001}";
    assert_relation(&remainder(xs, ys, "int", 7), &expected);
}

#[test]
fn values_past_62_bits_are_refused() {
    let flatzinc = remainder("{1,4000000000}", "{1,4000000000}", "int", 7);
    for (name, options) in engines() {
        let error = Relation::from_flatzinc(&flatzinc, &options).unwrap_err();
        let message = error.to_string();
        let has_cause = message.contains("2^62") || message.contains("finite domain");
        assert!(has_cause, "{name}: {message}");
    }
}

#[test]
fn the_sat_engine_splits_when_one_solver_would_list_too_many_cubes() {
    let mut expected = Vec::new();
    for x in 0..50 {
        for y in 0..50 {
            expected.push(vec![x, y, x * y % 11]);
        }
    }
    assert_relation(&remainder("0..49", "0..49", "0..2401", 11), &expected);
}

#[test]
fn cases_bound_a_variable_without_a_domain() {
    let one_case = "
        var bool: b :: output_var;
        var int: x :: output_var;
        var bool: five;
        var bool: seven;
        constraint int_eq_reif(x,5,five);
        constraint int_eq_reif(x,-7,seven);
        constraint bool_clause([five],[b]);";
    let both = format!("{one_case} constraint bool_clause([seven,b],[]); solve satisfy;");
    assert_relation(&both, &[vec![0, -7], vec![1, 5]]);

    let unbounded = format!("{one_case} solve satisfy;");
    let error = Relation::from_flatzinc(&unbounded, &Options::default()).unwrap_err();
    assert!(error.to_string().contains("no finite domain"), "{error}");
}

#[test]
fn a_billion_values_take_a_range_for_each_behaviour() {
    let flatzinc = "
        var -500000000..499999999: x :: output_var;
        var -99..99: y :: output_var;
        constraint int_div(x,100000000,y);
        solve satisfy;";
    for (name, options) in engines() {
        let relation = Relation::from_flatzinc(flatzinc, &options).unwrap();
        let mdd = relation.mdd();
        assert_eq!(mdd.count(), 1_000_000_000_u32.into(), "{name}");
        assert_eq!(mdd.nodes(), 11, "{name}");
        assert_eq!(mdd.edges(), 20, "{name}");
        assert!(mdd.contains(&[-99_999_999, 0]), "{name}");
        assert!(mdd.contains(&[-100_000_000, -1]), "{name}");
        assert!(!mdd.contains(&[100_000_000, 0]), "{name}");
    }
}
