//! One run of MiniZinc on a batch of submodels, and their separation afterwards.

use std::cell::LazyCell;

use super::markers::{Marked, Marks};
use super::membership::{Spelling, with_calls};
use super::text::{Context, Reads, Script};
use super::{Flattened, Flattener};
use crate::annotated::extract::Halt;
use crate::annotated::extract::call_group::CallGroup;
use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::build::lower;
use crate::minizinc::flatzinc::slice::slice;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat};
use crate::minizinc::source::render::Places;

/// How a run ended.
pub(super) enum Attempt {
    /// With one result for each group.
    Separated(Vec<Flattened>),
    /// Some submodel has no solution, and the FlatZinc does not show which.
    Inconsistent,
    /// Two submodels share a variable, so their constraints cannot be told apart.
    Entangled,
    /// Some submodel constrains a stand-in.
    StandInTouched,
    Stopped(Stop),
}

impl Flattener<'_> {
    pub(super) fn attempt(&self, groups: &[&CallGroup], context: Context) -> Result<Attempt> {
        let separated = match self.flatten(groups, context) {
            Ok(flat) => self.separate(&flat, groups),
            Err(Halt::Keep(stop)) => Err(stop),
            Err(Halt::Fail(error)) => return Err(error),
        };
        Ok(separated.unwrap_or_else(Attempt::Stopped))
    }

    fn flatten(&self, groups: &[&CallGroup], context: Context) -> Result<Flat, Halt> {
        self.budget.check(0)?;
        let script = Script {
            source: self.extractor.source,
            predicate: self.predicate,
            reads: Reads::of(self.predicate),
            context,
        };
        let mut model = script.model(groups, self.stand_ins)?;
        if self.spelling == Spelling::Calls {
            model = with_calls(self.extractor.source, model);
        }
        let source = self.extractor.source;
        let copy_line = LazyCell::new(|| script.line_of_copy());
        let place_of = |places: &Places, line: usize| match line.checked_sub(*copy_line) {
            Some(within) => self.predicate.place_in_copy(source, within),
            None => places.exactly(line),
        };
        self.extractor.flatten_placed(&model, place_of, self.budget)
    }

    fn separate(&self, flat: &Flat, groups: &[&CallGroup]) -> Result<Attempt, Stop> {
        if flat.is_failed() {
            return Ok(Attempt::Inconsistent);
        }
        let submodels = groups.len() + usize::from(self.stand_ins.is_some());
        let marked = Marked::read(flat, submodels, &self.extractor.source.prefix)?;
        let values: Vec<&[Expr]> = marked.submodels.iter().map(Marks::values).collect();
        let Some(mut slices) = slice(flat, &marked.constraints, &values) else {
            return Ok(match self.stand_ins {
                Some(_) => Attempt::StandInTouched,
                None => Attempt::Entangled,
            });
        };
        if let Some(stand_ins) = self.stand_ins {
            let constraints = slices
                .owned
                .pop()
                .expect("the stand-ins have the last slice");
            if !self.is_untouched(
                flat,
                stand_ins,
                &constraints,
                &marked.submodels[groups.len()],
            ) {
                return Ok(Attempt::StandInTouched);
            }
        }
        // Loose constraints may belong to any submodel, which is harmless only if they can hold.
        if let [only] = &mut slices.owned[..] {
            only.append(&mut slices.loose);
        } else if !self.can_hold(flat, &slices.loose)? {
            return Ok(Attempt::Inconsistent);
        }
        let mut results = Vec::new();
        for (number, constraints) in slices.owned.iter().enumerate() {
            let submodel = self.lower(flat, groups[number], constraints, &marked.submodels[number]);
            results.push(submodel.into());
        }
        Ok(Attempt::Separated(results))
    }

    /// Whether the stand-ins are as free as they were declared.
    fn is_untouched(
        &self,
        flat: &Flat,
        stand_ins: &CallGroup,
        constraints: &[&Constraint],
        marks: &Marks,
    ) -> bool {
        let Ok(submodel) = self.lower(flat, stand_ins, constraints, marks) else {
            return false;
        };
        let problem = &submodel.subproblem.problem;
        problem.columns.is_empty() && problem.constraints.is_empty()
    }

    fn can_hold(&self, flat: &Flat, constraints: &[&Constraint]) -> Result<bool, Stop> {
        if constraints.is_empty() {
            return Ok(true);
        }
        let problem = lower::lower(flat, constraints, &[], &mut self.budget.meter())?;
        (self.is_satisfiable)(problem, self.budget)
    }
}
