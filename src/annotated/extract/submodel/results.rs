//! Gives each group of a function the shape and the domains of its result.
//!
//! The probe cannot tell those, as the model's constraints narrow the results that it sees. So the
//! function is called on fresh variables with the group's domains, in a run of its own.

use tracing::info;

use super::Flattener;
use super::text::{Context, Reads, Script};
use crate::annotated::extract::Halt;
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::shape::{Described, Shape};
use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::minizinc::flatzinc::{Expr, Flat};

impl Flattener<'_> {
    /// One outcome for each group, whose result is that group with the function's result in it.
    pub(super) fn with_results(&self, groups: &[CallGroup]) -> Result<Vec<Outcome<CallGroup>>> {
        let results = match self.predicate.result {
            Some(_) if !groups.is_empty() => {
                info!("`{}`: finding its results' domains", self.predicate.name());
                self.complete(&Vec::from_iter(groups))?
            }
            _ => groups.iter().cloned().map(Ok).collect(),
        };
        let pairs = groups.iter().cloned().zip(results);
        Ok(Vec::from_iter(
            pairs.map(|(group, result)| Outcome { group, result }),
        ))
    }

    /// Halves a run that fails, until the group that is at fault is alone.
    fn complete(&self, groups: &[&CallGroup]) -> Result<Vec<Result<CallGroup, Stop>>> {
        let is_alone = groups.len() == 1;
        // Calls that share the model's own variables would narrow them for each other.
        if is_alone || !self.predicate.reads_indirectly {
            match self.describe(groups) {
                Ok(completed) => return Ok(completed.into_iter().map(Ok).collect()),
                Err(Halt::Fail(error)) => return Err(error),
                Err(Halt::Keep(stop)) if is_alone || stop.is_limit() => {
                    return Ok(vec![Err(stop); groups.len()]);
                }
                Err(Halt::Keep(_)) => {}
            }
        }
        let (left, right) = groups.split_at(groups.len() / 2);
        let mut completed = self.complete(left)?;
        completed.extend(self.complete(right)?);
        Ok(completed)
    }

    fn describe(&self, groups: &[&CallGroup]) -> Result<Vec<CallGroup>, Halt> {
        let script = Script {
            source: self.extractor.source,
            predicate: self.predicate,
            reads: Reads::of(self.predicate),
            context: Context::Root,
        };
        let model = script.model_of_results(groups)?;
        let flat = self.extractor.flatten(&model, self.budget)?;
        let mut completed = Vec::new();
        for (group, json) in groups.iter().zip(self.descriptions(&flat, groups.len())) {
            let json = json.ok_or_else(nowhere_defined)?;
            completed.push(self.with_result(group, json)?);
        }
        Ok(completed)
    }

    fn descriptions<'f>(&self, flat: &'f Flat, count: usize) -> Vec<Option<&'f str>> {
        let mut descriptions = vec![None; count];
        for constraint in &flat.constraints {
            if constraint.name.strip_prefix(&self.extractor.source.prefix) == Some("result")
                && let [Expr::Int(number), Expr::Text(json)] = &constraint.args[..]
            {
                descriptions[*number as usize] = Some(&**json);
            }
        }
        descriptions
    }

    fn with_result(&self, group: &CallGroup, json: &str) -> Result<CallGroup, Stop> {
        let result = self.predicate.result.expect("it is a function");
        let mut values = Described::read(json, Vec::new())?;
        let first: usize = group.shapes[..result].iter().map(Shape::variables).sum();
        let added = values.domains.len();
        let mut group = group.clone();
        group.shapes[result] = values.shapes.swap_remove(0);
        group.domains.splice(first..first, values.domains);
        let repeated = group.repeated.iter();
        group.repeated = repeated
            .map(|&index| if index < first { index } else { index + added })
            .collect();
        Ok(group)
    }
}

pub(crate) fn nowhere_defined() -> Stop {
    Stop::unsupported("it is undefined for all the values that it is called with")
}
