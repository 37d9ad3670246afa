//! Fuzzes the readers with mutations of sound input. They may refuse it, but never panic.

use std::fmt;
use std::time::Duration;

use mddc::unstable::read_source;
use mddc::{Options, Relation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::harness::check_cases;
use crate::property::shrunk;

const MODEL: &str = r#"enum E; opt int: o; array[E, 1..2] of set of E: s;
type T = tuple(var 1..2, record(var bool: b));
/* c */ predicate 'p q'(array[int] of var opt E: x, T: t) :: presolve(autotable(model)) =
  let { var int: y; } in y > 1; % é
function var int: f(any $T: x) = 1; var 1..3: g :: output = 2; include "a.mzn";
output ["a\(g)\"\(f("b"))"]; solve satisfy"#;

const JSON: &str = r#"{"E": ["A", {"e": "B"}, {"c": "C", "a": {"set": [[1, 2]]}}],
"s": [[["A"], []], [{"set": ["B"]}, []]], "o": null}"#;

const FLATZINC: &str = r#"predicate p(array [int] of var int: x); array [1..2] of int: k = [2,-1];
var 1..4: a; var {1,3}: b :: output_var; var bool: c; var set of 1..2: s :: output_var;
var 2..infinity: d = a; array [1..2] of var int: x :: output_array([0..1]) = [a,7];
constraint int_lin_le_reif(k,[a,b],0x3,c) :: defines_var(c) :: mzn_path("a;b");
constraint set_in(k[1],s); constraint int_pow(a,b,d);
constraint fzn_regular([a],2,2,[1,2,2,0],1,1..2); constraint fzn_table_int(x,[2,7]);
constraint int_mod(a,3,b); solve :: s([a]) minimize a;"#;

/// What a mutation can put in.
const PIECES: &str = r#"( ) [ ] { } " ' \ \( ; : :: = , .. /* */ % var array of opt set tuple(
    predicate function presolve(autotable) type
    0 -1 4611686018427387903 -4611686018427387904 9223372036854775807 99999999999999999999
    infinity -infinity 1.5 [] {} é a s x null"#;

/// How much a mutation takes out.
#[derive(Clone, Copy, Debug)]
enum Cut {
    Bytes(usize),
    RestOfWord,
}

/// What a mutation puts in.
#[derive(Clone, Copy, Debug)]
enum Patch {
    Nothing,
    Byte(u8),
    Piece(&'static str),
    /// The text from some earlier place to the end of the cut.
    Repeat(Index),
}

#[derive(Clone, Debug)]
struct Mutation {
    place: Index,
    cut: Cut,
    patch: Patch,
}

impl Mutation {
    fn apply(&self, bytes: &mut Vec<u8>) {
        let start = self.place.index(bytes.len());
        let rest = bytes[start..].iter();
        let length = match self.cut {
            Cut::Bytes(count) => rest.take(count).count(),
            Cut::RestOfWord => rest.take_while(|byte| byte.is_ascii_alphanumeric()).count(),
        };
        let end = start + length;
        let patch = match self.patch {
            Patch::Nothing => Vec::new(),
            Patch::Byte(byte) => vec![byte],
            Patch::Piece(piece) => piece.into(),
            Patch::Repeat(from) => bytes[from.index(start + 1)..end].to_vec(),
        };
        bytes.splice(start..end, patch);
    }
}

fn mutation() -> impl Strategy<Value = Mutation> {
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    let cut = prop_oneof![(0..12_usize).prop_map(Cut::Bytes), Just(Cut::RestOfWord)];
    let patch = prop_oneof![
        1 => Just(Patch::Nothing),
        1 => any::<u8>().prop_map(Patch::Byte),
        5 => select(pieces).prop_map(Patch::Piece),
        1 => any::<Index>().prop_map(Patch::Repeat),
    ];
    (any::<Index>(), cut, patch).prop_map(|(place, cut, patch)| Mutation { place, cut, patch })
}

/// A mutated text. It shows as text.
struct Input(Vec<u8>);

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}", self.0.escape_ascii())
    }
}

fn mutated(text: &str) -> impl Strategy<Value = Input> {
    vec(mutation(), 1..=3).prop_map(move |mutations| {
        let mut bytes = text.as_bytes().to_vec();
        for mutation in mutations {
            mutation.apply(&mut bytes);
        }
        Input(bytes)
    })
}

/// Feeds `accepts` mutations of `text`, which it must accept as it is. Some must pass, some fail.
fn fuzz(text: &str, accepts: impl Fn(&[u8]) -> bool) {
    assert!(accepts(text.as_bytes()));
    let accepted = check_cases(mutated(text), 3000, |input| accepts(&input.0));
    assert!((1..accepted.all).contains(&accepted.some));
}

#[test]
fn a_failure_shrinks_to_the_one_mutation_that_causes_it() {
    let text = "- ".repeat(50);
    let strategy = mutated(&text);
    let smallest = (0..).find_map(|seed| shrunk(&strategy, seed, |input| input.0.contains(&b'%')));
    assert_eq!(smallest.unwrap().0, format!("%{text}").as_bytes());
}

#[test]
fn models() {
    let model = MODEL.replace("autotable(model)", "autotable(calls)");
    fuzz(&model, |model| read_source(model, JSON.as_bytes()).is_ok());
    let error = read_source(MODEL.as_bytes(), b"{}").unwrap_err();
    assert!(error.to_string().contains("fixed length"), "{error}");
}

#[test]
fn json_data() {
    let model = MODEL.replace("(model)", "");
    fuzz(JSON, |json| read_source(model.as_bytes(), json).is_ok());
}

#[test]
fn flatzinc() {
    let mut options = Options::default();
    options.time_limit = Duration::from_millis(100);
    fuzz(FLATZINC, |text| {
        Relation::from_flatzinc(&String::from_utf8_lossy(text), &options).is_ok()
    });
}

/// Whether `json` is a saved relation. If so, checks that it can be walked.
fn opens(json: &[u8]) -> bool {
    let Ok(relation) = Relation::from_json(&String::from_utf8_lossy(json)) else {
        return false;
    };
    let mdd = relation.mdd();
    for tuple in mdd.tuples().take(9).chain(mdd.samples(0).take(9)) {
        assert!(mdd.contains(&tuple));
    }
    true
}

#[test]
fn saved_relations() {
    fuzz(include_str!("../data/relation-v1.json"), opens);
}

#[test]
fn a_flatzinc_that_is_cut_short_is_refused() {
    let cut = &FLATZINC[..FLATZINC.find("constraint fzn_regular").unwrap()];
    let error = Relation::from_flatzinc(cut, &Options::default()).unwrap_err();
    let message = error.to_string();
    assert!(message.contains(":6: expected a solve item"), "{message}");
}

#[test]
fn an_alias_narrows_the_variable_that_it_names() {
    let flatzinc = "var 1..9: a :: output_var; var 3..4: b = a; solve satisfy;";
    let relation = Relation::from_flatzinc(flatzinc, &Options::default()).unwrap();
    assert_eq!(relation.mdd().tuples().collect::<Vec<_>>(), [[3], [4]]);
}
