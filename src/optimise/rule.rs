//! The constraints that have to go somewhere: into a block, or among the links.

use index_vec::IndexVec;

use super::form::{Form, Switch, Test};
use super::model::ItemId;
use super::network::{Nature, Network};
use super::sum::{Interval, Sum, small};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::FlatVar;

index_vec::define_index_type! {
    pub(super) struct RuleId = u32;
}

pub(super) type Rules = IndexVec<RuleId, Rule>;

/// A constraint on several atoms, the definition of a result, or the domain of a sum.
pub(super) struct Rule {
    pub item: ItemId,
    /// In ascending order.
    pub atoms: Vec<FlatVar>,
    /// Linear constraints that follow from it. They stand for it where it is in no block.
    pub rows: Vec<Row>,
    /// Whether those say all that it does, as far as a best solution goes.
    pub is_linear: bool,
}

/// A sum that has to lie in an interval.
#[derive(Clone)]
pub(super) struct Row {
    pub sum: Sum,
    pub within: Interval,
}

pub(super) fn rules(network: &Network, meter: &mut Meter) -> Result<Rules, Stop> {
    let mut rules = Rules::new();
    for (id, item) in network.model.items.iter_enumerated() {
        let mut linear = Linear {
            network,
            rows: Vec::new(),
            is_whole: true,
        };
        match network.defined[id].map(|var| (var, &network.natures[var])) {
            _ if network.is_unary[id] => continue,
            Some((var, Nature::Linear(sum))) if is_bounded(network, var) => {
                linear.require(sum, network.model.domain(var));
            }
            Some((_, Nature::Linear(_))) => continue,
            _ => linear.constraint(id),
        }
        let always_holds = linear.is_whole && linear.rows.is_empty();
        if !always_holds || network.defined[id].is_some() {
            rules.push(Rule {
                item: id,
                atoms: network.atoms_under(&item.vars, meter)?,
                rows: linear.rows,
                is_linear: linear.is_whole,
            });
        }
    }
    Ok(rules)
}

/// The objective's own domain is no rule: it is where the bound and the search start from.
fn is_bounded(network: &Network, var: FlatVar) -> bool {
    network.is_confined[var] && network.model.goal.is_none_or(|goal| goal.var != var)
}

/// Collects the rows of one rule.
struct Linear<'a> {
    network: &'a Network,
    rows: Vec<Row>,
    is_whole: bool,
}

impl Linear<'_> {
    fn constraint(&mut self, id: ItemId) {
        match self.network.form(id) {
            Form::Test(test) => self.test(test),
            Form::Extreme {
                is_max,
                result,
                operands,
            } => self.extreme(id, *is_max, result, operands),
            Form::Other(_) | Form::Unknown => self.is_whole = false,
        }
    }

    fn test(&mut self, test: &Test) {
        let (Switch::Reified(switch) | Switch::Implied(switch)) = test.switch else {
            return self.require(&test.sum, &test.allowed);
        };
        let [holding, failing] = self.network.outcomes(&test.sum, &test.allowed);
        let is_on = Sum::var(switch);
        let is_off = Sum::constant(1).plus(&is_on, -1).expect("it is small");
        self.require_unless(&is_off, &test.sum, &holding);
        if test.switch == Switch::Reified(switch) {
            self.require_unless(&is_on, &test.sum, &failing);
        }
    }

    /// A maximum is at least each operand. That says it all if nothing gains by a larger one.
    fn extreme(&mut self, id: ItemId, is_max: bool, result: &Sum, operands: &[Sum]) {
        let harm = self.network.defined[id].map(|var| self.network.harms[var]);
        let (side, is_pushed) = match is_max {
            true => (Ranges::range(0, INF), harm.is_some_and(|it| !it.by_falling)),
            false => (Ranges::range(-INF, 0), harm.is_some_and(|it| !it.by_rising)),
        };
        self.is_whole = is_pushed;
        for operand in operands {
            self.require_if_small(result.plus(operand, -1), &side);
        }
    }

    fn require(&mut self, sum: &Sum, allowed: &Ranges) {
        let [holding, failing] = self.network.outcomes(sum, allowed);
        if failing.is_empty() {
            return;
        }
        let possible = sum.bounds(&self.network.model.vars);
        let Interval { lo, hi } = Interval::of(&holding);
        let within = Interval {
            lo: if lo == possible.lo { -INF } else { lo },
            hi: if hi == possible.hi { INF } else { hi },
        };
        let is_plain = |end: i64| end.abs() == INF || small(end.into()).is_some();
        let is_usable = !holding.is_empty() && is_plain(within.lo) && is_plain(within.hi);
        self.is_whole &= is_usable && holding.ranges().len() == 1;
        if is_usable && within.values() != Ranges::all() {
            let sum = sum.clone();
            self.rows.push(Row { sum, within });
        }
    }

    fn require_if_small(&mut self, sum: Option<Sum>, allowed: &Ranges) {
        match sum {
            Some(sum) => self.require(&sum, allowed),
            None => self.is_whole = false,
        }
    }

    /// Requires `sum` to be among `values`, unless `excuse` is 1.
    fn require_unless(&mut self, excuse: &Sum, sum: &Sum, values: &Ranges) {
        if values.is_empty() {
            return self.require(excuse, &Ranges::single(1));
        }
        self.is_whole &= values.ranges().len() == 1;
        let wanted = Interval::of(values);
        let possible = sum.bounds(&self.network.model.vars);
        if wanted.lo > possible.lo {
            self.at_least_unless(excuse, Some(sum.clone()), wanted.lo);
        }
        if wanted.hi < possible.hi {
            self.at_least_unless(excuse, Sum::default().plus(sum, -1), -wanted.hi);
        }
    }

    fn at_least_unless(&mut self, excuse: &Sum, sum: Option<Sum>, least: i64) {
        let vars = &self.network.model.vars;
        let Some(sum) = sum.filter(|sum| sum.bounds(vars).lo > -INF) else {
            self.is_whole = false;
            return;
        };
        let possible = sum.bounds(vars);
        // A conjunction is tighter with a row for each of its parts.
        if least == possible.hi && sum.terms.len() > 1 {
            for &term in &sum.terms {
                let part = Sum::new(vec![term], 0).expect("it is small");
                let most = part.bounds(vars).hi;
                self.at_least_unless(excuse, Some(part), most);
            }
            return;
        }
        let excused = sum.plus(excuse, least - possible.lo);
        self.require_if_small(excused, &Ranges::range(least, INF));
    }
}
