//! Finds the constraints of each submodel in a FlatZinc that holds a batch of them.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, FlatVar};

/// A batch's constraints, sorted by the submodel that they are connected to.
pub(crate) struct Slices<'a> {
    /// The constraints of each submodel.
    pub owned: Vec<Vec<&'a Constraint>>,
    /// The constraints that are connected to no submodel's columns.
    pub loose: Vec<&'a Constraint>,
}

/// Sorts `constraints` among submodels with the given columns. `None` if two submodels share a
/// variable.
pub(crate) fn slice<'a>(
    flat: &Flat,
    constraints: &[&'a Constraint],
    columns: &[&[Expr]],
) -> Option<Slices<'a>> {
    let mut components = Components::of(flat, constraints);
    let owners = owners(&mut components, columns)?;
    let mut slices = Slices {
        owned: vec![Vec::new(); columns.len()],
        loose: Vec::new(),
    };
    for &constraint in constraints {
        let component = constraint.vars().next().map(|var| components.find(var));
        match component.and_then(|component| owners.get(&component)) {
            Some(&submodel) => slices.owned[submodel].push(constraint),
            None => slices.loose.push(constraint),
        }
    }
    Some(slices)
}

/// The submodel of each component that has a column. `None` if a component has two.
fn owners(components: &mut Components, columns: &[&[Expr]]) -> Option<FxHashMap<FlatVar, usize>> {
    let mut owners = FxHashMap::default();
    for (submodel, columns) in columns.iter().enumerate() {
        for var in columns.iter().filter_map(Expr::as_var) {
            let earlier = owners.insert(components.find(var), submodel);
            if earlier.is_some_and(|earlier| earlier != submodel) {
                return None;
            }
        }
    }
    Some(owners)
}

/// The sets of variables that constraints connect.
struct Components(UnionFind<usize>);

impl Components {
    fn of(flat: &Flat, constraints: &[&Constraint]) -> Self {
        let mut sets = UnionFind::new(flat.vars.len());
        for constraint in constraints {
            for (var, next) in constraint.vars().zip(constraint.vars().skip(1)) {
                sets.union(var.index(), next.index());
            }
        }
        Self(sets)
    }

    /// The variable that stands for the component of `var`.
    fn find(&mut self, var: FlatVar) -> FlatVar {
        FlatVar::new(self.0.find_mut(var.index()))
    }
}
