//! CSV as people save it gives the clean table, or a message with the line and the cause.

use mddc::{Input, Options, Relation};
use proptest::collection::vec;
use proptest::sample::select;

use crate::property::{draw, seeds};
use crate::{assert_refused, csv, table};

const CLEAN: &str = "nurse,day,senior\n\"Lee, Ann\",-12,false\nZoë,3,true\n";

#[test]
fn other_ways_to_write_a_table_give_the_same_relation() {
    for text in [
        "nurse;day;senior\nLee, Ann;-12;FALSE\nZoë;3;TRUE",
        "nurse\tday\tsenior\r\nZoë\t3\tTrue\r\nLee, Ann\t-12\tFalse\r\n",
        "nurse|day|senior\rZoë|+3|true\rLee, Ann|−12|false\rZoë|003|true\r",
        "sep=:\nnurse:day:senior\nLee, Ann:-12:false\nZoë:3:true\n",
        "\u{feff} nurse , day , senior \n  \"Lee, Ann\" , -12 , false\nZoë\u{a0}, 3, true\n",
        "\"nurse\",\"day\",\"senior\"\n\"Lee, Ann\",\"-12\",\"false\"\n\" Zoë \",\"3\",\"true\"",
        "'nurse','day','senior'\n'Lee, Ann',-12,false\n'Zoë','3',true",
        "\n\n,nurse,day,senior,,\n,,,,,\n,\"Lee, Ann\",-12,false,,\n   \n,Zoë,3,true\n\n",
        "nurse;day;senior\nLee, Ann;-12,00;false\nZoë;3,0;true",
        "nurse,day,senior\n\"Lee, Ann\",-1.200000e+01,false\nZoë,３,true",
        "nurse,day,senior\n\"Lee, Ann\",'-12,false\nZoë,=\"3\",true",
    ] {
        assert_eq!(csv(&table(text)), CLEAN, "{text:?}");
    }
}

#[test]
fn the_separator_is_the_one_that_fits_the_rows() {
    assert_eq!(
        csv(&table("x[1,1];x[1,2]\n1;2")),
        "\"x[1,1]\",\"x[1,2]\"\n1,2\n"
    );
    assert_eq!(csv(&table("a  b\n 1 20\n3   4 \n")), "a,b\n1,20\n3,4\n");
    assert_eq!(csv(&table("full name\nAnn Lee")), "full name\nAnn Lee\n");
    assert_eq!(csv(&table("tags\na;b\nc\nd")), "tags\na;b\nc\nd\n");
}

#[test]
fn other_encodings_give_the_same_relation() {
    let utf_16: Vec<u16> = format!("\u{feff}{CLEAN}").encode_utf16().collect();
    let little: Vec<u8> = utf_16.iter().flat_map(|it| it.to_le_bytes()).collect();
    let big: Vec<u8> = utf_16.iter().flat_map(|it| it.to_be_bytes()).collect();
    let latin_1: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("TABLE.CSV");
    for bytes in [little, big, latin_1] {
        std::fs::write(&path, bytes).unwrap();
        let relation = Relation::read(&Input::new([&path]), &Options::default());
        assert_eq!(csv(&relation.unwrap()), CLEAN);
    }
}

#[test]
fn what_could_be_misread_is_refused() {
    for (text, words) in [
        ("", ":1: the table is empty"),
        ("1,2\n3,4", ":1: the header has only numbers"),
        ("a,a\n1,2", ":1: two columns are called `a`"),
        ("Report\na,b\n1,2", "no title above it"),
        (
            "Report,\na,b\n1,2",
            ":2: field 2 is `b`, but the header on line 1 has no name",
        ),
        (",a\n0,5", ":2: field 1 is `0`"),
        ("a,b\n1,2\n\n3", ":4: this row has 1 field"),
        ("a,b\n1,2\n3,4,5", ":3: this row has 3 fields"),
        ("a,b\n\"x\ny\",2\n3,", ":4: the cell in column `b` is empty"),
        ("a,b\n1,2\na,b\n3,4", ":3: this row repeats the header"),
        (
            "a,b\n1,\"x\n2,y\n",
            ":2: a field opens with \" and does not end",
        ),
        ("a,b\n1,\"x\n2,\"y\"\n", ":2: a field opens with \""),
        (
            "a,b\n1,100\n2,0.00000000000000001",
            ":3: some number in column `b` has more than 62 bits",
        ),
        ("a;b\n1;1.000", "`1.000` in column `b` is not"),
        ("a;b\n1;1,234", "`1,234` in column `b` is not"),
        ("a,b\n1,1 234 567", "is not a plain number"),
        ("a,b\n1,1.23457E+15", "is not a plain number"),
        ("a,b\n1,(12)", "is not a plain number"),
        ("a,b\n1,99999999999999999999", "more than 62 bits"),
        (
            "a,b\n1,4611686018427387903\n2,x",
            "none is left for its names",
        ),
        ("a,b\n1,#N/A", "a spreadsheet's error"),
        ("a,b;c\n1,2;3", "both ',' and ';' could separate"),
    ] {
        assert_refused(Relation::from_csv("t", text, &Options::default()), words);
    }
}

#[test]
fn a_name_has_one_number_in_all_columns_that_share_names() {
    let relation = table("from,to,by\nRome,Oslo,air\nBern,Rome,rail");
    assert!(relation.mdd().tuples().eq([[1, 3, 2], [3, 2, 1]]));
}

#[test]
fn numbers_keep_their_values_among_names() {
    let cards = table("card\nK\n10\n2\n2024-01-02\n1.2.3");
    assert_eq!(csv(&cards), "card\n2\n10\n1.2.3\n2024-01-02\nK\n");
    assert!(cards.mdd().contains(&[10]));
}

#[test]
fn names_that_look_like_formulas_stay_text_and_come_back() {
    let relation = table("=sum,n\n=1+1,-5\n@home,1\n+x,2\n-y,3");
    let written = csv(&relation);
    assert_eq!(written, "'=sum,n\n'+x,2\n'-y,3\n'=1+1,-5\n'@home,1\n");
    assert_eq!(table(&written), relation);
}

#[test]
fn any_text_is_read_or_refused_and_what_is_read_comes_back() {
    let pieces = ",|,|;|\t| |\n|\n|\r|\"|'|=|-|.|e+|0|1|12|a|b|é|true|<>|sep=";
    let texts = vec(select(Vec::from_iter(pieces.split('|'))), 0..14);
    let mut accepted = 0;
    for seed in seeds(3000) {
        let text = format!("x,y\n{}", draw(&texts, seed).concat());
        _ = Relation::from_csv("table", &text[4..], &Options::default());
        if let Ok(relation) = Relation::from_csv("table", &text, &Options::default()) {
            accepted += usize::from(!relation.mdd().is_empty());
            let again = table(&csv(&relation));
            assert!(
                again.same_tuples(&relation, &Options::default()).unwrap(),
                "{text:?}"
            );
        }
    }
    assert!(accepted > 0);
}
