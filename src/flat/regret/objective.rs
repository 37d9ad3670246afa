//! The objective as one weighted sum, through however many equations the model adds it up in.

use rustc_hash::FxHashMap;

use crate::flat::cluster::Addend;
use crate::flat::graph::{ConstraintId, Graph, Role};
use crate::minizinc::flatzinc::meaning::{Control, Kind, Sign};
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// The most that a number in a bound may be. Solvers compute in 32 bits.
pub(super) const MAX_NUMBER: i64 = (1 << 30) - 1;

/// Invariant: in every solution, `scaled` is at least `constant` plus the `terms`. The less that
/// `scaled` is, the better the solution.
pub(super) struct Objective {
    /// The variable of the solve item, with a factor.
    pub scaled: Addend,
    pub constant: i64,
    /// In the order of their variables, each of which comes once.
    pub terms: Vec<Addend>,
    /// The constraints that add it up, the one that has the objective first.
    pub sums: Vec<ConstraintId>,
}

/// A linear constraint: its addends and its constant add up to 0, or to less.
struct Sum {
    addends: Vec<Addend>,
    constant: i64,
    is_equation: bool,
}

impl Sum {
    fn of(graph: &Graph<'_>, id: ConstraintId) -> Option<Self> {
        if graph.roles[id] == Role::Opaque {
            return None;
        }
        let meaning = graph.meaning(id);
        let (Control::Holds, Kind::Linear(sign @ (Sign::Zero | Sign::NotPositive))) =
            (meaning.control, meaning.kind)
        else {
            return None;
        };
        let factors = meaning.args[0].items();
        let items = meaning.args[1].items();
        let mut sum = Self {
            addends: Vec::new(),
            constant: 0,
            is_equation: sign == Sign::Zero,
        };
        let total = (&Expr::Int(-1), &meaning.args[2]);
        for pair in factors.iter().zip(items).chain([total]) {
            match pair {
                (&Expr::Int(factor), &Expr::Var(var)) => sum.addends.push(Addend { factor, var }),
                (&Expr::Int(factor), &Expr::Int(value)) => {
                    sum.constant = sum.constant.checked_add(factor.checked_mul(value)?)?;
                }
                _ => return None,
            }
        }
        (factors.len() == items.len()).then_some(sum)
    }

    /// The factor of `var`, if the sum has it just once.
    fn factor_of(&self, var: FlatVar) -> Option<i64> {
        let mut own = self.addends.iter().filter(|addend| addend.var == var);
        let factor = own.next()?.factor;
        own.next().is_none().then_some(factor)
    }
}

/// An objective whose terms are being replaced by the sums that define them.
struct Expansion {
    factors: FxHashMap<FlatVar, i64>,
    constant: i64,
    sums: Vec<ConstraintId>,
}

impl Expansion {
    /// Adds `times` the sum of the constraint `id`, but for its addend with `skipped`.
    fn add(&mut self, id: ConstraintId, sum: &Sum, times: i64, skipped: FlatVar) -> Option<()> {
        for addend in sum.addends.iter().filter(|addend| addend.var != skipped) {
            let factor = self.factors.entry(addend.var).or_default();
            *factor = factor.checked_add(addend.factor.checked_mul(times)?)?;
        }
        self.constant = self
            .constant
            .checked_add(sum.constant.checked_mul(times)?)?;
        self.sums.push(id);
        Some(())
    }

    fn replace(&mut self, graph: &Graph<'_>, var: FlatVar) -> Option<()> {
        if let Some(&factor) = self.factors.get(&var)
            && let Some(id) = graph.usage[var].definition.filter(|&id| id != self.sums[0])
            && let Some(sum) = Sum::of(graph, id).filter(|sum| sum.is_equation)
            && let Some(unit @ (-1 | 1)) = sum.factor_of(var)
        {
            self.factors.remove(&var);
            self.add(id, &sum, factor.checked_mul(-unit)?, var)?;
        }
        Some(())
    }
}

impl Objective {
    /// `None` if the model has no objective that a sum bounds, or if its numbers are too large.
    pub fn of(graph: &Graph<'_>) -> Option<Self> {
        let flat = &graph.document.flat;
        let var = flat.objective?;
        let worse = if flat.is_maximised { -1 } else { 1 };
        let (id, sum) = bounding_sum(graph, var, worse)?;
        let own_factor = sum.factor_of(var)?;
        let times = -own_factor.signum() * worse;
        let mut expansion = Expansion {
            factors: FxHashMap::default(),
            constant: 0,
            sums: Vec::new(),
        };
        expansion.add(id, &sum, times, var)?;
        for &defined in graph.defined.iter().rev() {
            expansion.replace(graph, defined)?;
        }

        let terms = expansion.factors.into_iter();
        let mut terms = Vec::from_iter(terms.map(|(var, factor)| Addend { factor, var }));
        terms.retain(|term| term.factor != 0);
        terms.sort_unstable_by_key(|term| term.var);
        let factor = own_factor.checked_abs()? * worse;
        let objective = Self {
            scaled: Addend { factor, var },
            constant: expansion.constant,
            terms,
            sums: expansion.sums,
        };
        (objective.magnitude(graph) <= MAX_NUMBER).then_some(objective)
    }

    /// The factor of a term or of the objective itself, and 0 for any other variable.
    pub fn factor_of(&self, var: FlatVar) -> i64 {
        match self.terms.binary_search_by_key(&var, |term| term.var) {
            _ if var == self.scaled.var => self.scaled.factor,
            Ok(position) => self.terms[position].factor,
            Err(_) => 0,
        }
    }

    /// Neither its factor nor any part of its sum is further from 0 than this.
    pub fn magnitude(&self, graph: &Graph<'_>) -> i64 {
        let mut total = self.constant.saturating_abs();
        for term in &self.terms {
            let (lo, hi) = graph.document.flat.vars[term.var].domain.bounds();
            let largest = lo.saturating_abs().max(hi.saturating_abs()).max(1);
            total = total.saturating_add(term.factor.saturating_abs().saturating_mul(largest));
        }
        total.max(self.scaled.factor.abs())
    }
}

/// The longest sum that keeps the objective from getting better. `worse` is the sign of a change
/// for the worse.
fn bounding_sum(graph: &Graph<'_>, objective: FlatVar, worse: i64) -> Option<(ConstraintId, Sum)> {
    let ids = graph.roles.indices();
    ids.filter(|&id| graph.occurrences(id).contains(&objective))
        .filter_map(|id| Some((id, Sum::of(graph, id)?)))
        .filter(|(_, sum)| match sum.factor_of(objective) {
            None | Some(0) => false,
            Some(factor) => sum.is_equation || factor.signum() != worse,
        })
        .max_by_key(|(_, sum)| (sum.is_equation, sum.addends.len()))
}
