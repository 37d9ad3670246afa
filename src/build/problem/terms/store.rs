//! Storing terms once each, and looking them up.

use super::{CasesId, Node, Op, Question, SetId, Term, Terms};
use crate::base::budget::map_growth;
use crate::base::interner::Index;
use crate::base::ranges::{INF, Ranges};
use crate::build::problem::Var;
use crate::build::problem::interval::Interval;
use crate::diagram::mdd::Branch;

impl Terms {
    /// The node of a term that is stored.
    #[inline]
    fn node(&self, term: Term) -> Option<&Node> {
        self.nodes.get(term.0 as usize)
    }

    #[inline]
    pub(super) fn op(&self, term: Term) -> Op {
        match term.inline_value() {
            Some(value) => Op::Const(value),
            None => self.nodes[term.0 as usize].op,
        }
    }

    /// Bounds on the term's value.
    #[inline]
    pub fn bounds(&self, term: Term) -> Interval {
        match term.inline_value() {
            Some(value) => (value, value),
            None => self.nodes[term.0 as usize].bounds,
        }
    }

    /// The lowest variable in the term, or [`Var::NONE`] for a constant.
    #[inline]
    pub fn first(&self, term: Term) -> Var {
        self.node(term).map_or(Var::NONE, |node| node.first)
    }

    /// Whether more than one term has it as a child.
    #[inline]
    pub(super) fn is_shared(&self, term: Term) -> bool {
        self.node(term).is_some_and(|node| node.parents > 1)
    }

    /// Whether its value can only be 0 or 1.
    pub fn is_truth(&self, term: Term) -> bool {
        let (lo, hi) = self.bounds(term);
        0 <= lo && hi <= 1
    }

    #[inline]
    pub fn as_const(&self, term: Term) -> Option<i64> {
        match self.op(term) {
            Op::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_var(&self, term: Term) -> Option<Var> {
        match self.op(term) {
            Op::Var(var, _) => Some(var),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn set(&self, id: SetId) -> Ranges {
        if id.lo == SetId::STORED {
            Ranges::from_sorted(self.sets.get(id.hi as u32))
        } else {
            Ranges::from_sorted(&[(id.lo.into(), id.hi.into())])
        }
    }

    #[inline]
    pub(super) fn set_id(&mut self, set: &Ranges) -> SetId {
        match *set.ranges() {
            [(lo, hi)] if i64::from(i32::MIN) <= lo && hi < i64::from(SetId::STORED) => SetId {
                lo: lo as i32,
                hi: hi as i32,
            },
            _ => SetId {
                lo: SetId::STORED,
                hi: self.sets.intern(set.ranges()) as i32,
            },
        }
    }

    #[inline]
    pub(super) fn cases(&self, id: CasesId) -> &[Branch<Term>] {
        self.cases.get(id.0)
    }

    /// The term for `op`, which is a constant where its bounds meet.
    pub(super) fn make(&mut self, op: Op, bounds: Interval, first: Var) -> Term {
        debug_assert!(bounds.0 <= bounds.1);
        if bounds.0 == bounds.1 && !matches!(op, Op::Const(_)) {
            return self.constant(bounds.0);
        }
        self.work += 2;
        let hash = Index::hash(op);
        if let Some(id) = self.index.find(hash, |id| self.nodes[id as usize].op == op) {
            return Term(id);
        }
        let id = self.nodes.len() as u32;
        debug_assert!(id < Term::INLINE);
        self.nodes.push(Node {
            op,
            bounds,
            first,
            parents: 0,
        });
        self.index.insert(hash, id);
        self.adopt_children(op);
        Term(id)
    }

    fn adopt_children(&mut self, op: Op) {
        match op {
            Op::Const(_) | Op::Var(..) | Op::Graph(_) => {}
            Op::Link(link, _) => add_parent(&mut self.nodes, link.truth),
            Op::Shift(_, child) | Op::In(child, _) | Op::Abs(child) => {
                add_parent(&mut self.nodes, child);
            }
            Op::Sum(_, a, b) | Op::Fold(_, a, b) | Op::Binary(_, a, b) => {
                add_parent(&mut self.nodes, a);
                add_parent(&mut self.nodes, b);
            }
            Op::Switch(selector, cases) => {
                add_parent(&mut self.nodes, selector);
                for case in self.cases.get(cases.0) {
                    add_parent(&mut self.nodes, case.to);
                }
            }
        }
    }

    /// A constant or a factor as an `i64`. One that does not fit sets `overflowed`.
    pub(super) fn fit(&mut self, value: i128) -> i64 {
        if value.abs() < i128::from(INF) {
            return value as i64;
        }
        self.overflowed = true;
        INF / 2
    }

    #[inline]
    pub fn constant(&mut self, value: i64) -> Term {
        let inline = Term(value as u32 | Term::INLINE);
        if inline.inline_value() == Some(value) {
            return inline;
        }
        let value = self.fit(value.into());
        self.make(Op::Const(value), (value, value), Var::NONE)
    }

    /// A variable that takes its values in `domain`, which is not empty.
    pub fn var(&mut self, var: Var, domain: &Ranges) -> Term {
        debug_assert!(!domain.is_empty());
        let (lo, hi) = domain.bounds();
        if lo == hi {
            return self.constant(lo);
        }
        let op = Op::Var(var, self.set_id(domain));
        self.make(op, (lo, hi), var)
    }

    /// The answer to `question`, which is worked out only the first time.
    pub(super) fn remembered(
        &mut self,
        question: Question,
        answer: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        if let Some(&known) = self.answers.get(&question) {
            return known;
        }
        let term = answer(self);
        self.answers.insert(question, term);
        term
    }

    /// The number of stored terms.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The work done since the last call, for a meter.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The bytes that the store's tables are about to claim.
    pub fn growth(&self) -> usize {
        let assigned: usize = self.assigned.iter().map(map_growth).sum();
        let interned = self.index.growth() + self.sets.growth() + self.graphs.growth();
        interned + map_growth(&self.answers) + assigned
    }
}

#[inline]
fn add_parent(nodes: &mut [Node], child: Term) {
    if let Some(node) = nodes.get_mut(child.0 as usize) {
        node.parents = (node.parents + 1).min(2);
    }
}
