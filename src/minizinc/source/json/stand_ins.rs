//! Takes the place of the values that would not survive being printed by MiniZinc.
//!
//! | value | when printed | its stand-in |
//! |---|---|---|
//! | a float | loses its 17th digit | its rank among the floats, which keeps their order |
//! | a large set of several ranges | has every member listed | a range of two unused integers |
//! | an apostrophe or a line end | breaks the quotes around a name | a noncharacter of Unicode |
//!
//! No stand-in changes a value's type, and MiniZinc only parses them, so none is ever evaluated.

mod characters;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::minizinc::source::render::{Change, splice};
use crate::minizinc::source::token::{Fault, Kind, Lexer};
use characters::{restored_name, restored_string, without_awkward_characters};

/// A set with more members than this gets a stand-in.
const LISTED_MEMBERS: i64 = 1000;
/// The stand-ins for sets are looked for from here upwards.
const FIRST_STAND_IN: i32 = 2_000_000_000;

/// The stand-ins of one value.
#[derive(Default)]
pub(super) struct StandIns {
    /// The MiniZinc text that each number stands for.
    numbers: FxHashMap<String, String>,
    /// The value's integers that do not fit into 32 bits.
    long_integers: Vec<String>,
}

/// A printed value without its stand-ins.
pub(super) struct Restored {
    pub text: String,
    /// The names that had to be spelled in another way, in that spelling.
    pub respelled: Vec<String>,
    /// An integer of the JSON value that MiniZinc has not kept.
    pub lost_integer: Option<String>,
}

impl StandIns {
    /// The JSON of the value that has these `tokens`, with stand-ins.
    pub fn put_into(tokens: &[&str]) -> (String, Self) {
        let mut stand_ins = Self::default();
        let mut tokens: Vec<Cow<'_, str>> = tokens.iter().map(|&token| token.into()).collect();
        stand_ins.long_integers = long_integers(&tokens);
        stand_ins.replace_sets(&mut tokens);
        stand_ins.replace_floats(&mut tokens);
        for token in &mut tokens {
            if token.starts_with('"') {
                *token = without_awkward_characters(token).into();
            }
        }
        (tokens.join(" "), stand_ins)
    }

    fn replace_sets(&mut self, tokens: &mut [Cow<'_, str>]) {
        let integers = tokens.iter().filter_map(|token| token.parse().ok());
        let taken: FxHashSet<i32> = integers.filter(|&value| value >= FIRST_STAND_IN).collect();
        let pairs = (FIRST_STAND_IN..i32::MAX).step_by(2);
        let mut free = pairs.filter(|&lo| !taken.contains(&lo) && !taken.contains(&(lo + 1)));
        for start in 0..tokens.len() {
            let Some(members) = members_of_set(&mut tokens[start..]) else {
                continue;
            };
            if members.iter().any(|token| float(token).is_some()) {
                // These will be printed as floats, so they need ranks too.
                for token in members.iter_mut().filter(|it| it.parse::<i32>().is_ok()) {
                    token.to_mut().push_str(".0");
                }
            } else if let Some(text) = large_set(members)
                && let Some((most, last)) = text.rsplit_once("..")
                && let Some(lo) = free.next()
            {
                // The two ends of the range share the text of the set between them.
                self.numbers.insert(lo.to_string(), most.to_owned());
                self.numbers.insert((lo + 1).to_string(), last.to_owned());
                members.fill("".into());
                members[0] = format!("[{lo}, {}]", lo + 1).into();
            }
        }
    }

    fn replace_floats(&mut self, tokens: &mut [Cow<'_, str>]) {
        let mut floats: Vec<f64> = tokens.iter().filter_map(|token| float(token)).collect();
        floats.sort_by(f64::total_cmp);
        for token in tokens {
            if let Some(value) = float(token) {
                let rank = floats.partition_point(|other| other.total_cmp(&value).is_lt());
                let stand_in = format!("{rank}.5");
                self.numbers.insert(stand_in.clone(), format!("{value:?}"));
                *token = stand_in.into();
            }
        }
    }

    /// The value that MiniZinc has `printed`, with the real values in it.
    pub fn restore(&self, printed: &str) -> Result<Restored, Fault> {
        let mut changes = Vec::new();
        let mut respelled = Vec::new();
        for token in Lexer::new(printed) {
            let token = token?;
            let word = &printed[token.span()];
            let real = match token.kind {
                Kind::Int | Kind::Float => self.numbers.get(word).cloned(),
                Kind::Text => Some(restored_string(word)),
                Kind::Quoted => Some(restored_name(word)),
                Kind::Word | Kind::Symbol => None,
            };
            let Some(real) = real.filter(|real| real != word) else {
                continue;
            };
            if token.kind == Kind::Quoted {
                respelled.push(real.clone());
            }
            changes.push(Change::new(token.span(), real));
        }
        let mut long_integers = self.long_integers.iter();
        Ok(Restored {
            text: splice(printed, &changes),
            respelled,
            lost_integer: long_integers.find(|it| !printed.contains(*it)).cloned(),
        })
    }
}

fn long_integers(tokens: &[Cow<'_, str>]) -> Vec<String> {
    tokens
        .iter()
        .filter(|token| token.parse::<i128>().is_ok() && token.parse::<i32>().is_err())
        .map(|token| token.to_string())
        .collect()
}

/// The value of a token that is a finite float.
fn float(token: &str) -> Option<f64> {
    let is_number = token.starts_with(|first: char| first == '-' || first.is_ascii_digit());
    if !is_number || !token.contains(['.', 'e', 'E']) {
        return None;
    }
    token.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The tokens within the list, if `tokens` start with `"set": [`.
fn members_of_set<'a, 'b>(tokens: &'a mut [Cow<'b, str>]) -> Option<&'a mut [Cow<'b, str>]> {
    if !tokens.iter().take(3).eq(["\"set\"", ":", "["].iter()) {
        return None;
    }
    let members = &mut tokens[3..];
    let mut depth = 0;
    for index in 0..members.len() {
        match &*members[index] {
            "[" => depth += 1,
            "]" if depth == 0 => return Some(&mut members[..index]),
            "]" => depth -= 1,
            _ => {}
        }
    }
    None
}

/// A set as a union of ranges, if its `members` are integers and ranges that cover very many.
fn large_set(members: &[Cow<'_, str>]) -> Option<String> {
    let words: Vec<&str> = members.iter().map(|token| &**token).collect();
    let mut rest = &words[..];
    let mut ranges = Vec::new();
    let mut size = 0;
    while !rest.is_empty() {
        let ([lo, hi], after) = match rest {
            ["[", lo, ",", hi, "]", after @ ..] => ([lo, hi], after),
            _ => ([&rest[0], &rest[0]], &rest[1..]),
        };
        let lo: i32 = lo.parse().ok()?;
        let hi: i32 = hi.parse().ok()?;
        // Single members take no more room in a list than they did.
        size += (i64::from(hi) - i64::from(lo)).max(0);
        ranges.push(format!("{lo}..{hi}"));
        rest = after.strip_prefix(&[","]).unwrap_or(after);
    }
    (size > LISTED_MEMBERS && ranges.len() > 1).then(|| ranges.join(" union "))
}
