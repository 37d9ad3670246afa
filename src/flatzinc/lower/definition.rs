//! Substitutes defined variables.
//!
//! Most FlatZinc variables are functions of others. Each such local is replaced by its definition, and only what its
//! domain says of that definition is left as a constraint. A variable that has no definition, or whose definitions
//! form a cycle, stays a variable.

use super::builtin::{Call, Form, Mode};
use super::{Lowering, Value, malformed};
use crate::base::budget::Stop;
use crate::flatzinc::{Expr, FlatVar, Sort};
use crate::problem::terms::{Fold, Term};

/// The longest chain of definitions that is followed from one use.
const MAX_DEPTH: usize = 20_000;

impl Lowering<'_> {
    /// Picks the variable that each call defines: first where FlatZinc or the builtin says which, then for equations.
    pub(super) fn choose_definitions(&mut self) -> Vec<Option<FlatVar>> {
        let mut defined = vec![None; self.calls.len()];
        for guess in [false, true] {
            for (index, call) in self.calls.iter().enumerate() {
                let is_free = |var: &FlatVar| {
                    !self.values.contains_key(var) && !self.definitions.contains_key(var)
                };
                if defined[index].is_none() {
                    defined[index] = call.definable(guess).into_iter().filter(is_free).max();
                    self.definitions
                        .extend(defined[index].map(|var| (var, index)));
                }
            }
        }
        defined
    }

    pub(super) fn value(&mut self, var: FlatVar) -> Result<Value, Stop> {
        if let Some(known) = self.values.get(&var) {
            return Ok(known.clone());
        }
        // The definition is taken out while it is followed, so a cycle finds none and makes the variable a local.
        let value = match self
            .definitions
            .remove(&var)
            .filter(|_| self.depth < MAX_DEPTH)
        {
            None => self.local(var)?,
            Some(index) => {
                self.depth += 1;
                let value = self.definition(&self.calls[index], var)?;
                self.depth -= 1;
                if let Some(local) = self.values.get(&var) {
                    return Ok(local.clone());
                }
                self.consumed[index] = !self.is_digit(&self.calls[index], var, &value);
                if self.consumed[index] {
                    self.confine(value, var)?
                } else {
                    self.local(var)?
                }
            }
        };
        self.values.insert(var, value.clone());
        Ok(value)
    }

    /// Whether `var` is a digit or a carry: a small variable in a short equation that weighs another local. Solving for
    /// it would lose its narrow domain, and along a chain the weights would multiply.
    fn is_digit(&self, call: &Call<'_>, var: FlatVar, definition: &Value) -> bool {
        let (Mode::Holds, Form::Equation(equation), Value::Int(term)) =
            (call.mode, call.form, definition)
        else {
            return false;
        };
        let (addends, size) = (
            equation(call.args).unwrap_or_default(),
            self.flat.vars[var].domain.size(),
        );
        let is_column = |term: Term| {
            self.problem
                .terms
                .as_var(term)
                .is_some_and(|var| var < self.problem.columns.len())
        };
        let is_local = |var: FlatVar| matches!(self.values.get(&var), Some(Value::Int(term)) if !is_column(*term));
        let (lo, hi) = self.problem.terms.bounds(*term);
        size <= 64
            && addends.len() <= 8
            && hi.abs_diff(lo) > 2 * size
            && addends
                .iter()
                .any(|(factor, other)| factor.abs() > 1 && other.as_var().is_some_and(is_local))
    }

    fn local(&mut self, var: FlatVar) -> Result<Value, Stop> {
        let declared = &self.flat.vars[var];
        if declared.sort == Sort::Set {
            return self.local_set(var);
        }
        let local = self.problem.declare(declared.domain.clone());
        Ok(Value::Int(self.problem.var(local)))
    }

    /// Requires a definition to lie in its variable's domain.
    fn confine(&mut self, value: Value, var: FlatVar) -> Result<Value, Stop> {
        let declared = &self.flat.vars[var];
        let term = match (value, declared.sort == Sort::Set) {
            (Value::Int(term), false) => term,
            (Value::Set(members), true) => {
                return Ok(Value::Set(self.confine_set(members, &declared.domain)));
            }
            _ => return Err(malformed("of the type that its place needs")),
        };
        let terms = &mut self.problem.terms;
        let inside = terms.within(term, &declared.domain);
        let (lo, hi) = terms.bounds(term);
        // Products of products outgrow any integer unless the domain's bounds travel with them.
        let is_vast = hi.abs_diff(lo) >> 20 > declared.domain.size()
            || (hi.abs_diff(lo) >> 31 > 0 && inside != Term::TRUE && declared.domain.is_finite());
        let term = if is_vast && !declared.domain.is_empty() {
            self.clamp(term, declared.domain.bounds())
        } else {
            term
        };
        self.problem.require(inside);
        Ok(Value::Int(term))
    }

    pub(super) fn clamp(&mut self, term: Term, (lo, hi): (i64, i64)) -> Term {
        let terms = &mut self.problem.terms;
        let (lo, hi) = (terms.constant(lo), terms.constant(hi));
        let capped = terms.fold(Fold::Min, &[term, hi]);
        terms.fold(Fold::Max, &[capped, lo])
    }

    /// The value that `call` gives to `var`.
    fn definition(&mut self, call: &Call<'_>, var: FlatVar) -> Result<Value, Stop> {
        self.tick()?;
        match (call.mode, call.form) {
            (Mode::Holds, Form::Function(_, function)) => {
                let (value, is_defined) = function(self, call.args)?;
                self.problem.require(is_defined);
                Ok(value)
            }
            (Mode::Holds, Form::Equation(equation)) => {
                let (own, others): (Vec<_>, Vec<_>) = equation(call.args)?
                    .into_iter()
                    .partition(|a| a.1 == Expr::Var(var));
                let rest = self.sum(&others)?;
                Ok(Value::Int(
                    self.problem.terms.linear(&[(-own[0].0, rest)], 0),
                ))
            }
            _ => self.test(call).map(Value::Int),
        }
    }
}
