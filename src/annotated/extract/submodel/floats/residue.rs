//! Finds the values of the open variables from the constraints that an evaluation leaves.
//!
//! Nothing is searched for. A variable gets a value when one constraint forces it, and if some get
//! none, the discrete arguments do not determine them. Booleans and integers are held as floats.

mod rule;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::Stop;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort};
use rule::Progress;

pub(super) struct Residue<'a> {
    pub flat: &'a Flat,
    /// The positions of each variable's constraints, without the markers.
    constraints_of: FxHashMap<FlatVar, Vec<usize>>,
}

/// The values that are known so far.
struct Values<'a> {
    flat: &'a Flat,
    known: FxHashMap<FlatVar, f64>,
}

/// Why there is no row.
enum Failure {
    /// The body is false.
    Conflict,
    Undetermined,
}

impl<'a> Residue<'a> {
    pub fn new(flat: &'a Flat) -> Self {
        let mut constraints_of = FxHashMap::<FlatVar, Vec<usize>>::default();
        for (position, constraint) in flat.constraints.iter().enumerate() {
            if !constraint.name.ends_with("_row") {
                for var in constraint.vars() {
                    constraints_of.entry(var).or_default().push(position);
                }
            }
        }
        Self {
            flat,
            constraints_of,
        }
    }

    /// The values of `wanted` when `holds` is true, or `None` if it cannot be.
    pub fn solve(&self, holds: &Expr, wanted: Vec<Expr>) -> Result<Option<Vec<f64>>, Stop> {
        match self.determine(holds, &wanted) {
            Ok(values) => Ok(Some(values)),
            Err(Failure::Conflict) => Ok(None),
            Err(Failure::Undetermined) => Err(Stop::unsupported(
                "it has a float or a wide variable that its other arguments do not determine, so \
                 the values cannot be listed; scale the floats to integers",
            )),
        }
    }

    fn determine(&self, holds: &Expr, wanted: &[Expr]) -> Result<Vec<f64>, Failure> {
        let mut values = Values {
            flat: self.flat,
            known: FxHashMap::default(),
        };
        values.set(holds, 1.0)?;
        let mut waiting = self.connected(wanted.iter().chain([holds]));
        while !waiting.is_empty() {
            let before = (waiting.len(), values.known.len());
            let mut unsettled = Vec::new();
            for constraint in waiting {
                if rule::apply(constraint, &mut values)? == Progress::Open {
                    unsettled.push(constraint);
                }
            }
            waiting = unsettled;
            if (waiting.len(), values.known.len()) == before {
                return Err(Failure::Undetermined);
            }
        }
        let found = wanted.iter().map(|expr| values.get(expr));
        found.collect::<Option<_>>().ok_or(Failure::Undetermined)
    }

    /// The constraints that variables connect with `roots`.
    fn connected<'e>(&self, roots: impl Iterator<Item = &'e Expr>) -> Vec<&'a Constraint> {
        let mut waiting: Vec<FlatVar> = roots.filter_map(Expr::as_var).collect();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(var) = waiting.pop() {
            for &position in self.constraints_of.get(&var).into_iter().flatten() {
                if seen.insert(position) {
                    let constraint = &self.flat.constraints[position];
                    waiting.extend(constraint.vars());
                    found.push(constraint);
                }
            }
        }
        found
    }
}

impl Values<'_> {
    fn get(&self, expr: &Expr) -> Option<f64> {
        /// Larger integers are not exact as floats.
        const EXACT: u64 = 1 << 53;
        match expr {
            Expr::Int(value) if value.unsigned_abs() <= EXACT => Some(*value as f64),
            Expr::Float(value) => Some(value.value()),
            Expr::Var(var) => self.known.get(var).copied(),
            _ => None,
        }
    }

    fn set(&mut self, expr: &Expr, value: f64) -> Result<(), Failure> {
        let is_allowed = match (self.get(expr), expr) {
            _ if !value.is_finite() => return Err(Failure::Undetermined),
            (Some(known), _) => known == value,
            (None, Expr::Var(var)) => {
                // Adding zero turns -0.0 into 0.0.
                self.known.insert(*var, value + 0.0);
                self.allows(*var, value)?
            }
            (None, _) => return Err(Failure::Undetermined),
        };
        is_allowed.then_some(()).ok_or(Failure::Conflict)
    }

    fn allows(&self, var: FlatVar, value: f64) -> Result<bool, Failure> {
        let declared = &self.flat.vars[var];
        if declared.sort != Sort::Float {
            return Ok(value.fract() == 0.0 && declared.domain.contains(value as i64));
        }
        match self.flat.float_domains.get(&var) {
            None => Ok(true),
            Some(Expr::Floats(lo, hi)) => Ok((lo.value()..=hi.value()).contains(&value)),
            Some(_) => Err(Failure::Undetermined),
        }
    }
}
