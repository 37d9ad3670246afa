//! Has a solver say for which rows a body holds.
//!
//! MiniZinc flattens the body once, over variables. One more variable numbers the rows, and fixes
//! the columns to the one that it stands for. The solver starts at the first row and maximises that
//! number, so it prints each row for which the locals have values, and each just once.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::claim::Row;
use super::script::{CaseId, Method, SlotId};
use super::slices::{Items, Slice, with_short_names};
use super::verdict::Doubt;
use super::{Answers, Checker, Claim, Exam};
use crate::base::threads::{cores, parallel};
use crate::minizinc::run::search::Goal;

/// About the most bytes of cases in one run of MiniZinc.
const BATCH_BYTES: usize = 1 << 20;
/// The dead ends after which the search for one sample is given up.
const MOST_FAILURES: u64 = 200_000;
const SAMPLING: Goal = Goal::EachBetter(Some(MOST_FAILURES));
/// A search takes more than twice as long for twice the rows, so more than these are shared out.
const FEWEST_ROWS: usize = 100;

/// Slices that were made before there was a diagram.
#[derive(Default)]
pub(crate) struct HeadStart(FxHashMap<CaseId, Slice>);

impl Checker<'_> {
    /// Does what needs no diagram, so that it can go on beside the building. What fails here is
    /// done again later.
    pub fn head_start(&self) -> HeadStart {
        let cases: Vec<CaseId> = self.script.cases.indices().collect();
        if self.script.method != Method::Search || self.batches(&cases).len() != 1 {
            return HeadStart::default();
        }
        let slices = self.flatten(self.script.for_sample(), &cases);
        HeadStart(cases.into_iter().zip(slices.unwrap_or_default()).collect())
    }

    /// The answers for each exam, in their order.
    pub(super) fn search(&self, exams: &[&Exam<'_>], mut head_start: HeadStart) -> Vec<Answers> {
        if exams.is_empty() {
            return Vec::new();
        }
        // Constraints that touch no column are in all slices of their run. Those of a body that
        // cannot hold would make the others seem false too.
        if head_start.0.len()
            > exams
                .iter()
                .filter(|it| !it.claim.is_empty())
                .count()
                .max(1)
        {
            head_start.0.clear();
        }
        let ready = head_start.0.into_iter();
        let mut slices: FxHashMap<_, _> = ready.map(|(case, slice)| (case, Ok(slice))).collect();
        let mut batches = Vec::new();
        let mut together = Vec::new();
        for claim in exams.iter().map(|exam| exam.claim) {
            match slices.get(&claim.case) {
                Some(_) => {}
                // A body that cannot hold would fail the others' run.
                None if claim.is_empty() => batches.push(vec![claim.case]),
                None => together.push(claim.case),
            }
        }
        batches.extend(self.batches(&together));
        for flattened in parallel(batches, |batch| self.bisecting(&batch)) {
            slices.extend(flattened);
        }
        parallel(exams, |exam| {
            let slice = slices[&exam.claim.case].as_ref().map_err(Doubt::clone)?;
            self.holding_in_parts(slice, exam)
        })
    }

    fn holding_in_parts(&self, slice: &Slice, exam: &Exam<'_>) -> Answers {
        let rows = &exam.trials.rows;
        let parts = rows.chunks(rows.len().div_ceil(cores()).max(FEWEST_ROWS));
        let answers = parallel(parts, |rows| {
            self.holding(slice, exam.claim, rows, SAMPLING)
        });
        Ok(answers.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }

    fn batches(&self, cases: &[CaseId]) -> Vec<Vec<CaseId>> {
        let mut batches = Vec::<Vec<CaseId>>::new();
        let mut bytes = 0;
        for &id in cases {
            let case = &self.script.cases[id];
            match batches.last_mut() {
                Some(batch) if bytes < BATCH_BYTES && !self.script.shares_variables => {
                    batch.push(id);
                }
                _ => {
                    batches.push(vec![id]);
                    bytes = 0;
                }
            }
            bytes += case.on_variables.len() + case.call.len();
        }
        batches
    }

    /// Halves a batch that fails, until the case that is at fault is alone.
    fn bisecting(&self, cases: &[CaseId]) -> FxHashMap<CaseId, Result<Slice, Doubt>> {
        let ids = cases.iter().copied();
        match self.flatten(self.script.for_sample(), cases) {
            Ok(slices) => ids.zip(slices.into_iter().map(Ok)).collect(),
            Err(Doubt::Rejected(_)) if cases.len() > 1 => {
                let halves = cases.chunks(cases.len().div_ceil(2));
                halves.flat_map(|half| self.bisecting(half)).collect()
            }
            Err(doubt) => ids.map(|case| (case, Err(doubt.clone()))).collect(),
        }
    }

    /// A slice for each of `cases`, from one run. `model` is how its model starts.
    pub(super) fn flatten(&self, mut model: String, cases: &[CaseId]) -> Result<Vec<Slice>, Doubt> {
        let marker = format!("{}column", self.script.prefix);
        for &id in cases {
            let case = &self.script.cases[id];
            model += &case.on_variables;
            _ = writeln!(model, "constraint {};", case.call);
            for slot in case.slots.indices() {
                let place = format!("{}, {}", id.index(), slot.index());
                let column = case.column(slot);
                _ = writeln!(model, "constraint {marker}({place}, {column});");
            }
        }
        let flatzinc = self
            .tools
            .flatten(model, self.script.library, &self.tools.budget)?;
        let flatzinc = with_short_names(&flatzinc, &self.script.prefix);
        let items = Items::of(&flatzinc);
        match cases {
            _ if !items.is_failed() => Ok(items.slices(cases, &marker)),
            [_] => Ok(vec![Slice::failed()]),
            _ => Err(Doubt::Rejected("one of the bodies cannot hold".into())),
        }
    }

    /// Whether the body of `slice` holds for each of `rows`.
    pub(super) fn holding(
        &self,
        slice: &Slice,
        claim: &Claim,
        rows: &[Row],
        goal: Goal,
    ) -> Answers {
        let mut answers = vec![false; rows.len()];
        if slice.is_failed || rows.is_empty() {
            return Ok(answers);
        }
        let row = format!("{}row", self.script.prefix);
        let mut flatzinc = slice.declarations.clone();
        _ = writeln!(flatzinc, "var 1..{}: {row} :: output_var;", rows.len());
        flatzinc += &slice.constraints;
        for slot in self.slots_to_fix(claim) {
            let column = slice.column(slot)?;
            let values: Vec<String> = rows.iter().map(|it| it[slot].to_string()).collect();
            let values = values.join(",");
            _ = writeln!(
                flatzinc,
                "constraint array_int_element({row},[{values}],{column});"
            );
        }
        _ = writeln!(
            flatzinc,
            "solve :: int_search([{row}],input_order,indomain_min,complete) maximize {row};"
        );
        let printed = self.tools.solve(&flatzinc, goal)?;
        printed.check_complete()?;
        for number in printed.values(&row) {
            let position = number.parse().ok().and_then(|it: usize| it.checked_sub(1));
            let answer = position.and_then(|position| answers.get_mut(position));
            *answer.ok_or_else(|| Doubt::SolverFailed(format!("it printed `{number}`")))? = true;
        }
        Ok(answers)
    }

    /// The model's own variables may have definitions, so those that are no columns stay free.
    fn slots_to_fix(&self, claim: &Claim) -> Vec<SlotId> {
        if self.script.shares_variables {
            claim.slots.clone()
        } else {
            self.script.cases[claim.case].slots.indices().collect()
        }
    }
}
