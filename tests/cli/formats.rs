//! The files that people have: formulas from preprocessors and feature models, tables of codes,
//! prices and options, and whatever comes packed or through a pipe.

use crate::harness::{Folder, ROOT, assert_has};

/// A folder with the files of `tests/data/files`.
pub fn with_files() -> Folder {
    let folder = Folder::new();
    folder
        .shell(&format!("cp '{ROOT}'/tests/data/files/* ."))
        .ok();
    folder
}

#[test]
fn a_multiplier_is_part_of_the_count_until_a_projection() {
    let folder = with_files();
    assert_eq!(folder.printed("count multiplier.cnf"), "80");
    assert_eq!(
        folder.printed("count multiplier.cnf --given x2=false"),
        "16"
    );
    assert_eq!(folder.printed("count multiplier.cnf --project x1"), "2");
    let marginals = folder.printed("inspect multiplier.cnf --marginals --of x2");
    assert_eq!(marginals, "column,value,count\nx2,false,16\nx2,true,64");

    let figures = folder.printed("inspect multiplier.cnf --save m.json --dimacs m.cnf");
    assert_has(&figures, "tuples       5\n  multiplier   16\n");
    assert_has(&folder.read("m.json"), "\"version\":3");
    assert_eq!(folder.printed("count m.json"), "80");
    assert_eq!(folder.printed("count m.cnf"), "80");

    folder.write("wish.csv", "x2\nfalse\n");
    folder.mddc("combine and wish.csv m.json -o both.json").ok();
    assert_eq!(folder.printed("count both.json"), "16");
    for operation in ["not m.json", "or m.json m.json", "and m.json m.json"] {
        folder
            .mddc(&format!("combine {operation}"))
            .ends(1, &["multiplier of 16"]);
    }
    folder
        .mddc("combine and wish.csv m.json -o both.csv")
        .ends(0, &["cannot hold the multiplier 16"]);
    folder.write("half.cnf", "p cnf 2 0\nc MUST MULTIPLY BY 1/8 0\n");
    folder.mddc("count half.cnf").ends(1, &["give --weighted"]);
    assert_eq!(folder.printed("count half.cnf --weighted"), "0.5");
}

#[test]
fn comments_name_the_features() {
    let folder = with_files();
    assert_eq!(
        folder.printed("count feature_names.dimacs --given Lamp=true"),
        "2"
    );
}

#[test]
fn any_input_may_be_packed_or_piped() {
    let folder = with_files();
    folder.write(
        "queens.mzn",
        "include \"n.mzn\"; array[1..n] of var 1..2: x;",
    );
    folder.write("n.mzn", "int: n;");
    folder.write("n.dzn", "n = 3;");
    folder.write("x.fzn", "var 1..7: x :: output_var;\nsolve satisfy;\n");
    for (line, count) in [
        (
            "gzip -c feature_names.dimacs | $MDDC count - --project Lamp,Dynamo,Basket --given Dynamo=true",
            4,
        ),
        ("$MDDC count - < codes.csv", 3),
        ("$MDDC count - < x.fzn", 7),
        ("$MDDC inspect codes.csv --save - | gzip | $MDDC count -", 3),
        ("$MDDC combine not - -q -o - < star.csv | $MDDC count -", 3),
        ("gzip -k codes.csv && $MDDC count codes.csv.gz", 3),
        (
            "(head -3 weights.cnf | gzip; tail -n +4 weights.cnf | gzip) > w.cnf.gz; $MDDC count w.cnf.gz",
            3,
        ),
        ("$MDDC count - < free_objective.mzn", 64),
        ("$MDDC count - n.dzn < queens.mzn", 8),
        ("echo '{\"n\": 4}' | $MDDC count queens.mzn -", 16),
        (
            "gzip -k queens.mzn n.dzn && $MDDC count queens.mzn.gz n.dzn.gz",
            8,
        ),
    ] {
        assert_eq!(
            folder.shell(line).ok().stdout,
            format!("{count}\n"),
            "{line}"
        );
    }
    assert!(folder.list("scratch").is_empty());
}

#[test]
fn a_fault_in_a_stream_has_its_place() {
    let folder = with_files();
    for (line, words) in [
        (
            "gzip -c weights.cnf | head -c 60 | $MDDC count -",
            "stdin: gzip cannot unpack it",
        ),
        (
            "printf 'p cnf 1 1\\n2 0\\n' | $MDDC count -",
            "error: stdin:2: this has variable 2",
        ),
        (
            "printf 'var 1..2: x;\\nconstraint y;' | $MDDC count -",
            "\nstdin:2",
        ),
        (
            "printf '\\3757zXZ\\0' > a.cnf.xz; $MDDC count a.cnf.xz",
            "xz -dc FILE",
        ),
        ("$MDDC count -", "stdin:1: the table is empty"),
    ] {
        folder.shell(line).ends(1, &[words]);
    }
}

#[test]
fn codes_keep_their_zeros() {
    let folder = with_files();
    assert_eq!(folder.printed("count codes.csv"), "3");
    let listed = folder.printed("inspect codes.csv --given code=007,7 --tuples 9");
    assert_eq!(listed, "part,code\nbolt,007\nbolt,7");
    let declared = "inspect codes.csv --values code=7,07,007,0007 --tuples 1";
    assert_eq!(folder.printed(declared), "part,code\nbolt,7");
}

#[test]
fn decimals_are_exact_numbers() {
    let folder = with_files();
    assert_eq!(folder.printed("count fraction.csv"), "3");
    folder.mddc("inspect fraction.csv --save f.json").ok();
    assert_eq!(folder.printed("count f.json --given price<=249.5"), "2");
    assert_eq!(folder.printed("count f.json --given price=200..299"), "2");
    assert_eq!(
        folder.printed("inspect f.json --contains S,manual,199.9"),
        "true"
    );
    let best = folder.printed("inspect f.json --minimize price=1/2");
    assert_eq!(best, "model,gear,price,total weight\nS,manual,199.90,99.95");
    let exported = folder
        .mddc("export f.json --name offer")
        .ends(0, &["`price` times 100"]);
    assert_has(&exported.stdout, "19990");
}

#[test]
fn a_star_is_each_value_that_occurs_or_is_declared() {
    let folder = with_files();
    let run = folder.mddc("count star.csv --given motor=mid");
    assert_eq!(run.ends(0, &["3 values in `motor`"]).stdout, "2\n");
    let run = folder.mddc("count star.csv --values motor=none,hub,mid,rear --given frame=city");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("4\n", ""));

    folder.write("open.csv", "n,lamp,size\n*,*,*\n");
    folder
        .mddc("count open.csv")
        .ends(1, &["only `*`", "--values"]);
    let declared = "count open.csv --values n=1..1000000,lamp=false,true,size=S,M,L";
    assert_eq!(folder.printed(declared), "6000000");
}

#[test]
fn a_first_line_that_looks_like_a_row_is_not_lost() {
    let folder = with_files();
    folder
        .mddc("count no_header.csv")
        .ends(1, &["no_header.csv:1", "--no-header", "--header"]);
    assert_eq!(folder.printed("count no_header.csv --header"), "1");
    let listed = folder.printed("inspect no_header.csv --no-header --tuples 9");
    assert_eq!(listed, "x1,x2,x3\nAnna,Day,8\nBen,Night,12");
    for (text, is_doubted) in [
        ("Anna,Day\nBen,Day\n", true),
        ("2024-01-02,Anna\n2024-01-03,Ben\n", true),
        ("size,10,20\nS,4,9\n", true),
        ("town,2023,2024\nOslo,7,9\n", false),
        ("x1,x2\nx3,x4\n", false),
    ] {
        folder.write("some.csv", text);
        let run = folder.mddc("count some.csv").ok();
        assert_eq!(
            (run.stdout.as_str(), run.stderr.contains("--no-header")),
            ("1\n", is_doubted),
            "{text}"
        );
    }
}

#[test]
fn two_cells_that_may_be_one_value_or_two_get_a_warning() {
    let folder = Folder::new();
    for (cells, count) in [
        ("Zoë\nZoe\u{308}", "2\n"),
        ("auto\nａｕｔｏ", "2\n"),
        ("auto\nAuto.", "2\n"),
        ("1.1\n1.10", "1\n"),
    ] {
        folder.write("some.csv", format!("x\n{cells}\n"));
        let run = folder
            .mddc("count some.csv")
            .ends(0, &["some.csv:3: column `x` has both"]);
        assert_eq!(run.stdout, count);
    }
}
