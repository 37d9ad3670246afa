//! Reads the calls out of the probe's FlatZinc.

use super::constants::Constants;
use crate::annotated::extract::call_group::{Call, CallGroup, Grouping};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::Described;
use crate::base::budget::Stop;
use crate::minizinc::flatzinc::{Expr, Flat};

/// The markers of one predicate.
#[derive(Default)]
struct Markers<'a> {
    calls: Vec<Call<'a>>,
    reads: Call<'a>,
}

/// The groups of each predicate.
pub(super) fn groups(
    flat: &Flat,
    predicates: &[&Predicate],
    prefix: &str,
) -> Result<Vec<Vec<CallGroup>>, Stop> {
    let mut found: Vec<Markers<'_>> = predicates.iter().map(|_| Markers::default()).collect();
    let constants = Constants::read(flat, prefix);
    for constraint in &flat.constraints {
        if let Some(marker) = constraint.name.strip_prefix(prefix)
            && let [Expr::Int(number), Expr::Text(values), witnesses, ids] = &constraint.args[..]
        {
            let markers = &mut found[*number as usize];
            let mut call = read_call(values, witnesses.items(), ids.items(), &constants)?;
            call.is_reified = marker == "reified_call";
            if marker == "reads" {
                markers.reads = call;
            } else {
                markers.calls.push(call);
            }
        }
    }
    let objective = flat.objective_variables();
    let mut groups = Vec::new();
    for (markers, predicate) in found.into_iter().zip(predicates) {
        let grouping = Grouping::new(&markers.reads, &objective);
        groups.push(grouping.groups(markers.calls, predicate.strategy));
    }
    Ok(groups)
}

fn read_call<'a>(
    json: &str,
    witnesses: &'a [Expr],
    ids: &[Expr],
    constants: &Constants,
) -> Result<Call<'a>, Stop> {
    let arrays = ids.iter().map(|id| constants.get(id));
    let values = Described::read(json, arrays.collect::<Result<_, _>>()?)?;
    Ok(Call {
        shapes: values.shapes,
        domains: values.domains,
        witnesses,
        is_reified: false,
    })
}
