//! Variables without a bound, such as the `span` of `span >= sum(s)` once nothing minimises it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::linear::Linear;
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::algebra::Comparison;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort};

/// The builtins that give their last argument a value whatever the others are.
const TOTAL_FUNCTIONS: [&str; 7] = [
    "times",
    "abs",
    "min",
    "max",
    "maximum",
    "minimum",
    "int2float",
];

/// For each variable without finite bounds, the positions of its constraints.
fn uses(flat: &Flat) -> FxHashMap<FlatVar, Vec<usize>> {
    let mut uses = FxHashMap::<FlatVar, Vec<usize>>::default();
    for (position, constraint) in flat.constraints.iter().enumerate() {
        for var in constraint
            .vars()
            .filter(|&var| openness(flat, var) != [false; 2])
        {
            uses.entry(var).or_default().push(position);
        }
    }
    uses
}

/// Whether a variable can fall without end, and whether it can rise so.
fn openness(flat: &Flat, var: FlatVar) -> [bool; 2] {
    let declared = &flat.vars[var];
    match (declared.sort, flat.float_domains.get(&var)) {
        (Sort::Float, Some(Expr::Floats(lo, hi))) => [lo, hi].map(|it| it.value().is_infinite()),
        (Sort::Float, None) => [true; 2],
        (Sort::Int, _) if declared.domain.ranges().len() == 1 => {
            let (lo, hi) = declared.domain.bounds();
            [lo == -INF, hi == INF]
        }
        _ => [false; 2],
    }
}

/// Drops the constraints that some variable can meet whatever the others are, and returns those
/// variables. One that is `shown` goes only if it has no end of values and is of the `objective`.
pub(in crate::commands::inspect) fn drop_endless(
    flat: &mut Flat,
    shown: &FxHashSet<FlatVar>,
    objective: &FxHashSet<FlatVar>,
) -> FxHashSet<FlatVar> {
    let uses = uses(flat);
    let mut is_kept = vec![true; flat.constraints.len()];
    let mut dropped = FxHashSet::default();
    let unused = objective
        .iter()
        .filter(|&&var| openness(flat, var) != [false; 2]);
    let mut waiting: Vec<FlatVar> = uses.keys().chain(unused).copied().collect();
    waiting.sort_unstable();
    while let Some(var) = waiting.pop() {
        let own = uses.get(&var).into_iter().flatten().copied();
        let own: Vec<usize> = own.filter(|&position| is_kept[position]).collect();
        let constraints = Vec::from_iter(own.iter().map(|&position| &flat.constraints[position]));
        let is_hidden = !shown.contains(&var);
        let is_free = match constraints[..] {
            [only] if is_hidden && is_defined_by(flat, var, only) => true,
            _ => (is_hidden || objective.contains(&var)) && can_outrun(flat, var, &constraints),
        };
        if is_free && dropped.insert(var) {
            own.iter().for_each(|&position| is_kept[position] = false);
            let neighbours = constraints.iter().flat_map(|it| it.vars());
            waiting.extend(neighbours.filter(|other| uses.contains_key(other)));
        }
    }
    let mut is_kept = is_kept.into_iter();
    flat.constraints.retain(|_| is_kept.next() == Some(true));
    dropped
}

/// The factor of a variable that is in a sum just once.
fn factor(linear: &Linear<'_>, var: FlatVar) -> Option<f64> {
    let mut own = linear.addends.iter().filter(|it| *it.1 == Expr::Var(var));
    let factor = match (&own.next()?.0, own.next()) {
        (Expr::Int(factor), None) => *factor as f64,
        (Expr::Float(factor), None) => factor.value(),
        _ => return None,
    };
    (factor != 0.0).then_some(factor)
}

/// Whether `constraint` gives `var` a value and says nothing else.
fn is_defined_by(flat: &Flat, var: FlatVar, constraint: &Constraint) -> bool {
    let is_solvable = match Linear::of(constraint) {
        Some(linear) if linear.comparison == Comparison::Equal && linear.control.is_none() => {
            factor(&linear, var)
                .is_some_and(|it| it.abs() == 1.0 || flat.vars[var].sort == Sort::Float)
        }
        Some(_) => false,
        None => {
            let (kind, operation) = constraint
                .name
                .rsplit_once('_')
                .unwrap_or(("int", &constraint.name));
            ["int", "float", "array_int", "array_float"].contains(&kind)
                && TOTAL_FUNCTIONS.contains(&operation)
                && constraint.args.last() == Some(&Expr::Var(var))
        }
    };
    is_solvable && openness(flat, var) == [true; 2]
}

/// Whether all `constraints` hold once `var` has gone far enough in one direction.
fn can_outrun(flat: &Flat, var: FlatVar, constraints: &[&Constraint]) -> bool {
    let [mut may_fall, mut may_rise] = openness(flat, var);
    for constraint in constraints {
        let linear = Linear::of(constraint).filter(|it| it.control.is_none());
        let Some((factor, linear)) = linear.and_then(|it| Some((factor(&it, var)?, it))) else {
            return false;
        };
        let needs_less = match linear.comparison {
            Comparison::Different => continue,
            Comparison::Equal => return false,
            Comparison::Less | Comparison::AtMost => factor > 0.0,
            Comparison::Greater | Comparison::AtLeast => factor < 0.0,
        };
        may_fall &= needs_less;
        may_rise &= !needs_less;
    }
    may_fall || may_rise
}

/// Gives a finite domain to each hidden integer that is only compared with finite sums, where some
/// of the comparisons need not hold. Beyond the greatest of those sums, all its values are alike.
pub(in crate::commands::inspect) fn bound(flat: &mut Flat, columns: &[Expr]) {
    let shown: FxHashSet<FlatVar> = columns.iter().filter_map(Expr::as_var).collect();
    let mut bounded = Vec::new();
    for (var, positions) in uses(flat) {
        let linears = positions
            .iter()
            .map(|&it| Linear::of(&flat.constraints[it]));
        let Some(linears) = linears.collect::<Option<Vec<_>>>() else {
            continue;
        };
        let is_defined =
            |it: &Linear<'_>| it.comparison == Comparison::Equal && it.control.is_none();
        let is_open = flat.vars[var].sort == Sort::Int && openness(flat, var) == [true; 2];
        if is_open && !shown.contains(&var) && !linears.iter().any(is_defined) {
            let mut reaches = linears.iter().map(|linear| reach(flat, var, linear));
            let farthest = reaches.try_fold(0, |farthest, own| Some(own?.max(farthest)));
            bounded.extend(farthest.map(|farthest| (var, farthest + 1)));
        }
    }
    for (var, end) in bounded {
        flat.vars[var].domain = Ranges::range(-end, end);
    }
}

/// The greatest size that the rest of a sum can have, if that is moderate.
fn reach(flat: &Flat, var: FlatVar, linear: &Linear<'_>) -> Option<i64> {
    factor(linear, var)?;
    let mut reach = 0_i64;
    for (factor, item) in linear.addends.iter().filter(|it| *it.1 != Expr::Var(var)) {
        let (Expr::Int(factor), (lo, hi)) = (factor, bounds(flat, item)?) else {
            return None;
        };
        reach = reach.checked_add(factor.abs().checked_mul(lo.abs().max(hi.abs()))?)?;
    }
    (reach < INF / 2).then_some(reach)
}

fn bounds(flat: &Flat, item: &Expr) -> Option<(i64, i64)> {
    match item {
        Expr::Int(value) => Some((*value, *value)),
        Expr::Var(var) => {
            let domain = &flat.vars[*var].domain;
            (domain.is_finite() && !domain.is_empty()).then(|| domain.bounds())
        }
        _ => None,
    }
}
