//! FlatZinc that has to pass through, the traps in it, and FlatZinc that is damaged.

use crate::harness::{Folder, assert_has, assert_lacks, constraints};

/// `x * y mod 5 = 1`, which is worth tabling, with `more` items and a `goal`.
fn flatzinc(declarations: &str, more: &str, goal: &str) -> String {
    format!(
        "var 1..9: x :: output_var;\nvar 1..9: y :: output_var;\n\
         var 1..81: product :: var_is_introduced :: is_defined_var;\n{declarations}\n\
         constraint int_times(x,y,product) :: defines_var(product);\n\
         constraint int_mod(product,5,1);\n{more}\nsolve {goal};\n"
    )
}

/// Presolves, and checks that something was tabled and that the solutions are the same.
#[track_caller]
fn presolved(model: &str) -> String {
    let folder = Folder::new();
    folder.write("model.fzn", model);
    assert!(!folder.presolve("model.fzn").is_empty());
    folder.assert_same_flat_solutions();
    folder.read("out.fzn")
}

#[test]
fn floats_sets_search_and_the_solvers_own_globals_keep_their_bytes() {
    let declarations = "var 0.5..2.5e0: f;\nvar set of {1,3}: s :: output_var :: note(\"a; b\");";
    let more = "constraint float_eq(f,1.5) :: mzn_constraint_name(\"one\");\n\
                constraint set_card(s,1);\nconstraint gecode_precede([x,y],1,6) :: domain;";
    let goal = ":: int_search([y,x],first_fail,indomain_max,complete) satisfy";
    let output = presolved(&flatzinc(declarations, more, goal));
    for line in declarations.lines().chain(more.lines()).chain([goal]) {
        assert_has(&output, line);
    }
    assert_lacks(&output, "product");
}

#[test]
fn a_variable_stays_if_anything_else_names_it() {
    let uses = [
        [
            "",
            "",
            ":: int_search([product],input_order,indomain_min,complete) satisfy",
        ],
        ["var 1..40: alias :: output_var = product;", "", "satisfy"],
        [
            "array [1..1] of var int: shown :: output_array([1..1]) = [product];",
            "",
            "satisfy",
        ],
        [
            "array [1..2] of var int: both = [x,product];",
            "constraint int_le(both[2],40);",
            "satisfy",
        ],
        [
            "",
            "constraint gecode_precede([product,x],16,2);",
            "satisfy",
        ],
        ["", "constraint int_le(x,8) :: note(product);", "satisfy"],
    ];
    for [declarations, more, goal] in uses {
        assert_has(&presolved(&flatzinc(declarations, more, goal)), ": product");
    }
}

#[test]
fn the_domain_of_a_defined_variable_is_a_constraint() {
    let output = presolved(&flatzinc("", "", "satisfy").replace("1..81", "10..40"));
    assert_lacks(&output, "product");
}

/// The half reification leaves `b` free where `x = y`, so it may not be projected away.
#[test]
fn defines_var_on_a_half_reification_determines_nothing() {
    let model = "var 1..9: x :: output_var;\nvar 1..9: y :: output_var;\n\
        var 0..1: z :: output_var;\n\
        var bool: b :: var_is_introduced :: is_defined_var;\nvar bool: c :: var_is_introduced;\n\
        var 1..81: p :: var_is_introduced;\nvar 0..4: r :: var_is_introduced;\n\
        var set of 1..1: s :: output_var;\n\
        constraint int_eq_imp(x,y,b) :: defines_var(b);\n\
        constraint int_times(x,y,p);\nconstraint int_mod(p,5,r);\nconstraint int_eq_reif(r,1,c);\n\
        constraint bool_clause([b,c],[]);\nconstraint bool2int(b,z);\nsolve satisfy;\n";
    presolved(model);
    let hidden = model.replace(
        "constraint bool2int(b,z);",
        "constraint set_in_reif(1,s,b);",
    );
    assert_eq!(constraints(&presolved(&hidden), "set_in_reif"), 1);
}

#[test]
fn definitions_in_a_cycle_are_constraints() {
    let declarations = "var 1..9: a :: var_is_introduced;\nvar 1..9: b :: var_is_introduced;";
    let more = "constraint int_max(b,x,a) :: defines_var(a);\n\
        constraint int_min(a,y,b) :: defines_var(b);\n\
                constraint int_lin_ne([1,1],[a,b],10);";
    presolved(&flatzinc(declarations, more, "satisfy"));
}

#[test]
fn new_names_differ_from_the_models() {
    let output = presolved(&flatzinc(
        "var 1..1: mddc_table_1 :: output_var;",
        "",
        "satisfy",
    ));
    assert_has(&output, "of int: mddc_x_table_1");
}

#[test]
fn a_constraint_with_the_wrong_arguments_is_left_to_the_solver() {
    let folder = Folder::new();
    let wrong = [
        "int_lin_le([1,2,3],[x,y],4)",
        "int_times(x,y)",
        "set_in(x,y)",
        "array_int_element(x,[],y)",
        "array_int_maximum(x,[])",
        "gecode_regular([x,y],2,9,[1],1,1..1)",
        "gecode_table_int([x,y],[1,2,3])",
        "int_lin_eq([4611686018427387903,4611686018427387903],[x,y],1)",
    ];
    for constraint in wrong {
        folder.write(
            "model.fzn",
            flatzinc("", &format!("constraint {constraint};"), "satisfy"),
        );
        folder.presolve("model.fzn");
        let is_kept = folder.read("out.fzn").contains(constraint);
        assert!(
            is_kept || folder.read("out.fzn").contains("bool_eq(false,true)"),
            "{constraint}"
        );
    }
}

#[test]
fn a_damaged_file_gets_its_line_and_no_output() {
    let sound = flatzinc("", "", "satisfy");
    let damaged = [
        (
            sound.replace("int_mod(product", "int_mod(nowhere"),
            "model.fzn:6: expected a name that is declared",
        ),
        (
            sound.replace("solve satisfy;\n", ""),
            "expected a solve item",
        ),
        (
            sound.replace("1..9: y", "1..9 y"),
            "model.fzn:2: expected `:`",
        ),
        (
            sound[..sound.find("5,1").unwrap()].to_owned(),
            "model.fzn:6: this bracket is never closed",
        ),
    ];
    for (text, message) in damaged {
        let folder = Folder::new();
        folder.write("model.fzn", text);
        folder
            .mddc("presolve model.fzn -o out.fzn")
            .ends(1, &[message]);
        assert!(!folder.path("out.fzn").exists());
    }
}

#[test]
fn past_a_limit_the_original_constraints_are_written() {
    let model = flatzinc("", "", "satisfy");
    for limit in ["--time-limit 0.000001", "--memory-limit 1M"] {
        let folder = Folder::new();
        folder.write("model.fzn", &model);
        let flag = limit.split(' ').next().unwrap();
        folder
            .mddc(&format!("presolve model.fzn -o out.fzn {limit}"))
            .ends(0, &["stay as they are", flag]);
        assert_eq!(folder.read("out.fzn"), model);
    }
}
