//! Which top-level variables each variable of a FlatZinc depends on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar};

pub(super) struct Cones<'a> {
    /// A variable's definition if it has one, and otherwise all its constraints.
    sources: FxHashMap<FlatVar, Vec<&'a Constraint>>,
    /// The top-level variables that a FlatZinc variable is, by their numbers.
    reads: FxHashMap<FlatVar, Vec<usize>>,
}

impl<'a> Cones<'a> {
    pub fn new(constraints: &[&'a Constraint]) -> Self {
        let mut sources = FxHashMap::<_, Vec<_>>::default();
        for &constraint in constraints {
            for var in constraint.vars() {
                sources.entry(var).or_default().push(constraint);
            }
        }
        for &constraint in constraints {
            if let Some(defined) = constraint.defines {
                sources.insert(defined, vec![constraint]);
            }
        }
        Self {
            sources,
            reads: FxHashMap::default(),
        }
    }

    /// Notes that `column` is a column of the top-level variable with the number `read`.
    pub fn add_read(&mut self, column: &Expr, read: usize) {
        let Some(var) = column.as_var() else {
            return;
        };
        self.reads.entry(var).or_default().push(read);
        // A Boolean's column is its integer twin.
        let coercion = self.sources_of(var).iter().find(|c| &*c.name == "bool2int");
        if let Some(boolean) = coercion.and_then(|coercion| coercion.vars().next()) {
            self.reads.entry(boolean).or_default().push(read);
        }
    }

    fn sources_of(&self, var: FlatVar) -> &[&'a Constraint] {
        self.sources.get(&var).map_or(&[], Vec::as_slice)
    }

    /// The top-level variables that `roots` depend on.
    pub fn reads(&self, roots: &[Expr]) -> FxHashSet<usize> {
        let mut waiting: Vec<FlatVar> = roots.iter().filter_map(Expr::as_var).collect();
        let mut seen: FxHashSet<FlatVar> = waiting.iter().copied().collect();
        let mut reached = FxHashSet::default();
        while let Some(var) = waiting.pop() {
            if let Some(reads) = self.reads.get(&var) {
                reached.extend(reads);
                continue;
            }
            for constraint in self.sources_of(var) {
                waiting.extend(constraint.vars().filter(|&other| seen.insert(other)));
            }
        }
        reached
    }
}
