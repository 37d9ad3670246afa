//! What a user has to be told of a compilation.

use super::pipeline::Written;
use crate::annotated::extract::Extractor;
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::rounds::Results;
use crate::base::error::counted;

pub(super) fn of(
    extractor: &Extractor<'_>,
    predicates: &[Predicate],
    results: &Results<Written>,
) -> Vec<String> {
    let mut warnings = [&extractor.source.warnings[..], &results.warnings].concat();
    let each = predicates.iter().zip(&results.outcomes);
    let of_bodies = each
        .clone()
        .flat_map(|(it, outcomes)| kept_bodies(it, outcomes));
    let of_checks = each.flat_map(|(predicate, outcomes)| {
        let written = outcomes.iter().flat_map(|it| &it.result);
        written.filter_map(|it| it.verdict.warning(&predicate.origin))
    });
    for warning in of_bodies.chain(of_checks) {
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    if predicates.is_empty() && !extractor.options.auto {
        warnings.push(format!(
            "{}: nothing is tabled; mark a predicate `:: presolve(autotable)`, name one with \
             --predicate, or ask `mddc suggest`",
            extractor.source.model_path().display()
        ));
    }
    warnings
}

/// Why calls use the body, alone or beside some parts. There may be repeats.
fn kept_bodies(predicate: &Predicate, outcomes: &[Outcome<Written>]) -> Vec<String> {
    let origin = &predicate.origin;
    let start = format!("{origin}: `{}` keeps its body", origin.name);
    let tabled = outcomes.iter().filter(|it| it.result.is_ok()).count();
    let warning = |outcome: &Outcome<Written>| match &outcome.result {
        Err(stop) if stop.is_limit() && tabled > 0 => Some(format!(
            "{start}: {stop} (it is tabled for {tabled} of its {})",
            counted(outcomes.len(), "relation")
        )),
        Err(stop) => Some(format!("{start}: {stop}")),
        Ok(written) => Some(format!(
            "{start} beside the diagrams of its other rules: none has room for {}; \
             raise --max-nodes, or move that out of the predicate",
            written.entry.left_out.as_ref()?
        )),
    };
    outcomes.iter().filter_map(warning).collect()
}
