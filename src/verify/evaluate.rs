//! Has MiniZinc call a body with fixed values, and reads from the FlatZinc what came of each call.

use std::fmt::Write;
use std::time::Duration;

use tracing::info;

use super::claim::Row;
use super::script::Case;
use super::slices::Items;
use super::{Checker, Exam};
use crate::base::threads::parallel;

/// About the most bytes of calls and rows in one run.
const BATCH_BYTES: usize = 2 << 20;
/// A body may compute much with its parameters, and does so anew for each tuple. After this time
/// the same tuples go to a solver, for which the body is flattened only once.
const PATIENCE: Duration = Duration::from_secs(10);

impl Checker<'_> {
    /// For each exam, whether the body holds in each trial; `None` if MiniZinc does not say.
    pub(super) fn evaluate(&self, exams: &[Exam<'_>]) -> Vec<Option<Vec<bool>>> {
        let lanes = self.tools.lanes(self.script.library);
        let batches = (0..lanes).flat_map(|lane| self.batches_of_lane(exams, lane, lanes));
        let mut answers = vec![Vec::new(); exams.len()];
        // The lanes come in their order, and so do an exam's rows.
        for (number, holds) in parallel(batches, |batch| self.ask(&batch)).concat() {
            if let Some(answers) = answers.get_mut(number) {
                answers.extend(holds);
            }
        }
        let answers = exams.iter().zip(answers);
        answers
            .map(|(exam, holds)| (holds.len() == exam.trials.rows.len()).then_some(holds))
            .collect()
    }

    /// The questions about one lane's share of each exam's rows.
    fn batches_of_lane(&self, exams: &[Exam<'_>], lane: usize, lanes: usize) -> Vec<String> {
        let mut batches = Vec::<String>::new();
        for (number, exam) in exams.iter().enumerate() {
            let rows = &exam.trials.rows;
            let Some(share) = rows.chunks(rows.len().div_ceil(lanes).max(1)).nth(lane) else {
                continue;
            };
            let question = self.question(number, &self.script.cases[exam.claim.case], share);
            match batches.last_mut() {
                Some(batch) if batch.len() < BATCH_BYTES => *batch += &question,
                _ => batches.push(question),
            }
        }
        batches
    }

    fn question(&self, number: usize, case: &Case, rows: &[Row]) -> String {
        let prefix = &self.script.prefix;
        let mut text = format!("array[int] of int: {} = [", case.rows());
        for value in rows.iter().flatten() {
            _ = write!(text, "{value},");
        }
        _ = writeln!(
            text,
            "0];\nconstraint {prefix}verdicts({number}, [let {{ int: {} = {prefix}row * {}; {}}} \
             in {} | {prefix}row in 0..{} - 1]);",
            case.offset(),
            case.slots.len(),
            case.on_fixed_values,
            case.call,
            rows.len()
        );
        text
    }

    /// The answers that one run gives, by the numbers of their exams.
    fn ask(&self, questions: &str) -> Vec<(usize, Vec<bool>)> {
        let script = self.script;
        let model = script.for_sample() + &script.for_fixed_values + questions;
        let budget = self.tools.budget.within(PATIENCE);
        let flatzinc = match self.tools.flatten(model, script.library, &budget) {
            Ok(flatzinc) => flatzinc,
            Err(doubt) => {
                info!(
                    "`{}` is not evaluated on fixed values: {doubt}",
                    script.name
                );
                return Vec::new();
            }
        };
        let items = Items::of(&flatzinc);
        let mut answers = Vec::new();
        for arguments in items.calls(&format!("{}verdicts", script.prefix)) {
            if let Some((number, holds)) = arguments.split_once(',')
                && let Ok(number) = number.trim().parse()
                && let Some(holds) = truths(items.resolved(holds.trim()))
            {
                answers.push((number, holds));
            }
        }
        answers
    }
}

/// The elements of an array of Booleans, if all are fixed.
fn truths(array: &str) -> Option<Vec<bool>> {
    let elements = array.strip_prefix('[')?.strip_suffix(']')?;
    let elements = elements.split_terminator(',');
    elements.map(|word| word.trim().parse().ok()).collect()
}
