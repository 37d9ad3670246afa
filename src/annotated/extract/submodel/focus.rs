//! Spares each group the copies of the top-level variables that it does not read.
//!
//! A predicate such as `row(i)` reads a few elements of a large array, and has hundreds of groups.
//! One flattening of all of them, reified and over the model's own variables, shows which elements
//! each one reaches. That is only a guess. The other elements become stand-ins that a batch shares,
//! and a batch in which one is touched is done again with all its copies.

mod cones;
mod thin;

use tracing::info;

use super::markers::Marked;
use super::text::{Context, Reads, Script};
use super::{Flattened, Flattener, Submodel};
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::columns::columns;
use crate::annotated::extract::shape::Sort;
use crate::base::error::{Result, counted};
use crate::minizinc::flatzinc::Flat;
use crate::minizinc::run::{self, Library};
use cones::Cones;
use thin::Thinner;

/// With no more copies than this in all, the extra flattening costs more than it saves.
const FEW_COPIES: usize = 4000;

/// A guess at what each group reads.
struct Focus {
    /// A group of all the top-level variables.
    stand_ins: CallGroup,
    /// Each group with only those that it seems to read.
    groups: Vec<CallGroup>,
}

impl Flattener<'_> {
    /// One outcome for each group, in their order.
    pub(super) fn focused(&self, groups: &[CallGroup]) -> Result<Vec<Outcome<Submodel>>> {
        let Some(focus) = self.guess(groups) else {
            return self.whole(groups.iter().collect());
        };
        let with_stand_ins = Flattener {
            stand_ins: Some(&focus.stand_ins),
            ..*self
        };
        let results = with_stand_ins.in_each_context(&Vec::from_iter(&focus.groups))?;
        let thin = focus.groups.into_iter().zip(results);
        let settled: Vec<_> = thin.map(|(group, result)| settle(group, result)).collect();
        let mut missed = Vec::new();
        for (group, outcome) in groups.iter().zip(&settled) {
            if outcome.is_none() {
                missed.push(group);
            }
        }
        if !missed.is_empty() {
            info!(
                "`{}`: {} read more than was guessed; flattening again with all top-level \
                 variables",
                self.predicate.name(),
                counted(missed.len(), "submodel")
            );
        }
        let mut redone = self.whole(missed)?.into_iter();
        let outcomes = settled.into_iter();
        Ok(outcomes
            .filter_map(|outcome| outcome.or_else(|| redone.next()))
            .collect())
    }

    /// Flattens groups with a copy of every top-level variable that the body names.
    fn whole(&self, groups: Vec<&CallGroup>) -> Result<Vec<Outcome<Submodel>>> {
        if groups.is_empty() {
            return Ok(Vec::new());
        }
        let results = self.in_each_context(&groups)?;
        let outcomes = groups.into_iter().zip(results).map(|(group, result)| {
            settle(group.clone(), result).expect("there is no stand-in to touch")
        });
        Ok(outcomes.collect())
    }

    /// There is no guess if it would not pay, or if the flattening for it fails.
    fn guess(&self, groups: &[CallGroup]) -> Option<Focus> {
        let first = Thinner::new(groups.first()?, self.predicate);
        let copies = first.reads() * groups.len();
        let reads_differ = self.predicate.operands_of_call() > self.predicate.arguments;
        if self.predicate.reads_indirectly
            || reads_differ
            || groups.len() < 2
            || copies <= FEW_COPIES
        {
            return None;
        }
        info!(
            "`{}`: its submodels would copy {copies} top-level variables; finding those they read",
            self.predicate.name()
        );
        let stand_ins = first.without_arguments();
        let flat = self.flatten_over_model_variables(groups, &stand_ins)?;
        let marked = Marked::read(&flat, groups.len() + 1, &self.extractor.source.prefix).ok()?;
        let mut cones = Cones::new(&marked.constraints);
        let read_columns = columns(&self.variables(&stand_ins).ok()?);
        for (column, value) in read_columns
            .iter()
            .zip(marked.submodels[groups.len()].columns())
        {
            cones.add_read(value, column.variable);
        }
        let mut focused = Vec::new();
        for (group, marks) in groups.iter().zip(&marked.submodels) {
            let reached = cones.reads(marks.values());
            // A set or an optional variable is not its column, so no cone shows that it is read.
            focused.push(
                Thinner::new(group, self.predicate).with_reads(|read, sort| {
                    reached.contains(&read) || !matches!(sort, Sort::Int | Sort::Bool)
                }),
            );
        }
        Some(Focus {
            stand_ins,
            groups: focused,
        })
    }

    fn flatten_over_model_variables(
        &self,
        groups: &[CallGroup],
        reads: &CallGroup,
    ) -> Option<Flat> {
        let reified: Vec<CallGroup> = groups
            .iter()
            .map(|group| CallGroup {
                has_root_call: false,
                ..Thinner::new(group, self.predicate).with_reads(|_, _| false)
            })
            .collect();
        let script = Script {
            source: self.extractor.source,
            predicate: self.predicate,
            reads: Reads::Shared,
            context: Context::AsCalled,
        };
        let model = script.model(&Vec::from_iter(&reified), Some(reads)).ok()?;
        // A body that cannot be reified is no fault of the model's, so no verdict is asked for.
        let flatzinc = self
            .extractor
            .minizinc
            .compile(&model, Library::Submodel, self.budget);
        run::read(&flatzinc.ok()?, self.budget).ok()
    }
}

/// The outcome of a group, unless it has to be flattened again.
fn settle(group: CallGroup, flattened: Flattened) -> Option<Outcome<Submodel>> {
    let result = match flattened {
        Flattened::Done(submodel) => Ok(*submodel),
        Flattened::Stopped(stop) => Err(stop),
        Flattened::StandInTouched => return None,
    };
    Some(Outcome { group, result })
}
