//! Judges a predicate's relation as the flat route judges one of its own, so that `suggest` and
//! `--auto` go by one estimate.

mod shared;

use super::cluster::Origin;
use super::form::{Form, Size};
use super::pattern::{Pattern, is_small};
use super::payoff::{Balance, Verdict, verdict};
use super::thresholds::{ENUMERATED_DOMAIN, MIN_ROW_LENGTH};
use super::trial::Trial;
use crate::diagram::mdd::Mdd;
use crate::minizinc::estimate;
use crate::minizinc::flatzinc::Flat;
use crate::minizinc::flatzinc::meaning::Meaning;
use crate::minizinc::target::Target;

pub(crate) struct Advice {
    pub pays: bool,
    /// In a few words.
    pub why: String,
}

/// The advice on `relation`, which is that of the first variables of `flat`. A variable of the model is
/// in `sharing` of its calls on average. There is none if the trial solver does not know one of the
/// constraints.
pub(crate) fn advise(flat: Flat, relation: &Mdd, sharing: f64, target: &Target) -> Option<Advice> {
    if !flat.vars.iter().all(|var| is_small(&var.domain)) {
        return None;
    }
    let columns = flat.vars.iter().take(relation.arity());
    let pattern = Pattern {
        minds_holes: columns
            .map(|var| var.domain.size() <= ENUMERATED_DOMAIN)
            .collect(),
        asks_for_domain: vec![false; flat.constraints.len()],
        flat,
    };
    let balance = balance(&pattern, relation, sharing, target)?;
    tracing::debug!("the predicate is a {balance}");
    let pays = !target.is_mip && verdict(&balance, target, false) == Verdict::Tabled;
    let why = match pays {
        true => format!("its relation {}", balance.why()),
        false => why_not(&balance, target).to_owned(),
    };
    Some(Advice { pays, why })
}

/// The advice on a diagram with costs on its arcs. As with the flat route's own bound on the objective,
/// only a solver that does not learn is sure to gain by it.
pub(crate) fn advise_on_costs(bounds_objective: bool, target: &Target) -> Advice {
    let why = match bounds_objective {
        false => "its costs would tighten no bound on the objective",
        true if target.learns => "this solver learns clauses, and a diagram of costs slows that",
        true => "its relation tightens the bound on the objective",
    };
    Advice {
        pays: bounds_objective && !target.learns,
        why: why.to_owned(),
    }
}

fn balance(pattern: &Pattern, relation: &Mdd, sharing: f64, target: &Target) -> Option<Balance> {
    let origin = match relation.arity() >= MIN_ROW_LENGTH {
        true => Origin::Row,
        false => Origin::Scope,
    };
    let size = Size::of(relation, origin, target).unwrap_or_else(|| Size::steps(relation, target));
    let evidence = Trial::new(pattern, relation, origin).ok()?.run().ok()?;
    let mut original = 0.0;
    let mut has_weak_arithmetic = false;
    let mut saved = 0.0;
    let shared = shared::of_one_column(&pattern.flat, relation.arity());
    for (constraint, is_shared) in pattern.flat.constraints.iter().zip(shared) {
        let meaning = Meaning::of(constraint)?;
        let sizes = constraint
            .vars()
            .map(|var| pattern.flat.vars[var].domain.size());
        let effort = estimate::effort_on(target.learns, &meaning, constraint.vars().count());
        original += effort;
        saved += if is_shared { effort / sharing } else { effort };
        has_weak_arithmetic |= estimate::is_nonlinear(meaning.kind, sizes);
    }
    Some(Balance {
        origin,
        form: size.form,
        arity: relation.arity(),
        cells: size.cells,
        pruned: evidence.pruned,
        dead_ends: evidence.dead_ends,
        has_weak_arithmetic,
        is_tidier: false,
        original,
        saved,
        added: size.cost,
        added_if_native: size.native_cost,
    })
}

fn why_not(balance: &Balance, target: &Target) -> &'static str {
    match balance.form {
        _ if target.is_mip => "a MIP solver does better with its linear constraints",
        Form::Steps if target.relaxes() => {
            "a diagram would hide its sums from this solver's relaxation"
        }
        _ if target.learns && verdict(balance, &Target::default(), true) == Verdict::Tabled => {
            "this solver learns clauses, which makes up for what its relation would deduce"
        }
        _ => "its relation deduces too little for what it costs this solver",
    }
}
