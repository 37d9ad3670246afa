//! Copies some constraints into a small model of their own.

use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, FlatVar, Sort, Variable};
use crate::base::ranges::Ranges;

struct Copier<'a> {
    source: &'a Flat,
    names: FxHashMap<FlatVar, FlatVar>,
    copy: Flat,
}

/// `constraints`, in a model whose first variables are `columns`, each within its values.
pub(crate) fn excerpt<'a>(
    source: &Flat,
    constraints: &[&Constraint],
    columns: impl Iterator<Item = (&'a Expr, &'a Ranges)>,
) -> Flat {
    let mut copier = Copier {
        source,
        names: FxHashMap::default(),
        copy: Flat::default(),
    };
    for (value, universe) in columns {
        copier.column(value, universe);
    }
    for constraint in constraints {
        let copy = Constraint {
            name: constraint.name.clone(),
            args: constraint
                .args
                .iter()
                .map(|it| copier.expression(it))
                .collect(),
            defines: constraint.defines.map(|var| copier.variable(var)),
            place: None,
        };
        copier.copy.constraints.push(copy);
    }
    copier.copy
}

impl Copier<'_> {
    fn column(&mut self, value: &Expr, universe: &Ranges) {
        let declared = match *value {
            Expr::Var(var) => self.source.vars[var].domain.clone(),
            _ => value.as_int().map(Ranges::single).unwrap_or_default(),
        };
        let column = self.copy.vars.push(Variable {
            sort: Sort::Int,
            domain: declared.intersect(universe.ranges()),
        });
        let first = value
            .as_var()
            .map_or(column, |var| *self.names.entry(var).or_insert(column));
        if first != column {
            self.copy.constraints.push(Constraint {
                name: "int_eq".into(),
                args: vec![Expr::Var(first), Expr::Var(column)],
                defines: None,
                place: None,
            });
        }
    }

    fn variable(&mut self, var: FlatVar) -> FlatVar {
        let declare = || self.copy.vars.push(self.source.vars[var].clone());
        *self.names.entry(var).or_insert_with(declare)
    }

    fn expression(&mut self, expression: &Expr) -> Expr {
        match expression {
            Expr::Var(var) => Expr::Var(self.variable(*var)),
            Expr::Array(items) if items.iter().any(|item| item.as_var().is_some()) => {
                Expr::Array(items.iter().map(|item| self.expression(item)).collect())
            }
            constant => constant.clone(),
        }
    }
}
