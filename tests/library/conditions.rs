//! Comparisons and sums, against a test of each tuple.

use mddc::{Options, Relation};
use proptest::collection::vec;
use proptest::sample::select;

use crate::property::{draw, seeds};
use crate::{assert_refused, csv, table};

#[test]
fn random_sums_keep_the_tuples_that_meet_them() {
    let options = &Options::default();
    let signs = select(&["<", "<=", "=", "==", "!=", ">=", ">"][..]);
    let cases = (
        vec(vec(-3..4_i64, 3), 0..60),
        vec(-4..5_i64, 4),
        signs,
        -9..10_i64,
    );
    for seed in seeds(400) {
        let (rows, factors, sign, bound) = draw(&cases, seed);
        let relation = Relation::from_tuples("r", &["a", "b", "c"], &rows, options).unwrap();
        let relation = relation.reorder(&["c"], options).unwrap();
        let [a, b, c, two] = factors[..] else {
            unreachable!()
        };
        let text = format!("{a}/2*a + {b}*b - {two}*sum(b:2) {sign} {bound} - c*{c}")
            .replace("c*-", "-c*");
        let holds = |tuple: &Vec<i64>| {
            let halves = a * tuple[0]
                + 2 * (b * tuple[1] + c * tuple[2] - two * i64::from(tuple[1] == 2) - bound);
            match halves.signum() {
                -1 => sign.contains(['<', '!']),
                0 => sign.contains('=') && sign != "!=",
                _ => sign.contains(['>', '!']),
            }
        };
        let kept = relation.satisfying(&text, options).unwrap();
        assert!(
            kept.mdd()
                .tuples()
                .eq(relation.mdd().tuples().filter(holds)),
            "{text}"
        );
    }
}

#[test]
fn a_wide_range_is_not_walked() {
    let options = &Options::default();
    let flatzinc =
        "var 0..1000000000000: a :: output_var; var 0..3: b :: output_var; solve satisfy;";
    let wide = Relation::from_flatzinc(flatzinc, options).unwrap();
    let kept = wide.satisfying("a + b <= 500000000000", options).unwrap();
    assert_eq!(kept.mdd().count(), 1_999_999_999_998_u64.into());
}

#[test]
fn each_way_to_write_a_condition() {
    let options = &Options::default();
    let rows = [
        "1,2,<>,Day,0.5,<5",
        "2,2,1,Night,1.5,a-b",
        "3,1,4,Off,2.5,a<b",
    ];
    let header = "x[1],x[2],opt,shift,net-price,age<";
    let relation = table(&format!("{header}\n{}", rows.join("\n")));
    for (conditions, kept) in [
        ("x[1]>1", "12"),
        ("x>=2", "1"),
        ("2<x[1]", "2"),
        ("x[1]=x[2]", "1"),
        ("x[1]<x[2]", "0"),
        ("sum(x)=4,shift=Day,Off", "2"),
        ("shift!=Day,Night", "2"),
        ("shift=Day,Night,x[1]!=1", "1"),
        ("net-price<1.5", "0"),
        ("x[1]-net-price=0.5", "012"),
        ("-x[1]+2*net-price>1e-1", "12"),
        ("opt<9", "12"),
        ("opt=<>", "0"),
        ("opt!=<>", "12"),
        ("opt+x[1]<=3", "01"),
        ("shift:Day+shift:Off+age<:a-b=1", "012"),
        ("age<=<5,a<b", "02"),
    ] {
        let conditions = conditions.replace("age<:", "\"age<\":");
        let found = relation.satisfying(&conditions, options);
        let found = found.unwrap_or_else(|error| panic!("{conditions}: {error}"));
        let expected = kept
            .bytes()
            .map(|row| format!("{}\n", rows[usize::from(row - b'0')]));
        assert_eq!(
            csv(&found),
            format!("{header}\n{}", String::from_iter(expected)),
            "{conditions}"
        );
    }
    for (conditions, words) in [
        ("shift<Night", "whose numbers mean nothing"),
        ("shift+x[1]<3", "whose numbers mean nothing"),
        ("shift=Noon", "`Noon` is no value"),
        ("x[1]<big", "`big` is no number"),
        ("cost<3", "no column `cost`"),
        ("x+1<3", "put `sum(…)` around it"),
        ("x[1]+<3", "lacks a term"),
        ("x[1]<", "needs a column"),
        ("x[1]<2<3", "`2<3` is no number"),
    ] {
        assert_refused(relation.satisfying(conditions, options), words);
    }
}

#[test]
fn columns_of_names_are_equal_where_their_names_are() {
    let options = &Options::default();
    let trips = table("from,to,by\nOslo,Oslo,air\nOslo,Rome,air\nBern,Oslo,rail");
    assert_eq!(
        csv(&trips.satisfying("from=to", options).unwrap()),
        "from,to,by\nOslo,Oslo,air\n"
    );
    assert_eq!(
        trips.satisfying("from!=to", options).unwrap().mdd().count(),
        2_u8.into()
    );
    assert_refused(trips.satisfying("from=by", options), "not numbered alike");
}
