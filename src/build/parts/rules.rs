//! Sorts a problem's constraints into rules, and the rules into families.
//!
//! A *rule* is some constraints that shared locals tie together. A *family* is the rules of one
//! kind from one line of the model, such as those of a `forall`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::base::budget::{Meter, Stop};
use crate::base::place::Place;
use crate::build::problem::terms::{Term, View};
use crate::build::problem::{Problem, Var};

/// A rule is short if its columns lie within this many levels, and within half of all.
const SHORT_SPAN: usize = 10;
/// With fewer addends, a comparison is called neither a sum nor a count.
const FEWEST_ADDENDS: usize = 3;

/// What a user would call a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Other,
    Count,
    Sum,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Family {
    /// Whether its rules reach over many levels.
    pub is_long: bool,
    pub place: Option<Arc<Place>>,
    pub kind: Kind,
}

/// A rule's number in its [`Rulebook`].
pub(super) type RuleId = usize;

pub(super) struct Rulebook {
    /// The constraints of each rule. Those of a family are next to each other.
    pub rules: Vec<Vec<Term>>,
    /// The short ones come first.
    pub families: Vec<(Family, Range<RuleId>)>,
}

/// A rule, before it has its number.
#[derive(Default)]
struct Draft {
    constraints: Vec<Term>,
    /// The levels of its columns, with repeats.
    levels: Vec<usize>,
}

impl Rulebook {
    /// For diagrams with the columns in `order`.
    pub fn of(problem: &Problem, order: &[usize], meter: &mut Meter) -> Result<Self, Stop> {
        let mut families = BTreeMap::<Family, Vec<Draft>>::new();
        for draft in drafts(problem, order, meter)? {
            families
                .entry(draft.family(problem))
                .or_default()
                .push(draft);
        }
        let mut book = Self {
            rules: Vec::new(),
            families: Vec::new(),
        };
        for (family, mut drafts) in families {
            drafts.sort_by_key(|draft| draft.levels.iter().min().copied());
            let first = book.rules.len();
            book.rules
                .extend(drafts.into_iter().map(|it| it.constraints));
            book.families.push((family, first..book.rules.len()));
        }
        Ok(book)
    }

    /// The position of a rule's family.
    pub fn family_of(&self, rule: RuleId) -> usize {
        self.families
            .partition_point(|(_, rules)| rules.end <= rule)
    }
}

/// Whether a problem has several rules.
pub(crate) fn is_divisible(problem: &Problem, meter: &mut Meter) -> Result<bool, Stop> {
    if problem.locals().is_empty() {
        return Ok(problem.constraints.len() > 1);
    }
    Ok(drafts(problem, &problem.column_order(), meter)?.len() > 1)
}

fn drafts(problem: &Problem, order: &[usize], meter: &mut Meter) -> Result<Vec<Draft>, Stop> {
    let mut level_of = problem.per_var(None);
    for (level, &column) in order.iter().enumerate() {
        level_of[problem.columns[column]] = Some(level);
    }
    let mut sets = UnionFind::<usize>::new(problem.constraints.len());
    let mut first_user = problem.per_var(None);
    let mut scopes: Vec<Vec<Var>> = Vec::new();
    for (position, &constraint) in problem.constraints.iter().enumerate() {
        let scope = problem.terms.support(&[constraint]);
        meter.tick(1 + scope.len())?;
        for &local in scope.iter().filter(|&&var| level_of[var].is_none()) {
            sets.union(*first_user[local].get_or_insert(position), position);
        }
        scopes.push(scope);
    }
    let mut drafts = BTreeMap::<usize, Draft>::new();
    for (position, scope) in scopes.into_iter().enumerate() {
        let draft = drafts.entry(sets.find_mut(position)).or_default();
        draft.constraints.push(problem.constraints[position]);
        draft
            .levels
            .extend(scope.iter().filter_map(|&var| level_of[var]));
    }
    Ok(drafts.into_values().collect())
}

impl Draft {
    fn family(&self, problem: &Problem) -> Family {
        let first = self.levels.iter().min().unwrap_or(&0);
        let last = self.levels.iter().max().unwrap_or(&0);
        let places = self
            .constraints
            .iter()
            .filter_map(|&it| problem.place_of(it));
        Family {
            is_long: last - first >= SHORT_SPAN.min(problem.columns.len().div_ceil(2)),
            place: places.min().cloned(),
            kind: match self.constraints[..] {
                [only] => kind(problem, only),
                _ => Kind::Other,
            },
        }
    }
}

fn kind(problem: &Problem, constraint: Term) -> Kind {
    let terms = &problem.terms;
    let View::Linear(addends, _) = terms.view(problem.subject(constraint)) else {
        return Kind::Other;
    };
    let mut all = addends.iter();
    if addends.len() < FEWEST_ADDENDS {
        Kind::Other
    } else if all.all(|it| it.factor.abs() == 1 && terms.bounds(it.term) == (0, 1)) {
        Kind::Count
    } else {
        Kind::Sum
    }
}
