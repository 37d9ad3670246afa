//! The relations of a model's predicates.

use std::sync::Arc;
use std::time::Duration;

use super::{Arguments, Content, Subject, Subjects};
use crate::annotated::extract::Extractor;
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::predicate::predicates;
use crate::annotated::extract::probe::Bodies;
use crate::annotated::extract::submodel::Submodel;
use crate::annotated::rounds::{self, Task};
use crate::annotated::verify::Script;
use crate::base::error::Result;

struct Unbuilt {
    submodel: Submodel,
    script: Option<(Arc<Script>, usize)>,
}

/// It stops at the subproblems, since the user may want only some of them built.
pub(super) fn subjects(extractor: &Extractor<'_>) -> Result<Subjects> {
    let predicates = predicates(extractor.source, extractor.options)?;
    let results = rounds::run(
        extractor,
        &predicates,
        extractor.options,
        Bodies::Replaced,
        &extract,
    )?;
    let mut all = Vec::new();
    for (predicate, outcomes) in predicates.iter().zip(results.outcomes) {
        for outcome in outcomes {
            let arguments = match outcome.group.calls {
                0 => Arguments::default(),
                _ => Arguments::of(extractor.source, predicate, &outcome.group),
            };
            let subject = match outcome.result {
                Ok(unbuilt) => subject(unbuilt, results.probe_time),
                Err(stop) => Subject::new(predicate.origin.clone(), Content::Missing(stop)),
            };
            all.push(Subject {
                arguments,
                ..subject
            });
        }
    }
    Ok(Subjects {
        all,
        warnings: [&extractor.source.warnings[..], &results.warnings].concat(),
        inputs: extractor.source.paths(),
        ..Subjects::default()
    })
}

fn extract(task: &Task<'_>) -> Result<Vec<Outcome<Unbuilt>>> {
    let submodels = task.submodels()?;
    let script = Script::new(task.extractor, task.predicate, task.groups, &submodels).map(Arc::new);
    task.each_group(submodels, |job| {
        Ok(Unbuilt {
            script: script.clone().map(|script| (script, job.position)),
            submodel: job.submodel,
        })
    })
}

fn subject(unbuilt: Unbuilt, probe_time: Duration) -> Subject {
    let Unbuilt { submodel, script } = unbuilt;
    let origin = submodel.subproblem.origin.clone();
    let subject = Subject::new(origin, Content::Unbuilt(submodel.subproblem.into()))
        .after("probe", probe_time)
        .after("submodel", submodel.layout.time);
    Subject { script, ..subject }
}
