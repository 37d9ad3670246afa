//! Spells `all_different` out as a sum for each value, so that it can be links.

use rustc_hash::FxHashMap;

use super::Model;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::meaning::{Kind, Meaning};
use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar};

/// The most tests of a value that one global may become.
const MAX_TESTS: u64 = 50_000;

#[derive(Default)]
pub(super) struct Distinct {
    /// The Boolean that says whether a variable has a value.
    tests: FxHashMap<(FlatVar, i64), FlatVar>,
}

impl Distinct {
    /// Posts sums in the place of `constraint`, if it is an `all_different`. Says whether it was.
    pub fn spell_out(
        &mut self,
        model: &mut Model,
        constraint: &Constraint,
        source: Option<usize>,
    ) -> bool {
        let Some(meaning) = Meaning::of(constraint).filter(|it| it.kind == Kind::AllDifferent)
        else {
            return false;
        };
        let items = meaning.args[0].items();
        let Some(values) = values_of(model, items) else {
            return false;
        };
        for value in values.values() {
            let tests = Vec::from_iter(items.iter().map(|it| (self.test(model, it, value), 1)));
            model.post_sum("int_lin_le", tests, 1, source);
        }
        true
    }

    fn test(&mut self, model: &mut Model, item: &Expr, value: i64) -> Expr {
        let Some(var) = item
            .as_var()
            .filter(|&var| model.domain(var).contains(value))
        else {
            return Expr::Int((*item == Expr::Int(value)).into());
        };
        let test = self.tests.entry((var, value)).or_insert_with(|| {
            let test = model.new_boolean();
            let args = vec![item.clone(), Expr::Int(value), Expr::Var(test)];
            let id = model.post("int_eq_reif", args, None);
            model.items[id].hint = Some(test);
            test
        });
        Expr::Var(*test)
    }
}

/// All values that some integers may have, unless they are too many.
fn values_of(model: &Model, items: &[Expr]) -> Option<Ranges> {
    let mut values = Ranges::default();
    for item in items {
        values = match item {
            Expr::Int(value) => values.union(&[(*value, *value)]),
            Expr::Var(var) if model.is_discrete(*var) => values.union(model.domain(*var).ranges()),
            _ => return None,
        };
    }
    (values.size().saturating_mul(items.len() as u64) <= MAX_TESTS).then_some(values)
}
