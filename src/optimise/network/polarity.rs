//! Finds which way each variable can move without harm, and so makes half reifications whole.
//!
//! MiniZinc writes `b -> c` in place of `b <-> c` where `b` can only help by being true. Any solution
//! then stays one, and gets no worse, when `b` is set to the truth of `c`. So the optimum is kept if
//! `b` is taken as a function. That `b` only helps is proved here, and not taken on trust.

use super::{Nature, Network};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::FlatVar;
use crate::optimise::form::{Form, Switch, Test};
use crate::optimise::model::ItemId;
use crate::optimise::sum::Sum;

/// Whether a change of a value may break a constraint, or make the objective worse.
#[derive(Clone, Copy, Default)]
pub(in crate::optimise) struct Harm {
    pub by_rising: bool,
    pub by_falling: bool,
}

impl Harm {
    const BY_FALLING: Self = Self {
        by_rising: false,
        by_falling: true,
    };
    const EITHER_WAY: Self = Self {
        by_rising: true,
        by_falling: true,
    };

    fn or(self, other: Self) -> Self {
        Self {
            by_rising: self.by_rising || other.by_rising,
            by_falling: self.by_falling || other.by_falling,
        }
    }

    /// The harm of a variable that counts with `factor` in something that has this harm.
    fn through(self, factor: i64) -> Self {
        match factor > 0 {
            true => self,
            false => Self {
                by_rising: self.by_falling,
                by_falling: self.by_rising,
            },
        }
    }
}

impl Network {
    pub(super) fn settle_half_reifications(&mut self) {
        if let Some(goal) = self.model.goal {
            self.harm(goal.var, Harm::BY_FALLING.through(-goal.sign));
        }
        for id in self.defined.indices() {
            if self.defined[id].is_none() {
                self.harm_by_constraint(id);
            }
        }
        // All uses of a variable are seen before its own definition is.
        for var in self.order.clone().into_iter().rev() {
            if let Some(id) = self.definitions[var] {
                self.harm_by_definition(var, id);
            }
        }
    }

    fn harm_by_constraint(&mut self, id: ItemId) {
        match self.form(id).clone() {
            Form::Test(test) if test.switch == Switch::Holds => {
                self.harm_test(&test.sum, &test.allowed, Harm::BY_FALLING);
            }
            _ => self.harm_all(self.model.items[id].vars.clone()),
        }
    }

    fn harm_by_definition(&mut self, var: FlatVar, id: ItemId) {
        let own = self.harms[var];
        if let Nature::Linear(sum) = self.natures[var].clone() {
            self.harm_sum(&sum, own);
            if self.is_confined[var] {
                let domain = self.model.domain(var).clone();
                self.harm_test(&sum, &domain, Harm::BY_FALLING);
            }
            return;
        }
        let Form::Test(test) = self.form(id).clone() else {
            return self.harm_all(Vec::from_iter(self.inputs(var)));
        };
        // A switch is a Boolean, unless the FlatZinc is odd.
        let own = match *self.model.domain(var) == Ranges::range(0, 1) {
            true => own,
            false => Harm::EITHER_WAY,
        };
        if test.switch == Switch::Reified(var) {
            return self.harm_test(&test.sum, &test.allowed, own);
        }
        self.harm_test(&test.sum, &test.allowed, Harm::BY_FALLING);
        match own.by_rising {
            true => self.undefine(var),
            false => self.make_whole(id, var, test),
        }
    }

    fn make_whole(&mut self, id: ItemId, var: FlatVar, test: Test) {
        let item = &mut self.model.items[id];
        let stem = item.name.trim_end_matches("_imp");
        // `array_bool_or(xs, b)` and its like are reified without saying so.
        let is_gate = ["and", "or", "xor"].map(|gate| stem.ends_with(&format!("bool_{gate}")));
        item.name = match is_gate.contains(&true) {
            true => stem.into(),
            false => format!("{stem}_reif").into(),
        };
        item.form = Form::Test(Test {
            switch: Switch::Reified(var),
            ..test
        });
    }

    /// Passes the harm of a test's truth on to the variables of its sum.
    fn harm_test(&mut self, sum: &Sum, allowed: &Ranges, truth: Harm) {
        let [holding, failing] = self.outcomes(sum, allowed);
        if holding.is_empty() || failing.is_empty() {
            return;
        }
        let (holding, failing) = (holding.bounds(), failing.bounds());
        if holding.0 > failing.1 {
            self.harm_sum(sum, truth);
        } else if holding.1 < failing.0 {
            self.harm_sum(sum, truth.through(-1));
        } else {
            self.harm_sum(sum, Harm::EITHER_WAY);
        }
    }

    fn harm_sum(&mut self, sum: &Sum, harm: Harm) {
        for &(var, factor) in &sum.terms {
            self.harm(var, harm.through(factor));
        }
    }

    fn harm_all(&mut self, vars: Vec<FlatVar>) {
        for var in vars {
            self.harm(var, Harm::EITHER_WAY);
        }
    }

    fn harm(&mut self, var: FlatVar, harm: Harm) {
        self.harms[var] = self.harms[var].or(harm);
    }
}
