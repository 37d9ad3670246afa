//! Substitutes defined variables.
//!
//! Most FlatZinc variables are functions of others. Each such local is replaced by its definition,
//! and only what its domain says of that definition is left as a constraint. A variable that has no
//! definition, or whose definitions form a cycle, stays a variable.

use index_vec::{IndexVec, index_vec};

use super::argument::malformed;
use super::builtin::{Addends, Call, Form, Mode, Partial, Unknown};
use super::{CallId, Lowering, Value, global};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;
use crate::build::problem::terms::{Fold, Term};
use crate::minizinc::flatzinc::{Expr, FlatVar, Sort};

/// The longest chain of definitions that is followed from one use.
const MAX_DEPTH: usize = 20_000;
/// A digit has no more values than this, and its equation no more addends.
const DIGIT_VALUES: u64 = 64;
const DIGIT_ADDENDS: usize = 8;

impl Lowering<'_> {
    /// Picks the variable that each call defines: first where FlatZinc or the builtin says which,
    /// then for the other equations.
    pub(super) fn choose_definitions(&mut self) -> IndexVec<CallId, Option<FlatVar>> {
        let mut defined = index_vec![None; self.calls.len()];
        for unknown in [Unknown::Annotated, Unknown::Any] {
            for (id, call) in self.calls.iter_enumerated() {
                if defined[id].is_some() {
                    continue;
                }
                let candidates = call.definable(unknown).into_iter();
                if let Some(var) = candidates.filter(|&var| self.is_free(var)).max() {
                    defined[id] = Some(var);
                    self.definitions.insert(var, id);
                }
            }
        }
        defined
    }

    fn is_free(&self, var: FlatVar) -> bool {
        !self.values.contains_key(&var) && !self.definitions.contains_key(&var)
    }

    pub(super) fn value(&mut self, var: FlatVar) -> Result<Value, Stop> {
        if let Some(known) = self.values.get(&var) {
            return Ok(known.clone());
        }
        // The definition is taken out while it is followed, so a cycle finds none and makes the
        // variable a local.
        let value = match self.definitions.remove(&var) {
            Some(id) if self.depth < MAX_DEPTH => self.follow(id, var)?,
            _ => self.local(var)?,
        };
        self.values.insert(var, value.clone());
        Ok(value)
    }

    /// What `var` stands for, given that the call `id` can define it.
    fn follow(&mut self, id: CallId, var: FlatVar) -> Result<Value, Stop> {
        let call = &self.calls[id];
        self.depth += 1;
        let value = self.definition(call, var)?;
        self.depth -= 1;
        if let Some(in_cycle) = self.values.get(&var) {
            return Ok(in_cycle.clone());
        }
        if self.is_digit(call, var, &value) {
            return self.local(var);
        }
        self.is_consumed[id] = true;
        let value = self.confine(value, var)?;
        self.problem.settle_places(call.constraint.place.as_ref());
        Ok(value)
    }

    /// Whether `var` is a digit or a carry: a small variable in a short equation that weighs
    /// another local. Solving for it would lose its narrow domain, and along a chain the weights
    /// would multiply.
    fn is_digit(&self, call: &Call<'_>, var: FlatVar, definition: &Value) -> bool {
        let (Some(addends), Value::Int(term)) = (call.equation(), definition) else {
            return false;
        };
        let size = self.vars[var].domain.size();
        let (lo, hi) = self.problem.terms.bounds(*term);
        size <= DIGIT_VALUES
            && addends.len() <= DIGIT_ADDENDS
            && hi.abs_diff(lo) > 2 * size
            && addends
                .iter()
                .any(|addend| addend.factor.abs() > 1 && self.is_local(&addend.term))
    }

    /// Whether `expr` is an integer variable that has been lowered, and not to a column.
    fn is_local(&self, expr: &Expr) -> bool {
        let Some(term) = expr.as_var().and_then(|var| self.known_int(var)) else {
            return false;
        };
        // The columns were declared first.
        let columns = self.problem.columns.len();
        self.problem
            .terms
            .as_var(term)
            .is_none_or(|var| var >= columns)
    }

    fn local(&mut self, var: FlatVar) -> Result<Value, Stop> {
        let declared = &self.vars[var];
        if declared.sort == Sort::Set {
            return self.local_set(var).map(Value::Set);
        }
        Ok(Value::Int(self.problem.fresh(declared.domain.clone())))
    }

    /// Requires a definition to lie in its variable's domain.
    fn confine(&mut self, value: Value, var: FlatVar) -> Result<Value, Stop> {
        let declared = &self.vars[var];
        let is_set = declared.sort == Sort::Set;
        match value {
            Value::Int(term) if !is_set => Ok(Value::Int(self.confine_int(term, &declared.domain))),
            Value::Set(members) if is_set => {
                Ok(Value::Set(self.confine_set(members, &declared.domain)))
            }
            _ => Err(malformed("of the type that its place needs")),
        }
    }

    fn confine_int(&mut self, mut term: Term, domain: &Ranges) -> Term {
        let is_inside = self.problem.terms.within(term, domain);
        let (lo, hi) = self.problem.terms.bounds(term);
        let span = hi.abs_diff(lo);
        // Products of products outgrow any integer unless the domain's bounds travel with them.
        let dwarfs_domain = span >> 20 > domain.size();
        let may_overflow = span >> 31 > 0 && is_inside != Term::TRUE && domain.is_finite();
        if (dwarfs_domain || may_overflow) && !domain.is_empty() {
            term = self.clamp(term, domain.bounds());
        }
        self.problem.require(is_inside);
        term
    }

    pub(super) fn clamp(&mut self, term: Term, (lo, hi): Interval) -> Term {
        let terms = &mut self.problem.terms;
        let least = terms.constant(lo);
        let most = terms.constant(hi);
        let capped = terms.fold(Fold::Min, &[term, most]);
        terms.fold(Fold::Max, &[capped, least])
    }

    /// The value that `call` gives to `var`.
    fn definition(&mut self, call: &Call<'_>, var: FlatVar) -> Result<Value, Stop> {
        self.tick()?;
        if let Some(equation) = call.equation() {
            return self.solve_for(var, equation).map(Value::Int);
        }
        if let (Mode::Holds, Form::Function { compute, .. }) = (call.mode, call.form) {
            let Partial { value, is_defined } = compute(self, call.args)?;
            self.problem.require(is_defined);
            return Ok(value);
        }
        if call.is_lookup() {
            let Partial { value, is_defined } = global::lookup(self, call.args)?;
            self.problem.require(is_defined);
            return Ok(value);
        }
        debug_assert!(matches!(call.mode, Mode::Reified(_)));
        self.test(call).map(Value::Int)
    }

    fn solve_for(&mut self, var: FlatVar, equation: Addends) -> Result<Term, Stop> {
        let (own, others): (Addends, Addends) = equation
            .into_iter()
            .partition(|addend| addend.term == Expr::Var(var));
        debug_assert!(own.len() == 1 && own[0].factor.abs() == 1);
        let rest = self.sum(&others)?;
        Ok(self.problem.terms.scale(-own[0].factor, rest))
    }
}
