use super::Core;

const LIBRARY: [(&str, &str); 5] = [
    (
        "stdlib.mzn",
        r#"include "stdlib/own.mzn"; include "c.mzn";"#,
    ),
    ("solver_redefinitions.mzn", ""),
    (
        "stdlib/own.mzn",
        "/** Text */ function var int: f(var int: x) = x; function int: g(int: x) = x;",
    ),
    (
        "c.mzn",
        "predicate c(var int: x) = x > 0; test c(int: y) = y >= 1; predicate c(var bool: b) = b;",
    ),
    (
        "p.mzn",
        r#"include "c.mzn"; include "p.mzn";
        predicate p(var int: x) = c(f(x));
        predicate p(var bool: b) = b;
        test p(bool: c) = c;
        predicate p(var set of int: s) = let { var int: free } in unused(free);
        predicate unused(var int: x) = true;"#,
    ),
];

/// What `write` makes with the core of `LIBRARY`, with single blanks.
fn written(write: impl FnOnce(Core) -> Option<String>) -> Option<String> {
    let folder = crate::base::file::Scratch::new().unwrap();
    for (name, text) in LIBRARY {
        folder.write(name, text).unwrap();
    }
    let text = write(Core::read(folder.path()).unwrap())?;
    Some(Vec::from_iter(text.split_whitespace()).join(" "))
}

fn rewritten(model: &str) -> Option<String> {
    written(|core| core.rewrite(model.to_owned()))
}

#[test]
fn only_the_keyword_var_goes() {
    let model = r#"function var int: h(var 1..3: 'var') = let { var int: y = 2 } in g("var");"#;
    let expected = r#"function int: h( 1..3: 'var') = let { int: y = 2 } in g("var");"#;
    assert_eq!(rewritten(model).unwrap(), expected);
}

#[test]
fn included_functions_come_as_far_as_they_are_reached() {
    let model = r#"include "p.mzn"; predicate r(var int: x) = p(x);"#;
    let expected = "test r( int: x) = p(x); test p( int: x) = c(f(x)); test p(bool: c) = c; \
                    test p( set of int: s);";
    assert_eq!(rewritten(model).unwrap(), expected);
}

#[test]
fn the_models_own_definition_hides_the_librarys() {
    let model = r#"include "p.mzn"; test p(int: x) = p(x);"#;
    assert_eq!(rewritten(model).unwrap(), "test p(int: x) = p(x);");
}

#[test]
fn a_missing_file_gives_no_model() {
    assert_eq!(rewritten(r#"include "solver.mzn";"#), None);
}

#[test]
fn the_core_keeps_the_bodies_of_functions_on_fixed_values() {
    let expected = "predicate c(var int: x); test c(int: y) = y >= 1; predicate c(var bool: b); \
                    function var int: f(var int: x); function int: g(int: x) = x;";
    let core = written(|core| Some(core.without_flattening()));
    assert_eq!(core.unwrap(), expected);
}
