//! Set variables, as one truth value for each possible member.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::argument::malformed;
use super::builtin::{Builtin, Partial};
use super::integer::positions;
use super::{Lowering, Value};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Addend, Term, Terms, case};
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// The most members that a set may be able to have.
const MAX_MEMBERS: u64 = 100_000;

/// The possible members of a set, each with the truth of its being one.
pub(super) type Members = BTreeMap<i64, Term>;

/// The question whether a constant is in a set variable.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Membership {
    set: FlatVar,
    member: i64,
}

/// Combines the truths of one value's being in each of two sets.
type Gate = fn(&mut Terms, Term, Term) -> Term;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "set_in" => Builtin::test(2, contains),
        "set_card" => Builtin::function(2, cardinality),
        "set_eq" => Builtin::function(2, same),
        "set_ne" => Builtin::test(2, differ),
        "set_subset" => Builtin::test(2, |cx, args| everywhere(cx, args, Terms::implies)),
        "set_superset" => Builtin::test(2, |cx, args| everywhere(cx, args, follows_from)),
        "set_union" => Builtin::function(3, |cx, args| combine(cx, args, either)),
        "set_intersect" => Builtin::function(3, |cx, args| combine(cx, args, both)),
        "set_symdiff" => Builtin::function(3, |cx, args| combine(cx, args, Terms::differ)),
        "set_diff" => Builtin::function(3, |cx, args| combine(cx, args, only_first)),
        "array_set_element" | "array_var_set_element" => Builtin::function(3, element),
        _ => return None,
    })
}

fn follows_from(terms: &mut Terms, a: Term, b: Term) -> Term {
    terms.implies(b, a)
}

fn either(terms: &mut Terms, a: Term, b: Term) -> Term {
    terms.or(&[a, b])
}

fn both(terms: &mut Terms, a: Term, b: Term) -> Term {
    terms.and(&[a, b])
}

fn only_first(terms: &mut Terms, a: Term, b: Term) -> Term {
    let not_b = terms.not(b);
    terms.and(&[a, not_b])
}

/// The possible members of a set, unless they are too many.
pub(crate) fn listable(universe: &Ranges) -> Result<impl Iterator<Item = i64>, Stop> {
    if universe.size() > MAX_MEMBERS {
        return Err(Stop::unsupported(format!(
            "a set in it can have more than {MAX_MEMBERS} members; give it a smaller domain"
        )));
    }
    Ok(universe.values())
}

/// The values that one of `sets` can have.
fn universe<'a>(sets: impl IntoIterator<Item = &'a Members>) -> BTreeSet<i64> {
    sets.into_iter().flat_map(Members::keys).copied().collect()
}

fn has(set: &Members, value: i64) -> Term {
    set.get(&value).copied().unwrap_or(Term::FALSE)
}

fn pairwise(terms: &mut Terms, a: &Members, b: &Members, gate: Gate) -> Members {
    let values = universe([a, b]).into_iter();
    values
        .map(|value| (value, gate(terms, has(a, value), has(b, value))))
        .collect()
}

fn all(terms: &mut Terms, members: Members) -> Term {
    terms.and(&Vec::from_iter(members.into_values()))
}

impl Lowering<'_> {
    pub(super) fn set(&mut self, expr: &Expr) -> Result<Members, Stop> {
        match expr {
            Expr::Set(set) => Ok(listable(set)?.map(|value| (value, Term::TRUE)).collect()),
            Expr::Var(var) => match self.value(*var)? {
                Value::Set(members) => Ok(members),
                Value::Int(_) => Err(malformed("a set")),
            },
            _ => Err(malformed("a set")),
        }
    }

    /// Lets the columns that test a set variable for a constant be that set's members, with no
    /// local in between.
    pub(super) fn find_memberships(&mut self) {
        let constraints = self.calls.iter().map(|call| call.constraint);
        let mut integer_twins = FxHashMap::default();
        for constraint in constraints.clone() {
            if &*constraint.name == "bool2int"
                && let [Expr::Var(truth), Expr::Var(number)] = constraint.args[..]
                && let Some(column) = self.known_int(number)
            {
                integer_twins.insert(truth, column);
            }
        }
        for constraint in constraints {
            if &*constraint.name == "set_in_reif"
                && let [Expr::Int(member), Expr::Var(set), Expr::Var(truth)] = constraint.args[..]
                && let Some(column) = self.known_int(truth).or(integer_twins.get(&truth).copied())
            {
                self.memberships.insert(Membership { set, member }, column);
            }
        }
    }

    pub(super) fn local_set(&mut self, set: FlatVar) -> Result<Members, Stop> {
        let mut members = Members::new();
        for member in listable(&self.vars[set].domain)? {
            let bit = match self.memberships.get(&Membership { set, member }) {
                Some(&column) => column,
                None => self.problem.fresh(Ranges::range(0, 1)),
            };
            members.insert(member, self.problem.terms.truth(bit));
        }
        Ok(members)
    }

    /// Requires a set to have no member outside `universe`.
    pub(super) fn confine_set(&mut self, members: Members, universe: &Ranges) -> Members {
        let mut inside = Members::new();
        for (value, truth) in members {
            if universe.contains(value) {
                inside.insert(value, truth);
            } else {
                let is_absent = self.problem.terms.not(truth);
                self.problem.require(is_absent);
            }
        }
        inside
    }

    pub(super) fn same_sets(&mut self, a: &Members, b: &Members) -> Term {
        let agreements = pairwise(&mut self.problem.terms, a, b, Terms::equal);
        all(&mut self.problem.terms, agreements)
    }
}

fn gated(cx: &mut Lowering<'_>, args: &[Expr], gate: Gate) -> Result<Members, Stop> {
    let a = cx.set(&args[0])?;
    let b = cx.set(&args[1])?;
    Ok(pairwise(&mut cx.problem.terms, &a, &b, gate))
}

fn everywhere(cx: &mut Lowering<'_>, args: &[Expr], gate: Gate) -> Result<Term, Stop> {
    let outcomes = gated(cx, args, gate)?;
    Ok(all(&mut cx.problem.terms, outcomes))
}

fn combine(cx: &mut Lowering<'_>, args: &[Expr], gate: Gate) -> Result<Partial, Stop> {
    Ok(Partial::total(Value::Set(gated(cx, args, gate)?)))
}

fn same(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    Ok(Partial::total(Value::Set(cx.set(&args[0])?)))
}

fn differ(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let are_same = everywhere(cx, args, Terms::equal)?;
    Ok(cx.problem.terms.not(are_same))
}

fn contains(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Term, Stop> {
    let value = cx.int(&args[0])?;
    if let Expr::Set(set) = &args[1] {
        return Ok(cx.problem.terms.within(value, set));
    }
    let members = cx.set(&args[1])?.into_iter();
    let cases: Vec<_> = members.map(|(member, truth)| case(member, truth)).collect();
    Ok(cx.problem.terms.switch(value, &cases))
}

fn cardinality(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let truths = cx.set(&args[0])?.into_values();
    let addends: Vec<_> = truths.map(|truth| Addend::new(1, truth)).collect();
    Ok(Partial::int(
        cx.problem.terms.linear(&addends, 0),
        Term::TRUE,
    ))
}

fn element(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let index = cx.int(&args[0])?;
    let mut sets = Vec::new();
    for item in args[1].items() {
        sets.push(cx.set(item)?);
    }
    let terms = &mut cx.problem.terms;
    let mut members = Members::new();
    for value in universe(&sets) {
        let truths = sets.iter().map(|set| has(set, value)).collect();
        members.insert(value, terms.switch(index, &positions(truths)));
    }
    Ok(Partial {
        value: Value::Set(members),
        is_defined: terms.within(index, &Ranges::range(1, sets.len() as i64)),
    })
}
