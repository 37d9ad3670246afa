//! Finds the constraints of each submodel in a FlatZinc that holds a batch of them.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat};

/// A batch's constraints, sorted by the submodel that they are connected to.
pub(crate) struct Slices<'a> {
    pub owned: Vec<Vec<&'a Constraint>>,
    /// The constraints that are connected to no submodel's columns.
    pub loose: Vec<&'a Constraint>,
}

/// Sorts `constraints` among submodels with the given columns. `None` if two submodels share a variable.
pub(crate) fn slice<'a>(
    flat: &Flat,
    constraints: &[&'a Constraint],
    columns: &[&[Expr]],
) -> Option<Slices<'a>> {
    let mut components = UnionFind::<usize>::new(flat.vars.len());
    for constraint in constraints {
        constraint
            .vars()
            .zip(constraint.vars().skip(1))
            .for_each(|(a, b)| _ = components.union(a.index(), b.index()));
    }
    let mut owners = FxHashMap::default();
    for (submodel, columns) in columns.iter().enumerate() {
        for var in columns.iter().filter_map(Expr::as_var) {
            if *owners
                .entry(components.find_mut(var.index()))
                .or_insert(submodel)
                != submodel
            {
                return None;
            }
        }
    }
    let mut slices = Slices {
        owned: vec![Vec::new(); columns.len()],
        loose: Vec::new(),
    };
    for &constraint in constraints {
        match constraint
            .vars()
            .next()
            .and_then(|var| owners.get(&components.find_mut(var.index())))
        {
            Some(&submodel) => slices.owned[submodel].push(constraint),
            None => slices.loose.push(constraint),
        }
    }
    Some(slices)
}
