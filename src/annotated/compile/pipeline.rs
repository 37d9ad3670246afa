//! The whole way of one annotated predicate, once the probe has found its calls.

use std::sync::Arc;

use super::check;
use super::decide::{self, Diagram};
use super::forms::Forms;
use crate::annotated::emit::{Draft, Drafts};
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::submodel::Layout;
use crate::annotated::rounds::Task;
use crate::annotated::verify::{Checker, Claim, Script, Tools, Verdict};
use crate::base::error::Result;
use crate::base::report::RelationReport;
use crate::base::threads::{join, spawn};

/// A relation whose text is ready to go into the model.
pub(super) struct Written {
    pub layout: Layout,
    /// One, unless the relation is in parts.
    pub drafts: Vec<Arc<Draft>>,
    pub entry: RelationReport,
    /// What is still to be checked.
    pub claim: Option<Claim>,
    pub verdict: Verdict,
}

/// For each group of the predicate's calls, its relation or the reason to keep the body.
pub(super) fn table(
    task: &Task<'_>,
    forms: &Forms<'_>,
    drafts: &Drafts<'_>,
) -> Result<Vec<Outcome<Written>>> {
    let extractor = task.extractor;

    // Extract: the body becomes a subproblem for each group of calls.
    let submodels = task.submodels()?;
    let script = Script::new(extractor, task.predicate, task.groups, &submodels);
    let tools = &Tools::new(extractor.minizinc, task.budget);
    let checker = script.as_ref().map(|script| Checker { script, tools });

    std::thread::scope(|scope| {
        // What the check can do without a diagram goes on beside the builds.
        let head_start = spawn(scope, || checker.map(|it| it.head_start()));

        let outcomes = task.each_group(submodels, |job| {
            // Build the diagram.
            let diagram = Diagram::build(&job, extractor.options.emit)?;
            let claim = script.as_ref().map(|it| diagram.claim(it, &job));
            let claim = claim.transpose()?;

            // Choose the form that suits the solver.
            let decided = decide::form(forms, &job, &diagram)?;

            // Write the relation in that form.
            let write = |definition| drafts.write(job.predicate, definition, job.budget);
            let written = decided.definitions.into_iter().map(write);
            let drafts = written.collect::<Result<_, _>>()?;
            Ok(Written {
                layout: job.submodel.layout,
                drafts,
                entry: decided.entry,
                claim,
                verdict: Verdict::Skipped,
            })
        });
        if !outcomes.iter().flatten().any(|it| it.result.is_ok()) {
            tools.cancel();
        }
        let mut outcomes = outcomes?;

        // Check the diagrams against the body. If one is wrong, none is used.
        if let Some((checker, head_start)) = checker.zip(join(head_start)) {
            check::all(task, checker, head_start, &mut outcomes);
        }
        Ok(outcomes)
    })
}
