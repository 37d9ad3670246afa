//! Spells globals out in FlatZinc's own constraints, for the parts of mddc that know only those.
//!
//! A global becomes a list of *demands*, which all hold exactly if it does. Invariant: each new
//! variable has exactly one value for any values of the model's, so no solution is lost or
//! repeated, and the demands may as well set a control variable.

mod counting;
mod lookup;
mod order;
mod packing;
mod terms;

use std::borrow::Cow;
use std::sync::Arc;

use index_vec::IndexVec;

use super::standard::{translated, without_prefix};
use super::{Constraint, Expr, FlatVar, Variable};
use crate::base::place::Place;
use crate::base::twin::stem;

/// The most arguments and items in all new constraints. They take about 100 MB.
const MAX_CELLS: usize = 2_000_000;

/// Why a global cannot be spelled out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    /// Its arguments are not what its name needs.
    Malformed,
    TooLarge,
}

type Result<T = ()> = std::result::Result<T, Flaw>;

/// The number of a global's arguments, and what makes its demands.
type Recipe = (usize, fn(&mut Expansion<'_>, &[Expr]) -> Result);

/// What becomes of `circuit`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cycles {
    /// The engines have a constraint of their own for a cycle.
    Whole,
    /// The tour is followed step by step.
    Followed,
}

/// A model's constraints, with the globals among them spelled out.
pub(crate) struct Expansion<'a> {
    /// The model's variables, and then the new ones.
    pub vars: Cow<'a, IndexVec<FlatVar, Variable>>,
    constraints: Vec<Entry<'a>>,
    cycles: Cycles,
    /// Those of the global that is being spelled out.
    demands: Vec<Constraint>,
    /// The place of that global.
    place: Option<Arc<Place>>,
    cells: usize,
}

enum Entry<'a> {
    Given(&'a Constraint),
    New(Constraint),
}

impl<'a> Expansion<'a> {
    pub fn new(vars: &'a IndexVec<FlatVar, Variable>, cycles: Cycles) -> Self {
        Self {
            vars: Cow::Borrowed(vars),
            constraints: Vec::new(),
            cycles,
            demands: Vec::new(),
            place: None,
            cells: 0,
        }
    }

    pub fn constraints(&self) -> impl Iterator<Item = &Constraint> {
        self.constraints.iter().map(|entry| match entry {
            Entry::Given(constraint) => *constraint,
            Entry::New(constraint) => constraint,
        })
    }

    /// The number of its constraints.
    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    /// Adds a constraint in its standard form. One that is no known global is added whole.
    pub fn add(&mut self, given: &'a Constraint) -> Result {
        let translation = translated(given);
        let standard = translation.as_ref().unwrap_or(given);
        let name = without_prefix(&standard.name);
        let Some((arity, spell)) = recipe(stem(name)) else {
            let entry = translation.map_or(Entry::Given(given), Entry::New);
            self.constraints.push(entry);
            return Ok(());
        };
        let has_control = stem(name) != name;
        if standard.args.len() != arity + usize::from(has_control) {
            return Err(Flaw::Malformed);
        }
        self.place = given.place.clone();
        spell(self, &standard.args[..arity])?;
        let demands = std::mem::take(&mut self.demands);
        match standard.args.get(arity) {
            None => self.constraints.extend(demands.into_iter().map(Entry::New)),
            Some(control) => self.control(demands, control, name.ends_with("_imp"))?,
        }
        Ok(())
    }

    fn control(&mut self, demands: Vec<Constraint>, control: &Expr, is_half: bool) -> Result {
        let mut truths = Vec::new();
        for demand in demands {
            truths.push(self.test(&demand.name, demand.args)?);
        }
        let holds = self.all(truths)?;
        let name = if is_half { "bool_le" } else { "bool_eq" };
        let link = self.constraint(name, vec![control.clone(), holds])?;
        self.constraints.push(Entry::New(link));
        Ok(())
    }

    fn demand(&mut self, name: &str, args: impl Into<Vec<Expr>>) -> Result {
        let demand = self.constraint(name, args.into())?;
        self.demands.push(demand);
        Ok(())
    }

    /// A new variable, which the constraint `name` defines. `args` puts it among the arguments.
    fn define(
        &mut self,
        variable: Variable,
        name: &str,
        args: impl FnOnce(Expr) -> Vec<Expr>,
    ) -> Result<Expr> {
        let var = self.vars.to_mut().push(variable);
        let mut definition = self.constraint(name, args(Expr::Var(var)))?;
        definition.defines = Some(var);
        self.constraints.push(Entry::New(definition));
        Ok(Expr::Var(var))
    }

    fn constraint(&mut self, name: &str, args: Vec<Expr>) -> Result<Constraint> {
        self.cells += args.iter().map(|it| 1 + it.items().len()).sum::<usize>();
        if self.cells > MAX_CELLS {
            return Err(Flaw::TooLarge);
        }
        Ok(Constraint {
            name: name.into(),
            args,
            defines: None,
            place: self.place.clone(),
        })
    }
}

/// Whether a constraint is a global that can be spelled out.
pub(crate) fn is_expandable(standard: &Constraint) -> bool {
    recipe(stem(without_prefix(&standard.name))).is_some()
}

fn recipe(name: &str) -> Option<Recipe> {
    counting::recipe(name)
        .or_else(|| order::recipe(name))
        .or_else(|| packing::recipe(name))
        .or_else(|| lookup::recipe(name))
}

fn constant(argument: &Expr) -> Result<i64> {
    match argument {
        Expr::Int(value) => Ok(*value),
        _ => Err(Flaw::Malformed),
    }
}

/// The items of some arrays that have to be equally long.
fn alike<const N: usize>(arrays: [&Expr; N]) -> Result<[&[Expr]; N]> {
    let items = arrays.map(Expr::items);
    let are_alike = items.iter().all(|it| it.len() == items[0].len());
    are_alike.then_some(items).ok_or(Flaw::Malformed)
}

fn array(items: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Array(items.into_iter().collect())
}
