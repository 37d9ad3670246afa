//! The relations of a model's predicates.

use std::time::Duration;

use super::{Content, Subject, Subjects};
use crate::base::error::Result;
use crate::front::Front;
use crate::front::predicate::predicates;
use crate::front::probe::Bodies;
use crate::front::submodel::Submodel;
use crate::tabling;
use crate::verify::Voucher;

struct Unbuilt {
    submodel: Submodel,
    voucher: Option<Voucher>,
}

/// Runs the pipeline up to the subproblems, since the user may want only some of them built.
pub(super) fn subjects(front: &Front<'_>) -> Result<Subjects> {
    let predicates = predicates(front.source, front.options)?;
    let tabling = tabling::run(
        front,
        &predicates,
        front.options,
        Bodies::Replaced,
        &|job| {
            Ok(Unbuilt {
                voucher: job.voucher(),
                submodel: job.submodel,
            })
        },
    )?;
    let mut all = Vec::new();
    for (predicate, outcomes) in predicates.iter().zip(tabling.outcomes) {
        for outcome in outcomes {
            all.push(match outcome.result {
                Ok(unbuilt) => subject(unbuilt, tabling.probe_time),
                Err(stop) => Subject::new(predicate.origin.clone(), Content::Missing(stop)),
            });
        }
    }
    Ok(Subjects {
        all,
        warnings: [&front.source.warnings[..], &tabling.warnings].concat(),
        inputs: front.source.paths(),
        ..Subjects::default()
    })
}

fn subject(unbuilt: Unbuilt, probe_time: Duration) -> Subject {
    let Unbuilt { submodel, voucher } = unbuilt;
    let origin = submodel.subproblem.origin.clone();
    let subject = Subject::new(origin, Content::Unbuilt(submodel.subproblem.into()))
        .after("probe", probe_time)
        .after("submodel", submodel.layout.time);
    Subject { voucher, ..subject }
}
