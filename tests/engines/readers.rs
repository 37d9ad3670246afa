//! Fuzzes the readers with seeded mutations of sound input. They may refuse it, but never panic.

use std::time::Duration;

use mddc::unstable::read_source;
use mddc::{Options, Relation};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::seeds;

const MODEL: &str = r#"enum E; opt int: o; array[E, 1..2] of set of E: s; type T = tuple(var 1..2, record(var bool: b));
/* c */ predicate 'p q'(array[int] of var opt E: x, T: t) :: presolve(autotable(model)) = let { var int: y; } in y > 1; % é
function var int: f(any $T: x) = 1; var 1..3: g :: output = 2; include "a.mzn"; output ["a\(g)\"\(f("b"))"]; solve satisfy"#;
const JSON: &str = r#"{"E": ["A", {"e": "B"}, {"c": "C", "a": {"set": [[1, 2]]}}], "s": [[["A"], []], [{"set": ["B"]}, []]], "o": null}"#;
const FLATZINC: &str = r#"predicate p(array [int] of var int: x); array [1..2] of int: k = [2,-1]; var 1..4: a; var {1,3}: b :: output_var;
var bool: c; var set of 1..2: s :: output_var; var 2..infinity: d = a; array [1..2] of var int: x :: output_array([0..1]) = [a,7];
constraint int_lin_le_reif(k,[a,b],0x3,c) :: defines_var(c) :: mzn_path("a;b"); constraint set_in(k[1],s); constraint int_pow(a,b,d);
constraint fzn_regular([a],2,2,[1,2,2,0],1,1..2); constraint fzn_table_int(x,[2,7]); constraint int_mod(a,3,b); solve :: s([a]) minimize a;"#;
const PIECES: &str = r#"( ) [ ] { } " ' \ \( ; : :: = , .. /* */ % var array of opt set tuple( predicate function presolve(autotable) type
    0 -1 4611686018427387903 -4611686018427387904 9223372036854775807 99999999999999999999 infinity -infinity 1.5 [] {} é a s x null"#;

fn mutated(text: &str, random: &mut ChaCha8Rng) -> Vec<u8> {
    let (mut bytes, pieces) = (
        text.as_bytes().to_vec(),
        PIECES.split_whitespace().collect::<Vec<_>>(),
    );
    for _ in 0..random.random_range(1..=3) {
        let at = random.random_range(0..bytes.len());
        let word_end = (at..bytes.len())
            .find(|&end| !bytes[end].is_ascii_alphanumeric())
            .unwrap_or(bytes.len());
        let end = if random.random() {
            word_end
        } else {
            (at + random.random_range(0..12)).min(bytes.len() - 1)
        };
        let replacement = match random.random_range(0..8) {
            0 => vec![random.random()],
            1 => Vec::new(),
            2 => bytes[random.random_range(0..=at)..end].to_vec(),
            _ => pieces.choose(random).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(at..end, replacement);
    }
    bytes
}

/// Feeds `read` mutations of `text`, which it must accept as it is. Some must pass, and some must fail.
fn fuzz(text: &str, read: impl Fn(&[u8]) -> bool + std::panic::RefUnwindSafe) {
    assert!(read(text.as_bytes()));
    let accepts = |seed: &u64| {
        let input = mutated(text, &mut ChaCha8Rng::seed_from_u64(*seed));
        std::panic::catch_unwind(|| read(&input))
            .unwrap_or_else(|_| panic!("seed {seed}:\n{}", String::from_utf8_lossy(&input)))
    };
    assert!((1..seeds(3000).count()).contains(&seeds(3000).filter(accepts).count()));
}

#[test]
fn models() {
    let model = MODEL.replace("autotable(model)", "autotable(calls)");
    fuzz(&model, |model| read_source(model, JSON.as_bytes()).is_ok());
    assert!(
        read_source(MODEL.as_bytes(), b"{}")
            .unwrap_err()
            .to_string()
            .contains("fixed length")
    );
}

#[test]
fn json_data() {
    fuzz(JSON, |json| {
        read_source(MODEL.replace("(model)", "").as_bytes(), json).is_ok()
    });
}

#[test]
fn flatzinc() {
    let mut options = Options::default();
    options.time_limit = Duration::from_millis(100);
    let options = std::panic::AssertUnwindSafe(options);
    fuzz(FLATZINC, |text| {
        Relation::from_flatzinc(&String::from_utf8_lossy(text), &options).is_ok()
    });
}

#[test]
fn saved_relations() {
    let walks = |relation: Relation| {
        relation
            .mdd()
            .tuples()
            .take(9)
            .chain(relation.mdd().samples(0).take(9))
            .all(|t| relation.mdd().contains(&t))
    };
    fuzz(include_str!("../data/relation-v1.json"), |text| {
        Relation::from_json(&String::from_utf8_lossy(text))
            .map(|r| assert!(walks(r)))
            .is_ok()
    });
}

#[test]
fn a_flatzinc_that_is_cut_short_is_refused() {
    let cut = &FLATZINC[..FLATZINC.find("constraint fzn_regular").unwrap()];
    let error = Relation::from_flatzinc(cut, &Options::default())
        .unwrap_err()
        .to_string();
    assert!(error.contains(":4: expected a solve item"), "{error}");
}

#[test]
fn an_alias_narrows_the_variable_that_it_names() {
    let relation = Relation::from_flatzinc(
        "var 1..9: a :: output_var; var 3..4: b = a; solve satisfy;",
        &Options::default(),
    )
    .unwrap();
    assert_eq!(relation.mdd().tuples().collect::<Vec<_>>(), [[3], [4]]);
}
