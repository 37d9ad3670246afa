//! Builds the diagram of some rules, unless it is too large.

use std::ops::Range;

use super::Room;
use super::rules::{RuleId, Rulebook};
use super::words::Phrase;
use crate::base::budget::{Budget, Stop};
use crate::build::engine::favourite_order;
use crate::build::pool::{Built, Pool};
use crate::build::problem::Problem;
use crate::build::subproblem::{Origin, Subproblem};

/// The work that a trial may take: this much, and more for each node that it may have.
const BASE_WORK: u64 = 5_000_000;
const WORK_PER_NODE: u64 = 500;
/// The shared rules may take one part in so many of a part's nodes. They multiply all the others.
const SHARED_PART: usize = 8;
/// They may always be this wide on average.
const NARROW: usize = 3;

pub(super) struct Trials<'a> {
    origin: &'a Origin,
    /// The whole, with the domains that follow from it.
    problem: Problem,
    order: Vec<usize>,
    pub book: Rulebook,
    pub room: Room,
    pool: &'a Pool<'a>,
    budget: &'a Budget,
}

/// Some rules, and their diagram.
#[derive(Clone)]
pub(super) struct Fit {
    pub rules: Vec<RuleId>,
    pub built: Built,
}

/// The short rules that are cheap enough to stand in every part.
#[derive(Default)]
pub(super) struct Base {
    /// After each family that was added.
    pub steps: Vec<(Range<RuleId>, Fit)>,
    /// The families that are not in it.
    pub others: Vec<Range<RuleId>>,
}

impl Fit {
    pub fn nodes(&self) -> usize {
        self.built.mdd.nodes()
    }

    pub fn width(&self) -> f64 {
        self.built.mdd.widths().into_iter().fold(1, usize::max) as f64
    }
}

impl Base {
    pub fn fit(&self) -> Option<&Fit> {
        self.steps.last().map(|(_, fit)| fit)
    }

    pub fn rules(&self) -> &[RuleId] {
        self.fit().map_or(&[], |fit| &fit.rules)
    }

    pub fn width(&self) -> f64 {
        self.fit().map_or(1.0, Fit::width)
    }
}

impl<'a> Trials<'a> {
    pub fn new(
        subproblem: &'a Subproblem,
        pool: &'a Pool<'a>,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let meter = &mut budget.meter();
        let problem = subproblem.problem.clone().narrowed(meter)?;
        let order = favourite_order(problem.clone(), &pool.options.order, budget)?;
        Ok(Self {
            origin: &subproblem.origin,
            book: Rulebook::of(&problem, &order, meter)?,
            problem,
            order,
            room: Room::new(pool.options.max_nodes),
            pool,
            budget,
        })
    }

    pub fn base(&self) -> Result<Base, Stop> {
        let mut base = Base::default();
        for (family, rules) in &self.book.families {
            let fit = match family.is_long {
                true => None,
                false => self.within(self.room_for_base(), base.rules(), rules.clone())?,
            };
            match fit {
                Some(fit) => base.steps.push((rules.clone(), fit)),
                None => base.others.push(rules.clone()),
            }
        }
        Ok(base)
    }

    fn room_for_base(&self) -> usize {
        let narrow = NARROW * self.order.len();
        (self.room.part / SHARED_PART).max(narrow.min(self.room.part))
    }

    /// The diagram of the rules `known` and `added` together, if it fits.
    pub fn fit(&self, known: &[RuleId], added: Range<RuleId>) -> Result<Option<Fit>, Stop> {
        let nodes = match known.len() + added.len() {
            1 => self.room.lone_rule,
            _ => self.room.part,
        };
        self.within(nodes, known, added)
    }

    fn within(
        &self,
        nodes: usize,
        known: &[RuleId],
        added: Range<RuleId>,
    ) -> Result<Option<Fit>, Stop> {
        let rules = Vec::from_iter(known.iter().copied().chain(added));
        let constraints = rules.iter().flat_map(|&rule| &self.book.rules[rule]);
        let problem = self.problem.with_only(constraints.copied().collect());
        let work = BASE_WORK.saturating_add(WORK_PER_NODE.saturating_mul(nodes as u64));
        let budget = self.budget.with_own_widths().with_max_nodes(Some(nodes));
        let name = &self.origin.name;
        match self
            .pool
            .build_part(name, &problem, &self.order, work, &budget)
        {
            Ok(built) => Ok(Some(Fit { rules, built })),
            // A variable may have no bounds without the other rules.
            Err(Stop::Size(_) | Stop::WorkSpent | Stop::Unsupported(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    pub fn phrase(&self, rules: impl IntoIterator<Item = RuleId>) -> Phrase {
        Phrase::of(&self.book, rules.into_iter().collect(), &self.origin.file)
    }
}
