use super::on_fixed_values;

const LIBRARY: [(&str, &str); 2] = [
    (
        "p.mzn",
        r#"include "q.mzn"; include "stdlib/core.mzn";
        predicate p(var int: x) = q(x);
        predicate unused(var int: x) = true;"#,
    ),
    (
        "q.mzn",
        r#"include "p.mzn";
        predicate q(var int: x) = x > 0;
        predicate q(int: y) = y >= 1;
        predicate q(var set of int: s) = let { var int: free } in unused(free);"#,
    ),
];

/// The items of `model` on fixed values, with single blanks.
fn rewritten(model: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in LIBRARY {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let text = on_fixed_values(model.to_owned(), Some(folder.path()))?;
    Some(Vec::from_iter(text.split_whitespace()).join(" "))
}

#[test]
fn only_the_keyword_var_goes() {
    let model = r#"function var int: f(var 1..3: 'var') = let { var int: y = 2 } in g("var");"#;
    let expected = r#"function int: f( 1..3: 'var') = let { int: y = 2 } in g("var");"#;
    assert_eq!(rewritten(model).unwrap(), expected);
}

#[test]
fn included_functions_come_as_far_as_they_are_reached() {
    let expected = r#"include "p.mzn"; test r( int: x) = p(x); test p( int: x) = q(x); test q( set of int: s);"#;
    let model = r#"include "p.mzn"; predicate r(var int: x) = p(x);"#;
    assert_eq!(rewritten(model).unwrap(), expected);
}

#[test]
fn a_missing_file_gives_no_model() {
    assert_eq!(rewritten(r#"include "solver.mzn";"#), None);
}
