//! Set variables, as one truth value for each possible member.

use std::collections::BTreeMap;

use super::builtin::{Builtin, Form, Partial};
use super::integer::{positions, total};
use super::{Lowering, Value, malformed};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::flatzinc::{Expr, FlatVar};
use crate::mdd::Branch;
use crate::problem::terms::{Term, Terms};

/// The most members that a set may be able to have.
const MAX_MEMBERS: u64 = 100_000;

type Members = Vec<(i64, Term)>;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    use Form::{Function, Test};
    Some(match name {
        "set_in" => (2, Test(|cx, a| cx.member(a))),
        "set_card" => (2, Function(1, |cx, a| cx.cardinality(&a[0]))),
        "set_eq" => (
            2,
            Function(1, |cx, a| Ok((Value::Set(cx.set(&a[0])?), Term::TRUE))),
        ),
        "set_ne" => (
            2,
            Test(|cx, a| {
                cx.everywhere(a, Terms::equal)
                    .map(|same| cx.problem.terms.not(same))
            }),
        ),
        "set_subset" => (2, Test(|cx, a| cx.everywhere(a, Terms::implies))),
        "set_superset" => (
            2,
            Test(|cx, a| cx.everywhere(a, |terms, x, y| terms.implies(y, x))),
        ),
        "set_union" => (
            3,
            Function(2, |cx, a| cx.combine(a, |terms, x, y| terms.or(&[x, y]))),
        ),
        "set_intersect" => (
            3,
            Function(2, |cx, a| cx.combine(a, |terms, x, y| terms.and(&[x, y]))),
        ),
        "set_symdiff" => (3, Function(2, |cx, a| cx.combine(a, Terms::differ))),
        "set_diff" => (
            3,
            Function(2, |cx, a| {
                cx.combine(a, |terms, x, y| {
                    let outside = terms.not(y);
                    terms.and(&[x, outside])
                })
            }),
        ),
        "array_set_element" | "array_var_set_element" => {
            (3, Function(2, |cx, a| cx.set_element(a)))
        }
        _ => return None,
    })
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

/// For each value that one of `sets` can have, the truth of its being in each of them.
fn aligned(sets: &[&[(i64, Term)]]) -> BTreeMap<i64, Vec<Term>> {
    let mut table = BTreeMap::new();
    for (index, members) in sets.iter().enumerate() {
        for &(value, truth) in *members {
            table
                .entry(value)
                .or_insert_with(|| vec![Term::FALSE; sets.len()])[index] = truth;
        }
    }
    table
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

    pub(super) fn local_set(&mut self, var: FlatVar) -> Result<Value, Stop> {
        let member = |value| {
            let bit = self
                .memberships
                .get(&(var, value))
                .copied()
                .unwrap_or_else(|| {
                    let local = self.problem.declare(Ranges::range(0, 1));
                    self.problem.var(local)
                });
            (value, self.problem.terms.truth(bit))
        };
        Ok(Value::Set(
            listable(&self.flat.vars[var].domain)?.map(member).collect(),
        ))
    }

    pub(super) fn confine_set(&mut self, members: Members, universe: &Ranges) -> Members {
        let (inside, outside): (Members, Members) = members
            .into_iter()
            .partition(|member| universe.contains(member.0));
        for (_, truth) in outside {
            let absent = self.problem.terms.not(truth);
            self.problem.require(absent);
        }
        inside
    }

    fn pairwise(
        &mut self,
        a: &[(i64, Term)],
        b: &[(i64, Term)],
        gate: fn(&mut Terms, Term, Term) -> Term,
    ) -> Members {
        aligned(&[a, b])
            .into_iter()
            .map(|(value, pair)| (value, gate(&mut self.problem.terms, pair[0], pair[1])))
            .collect()
    }

    fn all(&mut self, members: &[(i64, Term)]) -> Term {
        self.problem
            .terms
            .and(&members.iter().map(|member| member.1).collect::<Vec<_>>())
    }

    pub(super) fn same_sets(&mut self, a: &[(i64, Term)], b: &[(i64, Term)]) -> Term {
        let agreements = self.pairwise(a, b, Terms::equal);
        self.all(&agreements)
    }

    fn gated(
        &mut self,
        args: &[Expr],
        gate: fn(&mut Terms, Term, Term) -> Term,
    ) -> Result<Members, Stop> {
        let (a, b) = (self.set(&args[0])?, self.set(&args[1])?);
        Ok(self.pairwise(&a, &b, gate))
    }

    fn everywhere(
        &mut self,
        args: &[Expr],
        gate: fn(&mut Terms, Term, Term) -> Term,
    ) -> Result<Term, Stop> {
        self.gated(args, gate).map(|members| self.all(&members))
    }

    fn combine(
        &mut self,
        args: &[Expr],
        gate: fn(&mut Terms, Term, Term) -> Term,
    ) -> Result<Partial, Stop> {
        Ok((Value::Set(self.gated(args, gate)?), Term::TRUE))
    }

    fn member(&mut self, args: &[Expr]) -> Result<Term, Stop> {
        let value = self.int(&args[0])?;
        if let Expr::Set(set) = &args[1] {
            return Ok(self.problem.terms.within(value, set));
        }
        let cases: Vec<_> = self
            .set(&args[1])?
            .into_iter()
            .map(|(at, to)| Branch { lo: at, hi: at, to })
            .collect();
        Ok(self.problem.terms.switch(value, &cases))
    }

    fn cardinality(&mut self, set: &Expr) -> Result<Partial, Stop> {
        let addends: Vec<_> = self
            .set(set)?
            .into_iter()
            .map(|member| (1, member.1))
            .collect();
        Ok(total(self.problem.terms.linear(&addends, 0)))
    }

    fn set_element(&mut self, args: &[Expr]) -> Result<Partial, Stop> {
        let index = self.int(&args[0])?;
        let sets: Vec<Members> = args[1]
            .items()
            .iter()
            .map(|item| self.set(item))
            .collect::<Result<_, _>>()?;
        let terms = &mut self.problem.terms;
        let table = aligned(&sets.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let members = table
            .into_iter()
            .map(|(value, truths)| (value, terms.switch(index, &positions(truths))))
            .collect();
        Ok((
            Value::Set(members),
            terms.within(index, &Ranges::range(1, sets.len() as i64)),
        ))
    }
}
