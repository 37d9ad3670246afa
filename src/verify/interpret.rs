//! The quick way to evaluate a body: as a function of fixed values, in a MiniZinc that has checked
//! the model while the diagram was built.
//!
//! That function need not mean just what the body does, as overloads may differ. So its answers
//! count only where they agree with the diagram. All else goes on to [`evaluate`](super::evaluate).

use std::fmt::Write;
use std::time::{Duration, Instant};

use tracing::info;

use super::evaluate::{BATCH_BYTES, PATIENCE, cells};
use super::script::{CaseId, Method};
use super::verdict::Doubt;
use super::{Checker, Exam, Tools, Voucher};
use crate::base::threads::parallel;
use crate::minizinc::interpreter::{Interpreter, Program};

/// From this work on, a second interpreter saves more than it takes from the build.
const LONG_EVALUATION: usize = 100_000;
/// About how long an interpreter takes to start. One that has not had that time is no help.
const START: Duration = Duration::from_millis(20);

/// The interpreters that wait for their rows.
pub(super) struct Lanes {
    /// What `program` is made from.
    model: String,
    program: Program,
    first: Interpreter,
    /// With the time of its start.
    second: Option<(Interpreter, Instant)>,
}

impl Checker<'_> {
    /// Has an interpreter start on the script, unless one has. One on another script is ended.
    pub(super) fn open_first_lane(&self) {
        let model = self.model_to_interpret();
        let mut lanes = self.tools.lanes();
        if lanes.as_ref().map(|lanes| &lanes.model) != model.as_ref() {
            *lanes = model.and_then(|model| self.lanes_for(model));
        }
    }

    fn lanes_for(&self, model: String) -> Option<Lanes> {
        let Tools {
            minizinc, budget, ..
        } = self.tools;
        let program = minizinc.program(&model, budget)?;
        Some(Lanes {
            first: minizinc.interpreter(&program, budget)?,
            second: None,
            model,
            program,
        })
    }

    /// Gets ready to evaluate the bodies of `vouchers`. That may take a second core if one is spare.
    pub fn prepare_for(&self, vouchers: &[Voucher], has_spare_core: bool) {
        self.open_first_lane();
        let work: usize = vouchers.iter().map(Voucher::work_of_evaluation).sum();
        if let Some(lanes) = &mut *self.tools.lanes()
            && has_spare_core
            && work >= LONG_EVALUATION
        {
            let second = self
                .tools
                .minizinc
                .interpreter(&lanes.program, self.tools.budget);
            lanes.second = second.map(|second| (second, Instant::now()));
        }
    }

    /// For each exam, whether the body holds in each trial; `None` unless that is what the diagram
    /// says. It fails if time runs out.
    pub(super) fn interpret(&self, exams: &[Exam<'_>]) -> Result<Vec<Option<Vec<bool>>>, Doubt> {
        let interpreters = self.ready_interpreters();
        let lanes = interpreters.len();
        let budget = &self.tools.budget.within(PATIENCE);
        let outputs = parallel(
            interpreters.into_iter().enumerate(),
            |(lane, interpreter)| {
                let output = self.tools.minizinc.interpret(
                    interpreter,
                    self.data(exams, lane, lanes),
                    budget,
                );
                output.map_err(Doubt::of_compiler)
            },
        );
        let outputs = match outputs.into_iter().collect::<Result<Vec<_>, _>>() {
            Ok(outputs) => outputs,
            Err(stopped @ Doubt::Stopped(_)) => return Err(stopped),
            Err(_) => Vec::new(),
        };
        let answers = Vec::from_iter(exams.iter().map(|exam| agreeing(exam, &outputs)));
        if lanes > 0 && answers.contains(&None) {
            let name = &self.script.name;
            info!("`{name}` is not confirmed as a function of fixed values; flattening its calls");
        }
        Ok(answers)
    }

    fn ready_interpreters(&self) -> Vec<Interpreter> {
        self.open_first_lane();
        let Some(Lanes { first, second, .. }) = self.tools.lanes().take() else {
            return Vec::new();
        };
        match second {
            Some((second, start)) if start.elapsed() >= START => vec![first, second],
            _ => vec![first],
        }
    }

    /// It prints a line for each case, with a digit for each row.
    fn model_to_interpret(&self) -> Option<String> {
        let script = self.script;
        (script.method == Method::Interpretation).then_some(())?;
        let mut declarations = String::new();
        let mut lines = String::new();
        for case in &script.cases {
            _ = writeln!(declarations, "array[int] of int: {};", case.rows());
            _ = writeln!(declarations, "int: {};", case.row_count());
            let digit = format!("if fix({}) then \"1\" else \"0\" endif", case.in_row());
            let rows = format!("{} in 0..{} - 1", case.row(), case.row_count());
            _ = writeln!(lines, "\"=\", concat([{digit} | {rows}]), \"\\n\",");
        }
        (lines.len() <= BATCH_BYTES).then_some(())?;
        let model = script.for_sample() + &script.for_fixed_values + &declarations;
        Some(format!("{model}output [{lines}];\n"))
    }

    /// One lane's share of each exam's rows. A case without an exam gets none.
    fn data(&self, exams: &[Exam<'_>], lane: usize, lanes: usize) -> String {
        let mut shares = index_vec::index_vec![&[][..]; self.script.cases.len()];
        for exam in exams {
            let rows = &exam.trials.rows;
            let mut all = rows.chunks(rows.len().div_ceil(lanes).max(1));
            shares[exam.claim.case] = all.nth(lane).unwrap_or_default();
        }
        let mut data = String::new();
        for (id, case) in self.script.cases.iter_enumerated() {
            _ = writeln!(data, "{} = {};", case.rows(), cells(shares[id]));
            _ = writeln!(data, "{} = {};", case.row_count(), shares[id].len());
        }
        data
    }
}

/// The answers for `exam` in the `outputs` of all lanes, if they are the diagram's.
fn agreeing(exam: &Exam<'_>, outputs: &[String]) -> Option<Vec<bool>> {
    let mut answers = Vec::new();
    for output in outputs {
        answers.extend(truths(output, exam.claim.case)?);
    }
    let is_whole = answers.len() == exam.trials.rows.len();
    (is_whole && exam.first_difference(&answers).is_none()).then_some(answers)
}

fn truths(output: &str, case: CaseId) -> Option<impl Iterator<Item = bool>> {
    let digits = output.lines().nth(case.index())?.strip_prefix('=')?;
    Some(digits.chars().map(|digit| digit == '1'))
}
