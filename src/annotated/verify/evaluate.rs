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
        let mut answers = vec![None; exams.len()];
        let batches = self.questions(exams);
        for (number, holds) in parallel(batches, |batch| self.ask(&batch)).concat() {
            if exams
                .get(number)
                .is_some_and(|exam| exam.trials.rows.len() == holds.len())
            {
                answers[number] = Some(holds);
            }
        }
        answers
    }

    /// The questions about the exams, in a batch for each run.
    fn questions(&self, exams: &[Exam<'_>]) -> Vec<String> {
        let mut batches = Vec::<String>::new();
        for (number, exam) in exams.iter().enumerate() {
            let case = &self.script.cases[exam.claim.case];
            let question = self.question(number, case, &exam.trials.rows);
            match batches.last_mut() {
                Some(batch) if batch.len() < BATCH_BYTES => *batch += &question,
                _ => batches.push(question),
            }
        }
        batches
    }

    fn question(&self, number: usize, case: &Case, rows: &[Row]) -> String {
        let prefix = &self.script.prefix;
        let holds = format!(
            "[{} | {} in 0..{} - 1]",
            case.in_row(),
            case.row(),
            rows.len()
        );
        format!(
            "array[int] of int: {} = {};\nconstraint {prefix}verdicts({number}, {holds});\n",
            case.rows(),
            cells(rows)
        )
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

/// An array with `rows`, one after the other. One more number gives it a type when there is none.
fn cells(rows: &[Row]) -> String {
    let mut text = "[".to_owned();
    for value in rows.iter().flatten() {
        _ = write!(text, "{value},");
    }
    text + "0]"
}

/// The elements of an array of Booleans, if all are fixed.
fn truths(array: &str) -> Option<Vec<bool>> {
    let elements = array.strip_prefix('[')?.strip_suffix(']')?;
    let elements = elements.split_terminator(',');
    elements.map(|word| word.trim().parse().ok()).collect()
}
