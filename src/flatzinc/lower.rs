//! Lowers FlatZinc constraints to a [`Problem`].
//!
//! Most FlatZinc variables are functions of others. Each such local is replaced by its definition, and only what its
//! domain says of that definition is left as a constraint. A variable that has no definition, or whose definitions
//! form a cycle, stays a variable.

mod builtin;
mod global;
mod integer;
mod logic;
mod set;

use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, FlatVar, Sort};
use crate::base::budget::{Load, Meter, Stop};
use crate::base::ranges::Ranges;
use crate::problem::terms::{Fold, Term};
use crate::problem::{Problem, overflow};
use builtin::{Call, Form, Mode};
pub(crate) use builtin::is_builtin;
pub(crate) use set::listable;

/// The most constraints in one submodel.
const MAX_CONSTRAINTS: usize = 2_000_000;
/// The longest chain of definitions that is followed from one use.
const MAX_DEPTH: usize = 20_000;

/// A column of the relation: a variable or a constant, and the values that it may take.
#[derive(Clone)]
pub(crate) struct Column {
    pub value: Expr,
    pub universe: Ranges,
}

/// What a FlatZinc variable stands for.
#[derive(Clone)]
enum Value {
    Int(Term),
    /// The possible members in ascending order, each with the truth of its being one.
    Set(Vec<(i64, Term)>),
}

struct Lowering<'a> {
    flat: &'a Flat,
    problem: Problem,
    meter: &'a mut Meter,
    values: FxHashMap<FlatVar, Value>,
    /// The definitions that are not yet in use.
    definitions: FxHashMap<FlatVar, usize>,
    calls: &'a [Call<'a>],
    /// Whether each call has served as a definition, and so holds by construction.
    consumed: Vec<bool>,
    /// The columns that say whether a constant is in a set variable.
    memberships: FxHashMap<(FlatVar, i64), Term>,
    depth: usize,
}

pub(crate) fn lower(flat: &Flat, constraints: &[&Constraint], columns: &[Column], meter: &mut Meter) -> Result<Problem, Stop> {
    if constraints.len() > MAX_CONSTRAINTS {
        return Err(Stop::unsupported(format!("it flattens to more than {MAX_CONSTRAINTS} constraints; table a smaller predicate")));
    }
    if constraints.iter().flat_map(|constraint| constraint.vars()).any(|var| flat.vars[var].sort == Sort::Float) {
        return Err(float());
    }
    let calls: Vec<Call<'_>> = constraints.iter().map(|constraint| Call::of(constraint)).collect::<Result<_, _>>()?;
    let mut lowering = Lowering {
        flat,
        problem: Problem::default(),
        meter,
        values: FxHashMap::default(),
        definitions: FxHashMap::default(),
        calls: &calls,
        consumed: vec![false; calls.len()],
        memberships: FxHashMap::default(),
        depth: 0,
    };
    columns.iter().try_for_each(|column| lowering.column(column))?;
    lowering.find_memberships();
    let defined = lowering.choose_definitions();
    for (index, call) in calls.iter().enumerate() {
        if let Some(var) = defined[index] {
            lowering.value(var)?;
        }
        if !lowering.consumed[index] {
            let holds = lowering.holds(call)?;
            lowering.problem.require(holds);
        }
    }
    let mut problem = lowering.problem;
    problem.constraints = problem.terms.merge_tests(std::mem::take(&mut problem.constraints));
    Ok(problem)
}

pub(crate) fn float() -> Stop {
    Stop::unsupported("it uses a float variable, whose values cannot be tabled; scale it to an integer")
}

fn malformed(expected: &str) -> Stop {
    Stop::unsupported(format!("a FlatZinc constraint has an argument that is not {expected}; write it with `minizinc -c`"))
}

impl Lowering<'_> {
    fn column(&mut self, column: &Column) -> Result<(), Stop> {
        let unbound = column.value.as_var().filter(|var| !self.values.contains_key(var));
        let declared = match (&column.value, column.value.as_var().map(|var| &self.flat.vars[var])) {
            (Expr::Int(value), _) => Ranges::single(*value),
            (_, Some(var)) if matches!(var.sort, Sort::Int | Sort::Bool) => var.domain.clone(),
            _ => return Err(float()),
        };
        let var = self.problem.declare(declared.intersect(column.universe.ranges()));
        self.problem.columns.push(var);
        let term = self.problem.var(var);
        if let Some(unbound) = unbound {
            self.values.insert(unbound, Value::Int(term));
        } else {
            let value = self.int(&column.value)?;
            let same = self.problem.terms.equal(term, value);
            self.problem.require(same);
        }
        Ok(())
    }

    /// Lets the columns that test a set variable for a constant be that set's members, with no local in between.
    fn find_memberships(&mut self) {
        let column = |var: &FlatVar| self.values.get(var).and_then(|value| if let Value::Int(term) = value { Some(*term) } else { None });
        let mut columns = FxHashMap::default();
        for call in self.calls {
            if let ("bool2int", [Expr::Var(truth), Expr::Var(number)]) = (&*call.constraint.name, &call.constraint.args[..]) {
                columns.extend(column(number).map(|term| (*truth, term)));
            }
        }
        for call in self.calls {
            if let ("set_in_reif", [Expr::Int(member), Expr::Var(set), Expr::Var(truth)]) = (&*call.constraint.name, &call.constraint.args[..]) {
                self.memberships.extend(column(truth).or(columns.get(truth).copied()).map(|term| ((*set, *member), term)));
            }
        }
    }

    /// Picks the variable that each call defines: first where FlatZinc or the builtin says which, then for equations.
    fn choose_definitions(&mut self) -> Vec<Option<FlatVar>> {
        let mut defined = vec![None; self.calls.len()];
        for guess in [false, true] {
            for (index, call) in self.calls.iter().enumerate() {
                let is_free = |var: &FlatVar| !self.values.contains_key(var) && !self.definitions.contains_key(var);
                if defined[index].is_none() {
                    defined[index] = call.definable(guess).into_iter().filter(is_free).max();
                    self.definitions.extend(defined[index].map(|var| (var, index)));
                }
            }
        }
        defined
    }

    fn value(&mut self, var: FlatVar) -> Result<Value, Stop> {
        if let Some(known) = self.values.get(&var) {
            return Ok(known.clone());
        }
        // The definition is taken out while it is followed, so a cycle finds none and makes the variable a local.
        let value = match self.definitions.remove(&var).filter(|_| self.depth < MAX_DEPTH) {
            None => self.local(var)?,
            Some(index) => {
                self.depth += 1;
                let value = self.definition(&self.calls[index], var)?;
                self.depth -= 1;
                if let Some(local) = self.values.get(&var) {
                    return Ok(local.clone());
                }
                self.consumed[index] = !self.is_digit(&self.calls[index], var, &value);
                if self.consumed[index] { self.confine(value, var)? } else { self.local(var)? }
            }
        };
        self.values.insert(var, value.clone());
        Ok(value)
    }

    /// Whether `var` is a digit or a carry: a small variable in a short equation that weighs another local. Solving for
    /// it would lose its narrow domain, and along a chain the weights would multiply.
    fn is_digit(&self, call: &Call<'_>, var: FlatVar, definition: &Value) -> bool {
        let (Mode::Holds, Form::Equation(equation), Value::Int(term)) = (call.mode, call.form, definition) else { return false };
        let (addends, size) = (equation(call.args).unwrap_or_default(), self.flat.vars[var].domain.size());
        let is_column = |term: Term| self.problem.terms.as_var(term).is_some_and(|var| var < self.problem.columns.len());
        let is_local = |var: FlatVar| matches!(self.values.get(&var), Some(Value::Int(term)) if !is_column(*term));
        let (lo, hi) = self.problem.terms.bounds(*term);
        size <= 64 && addends.len() <= 8 && hi.abs_diff(lo) > 2 * size && addends.iter().any(|(factor, other)| factor.abs() > 1 && other.as_var().is_some_and(is_local))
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
            (Value::Set(members), true) => return Ok(Value::Set(self.confine_set(members, &declared.domain))),
            _ => return Err(malformed("of the type that its place needs")),
        };
        let terms = &mut self.problem.terms;
        let inside = terms.within(term, &declared.domain);
        let (lo, hi) = terms.bounds(term);
        // Products of products outgrow any integer unless the domain's bounds travel with them.
        let is_vast = hi.abs_diff(lo) >> 20 > declared.domain.size() || (hi.abs_diff(lo) >> 31 > 0 && inside != Term::TRUE && declared.domain.is_finite());
        let term = if is_vast && !declared.domain.is_empty() { self.clamp(term, declared.domain.bounds()) } else { term };
        self.problem.require(inside);
        Ok(Value::Int(term))
    }

    fn clamp(&mut self, term: Term, (lo, hi): (i64, i64)) -> Term {
        let terms = &mut self.problem.terms;
        let (lo, hi) = (terms.constant(lo), terms.constant(hi));
        let capped = terms.fold(Fold::Min, &[term, hi]);
        terms.fold(Fold::Max, &[capped, lo])
    }

    fn tick(&mut self) -> Result<(), Stop> {
        let terms = &mut self.problem.terms;
        self.meter.tick_with(1 + terms.take_work(), || Load { nodes: 0, growth: terms.growth() })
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
                let (own, others): (Vec<_>, Vec<_>) = equation(call.args)?.into_iter().partition(|a| a.1 == Expr::Var(var));
                let rest = self.sum(&others)?;
                Ok(Value::Int(self.problem.terms.linear(&[(-own[0].0, rest)], 0)))
            }
            _ => self.test(call).map(Value::Int),
        }
    }

    /// The truth of `call` without its reification.
    fn test(&mut self, call: &Call<'_>) -> Result<Term, Stop> {
        match call.form {
            Form::Test(test) => test(self, call.args),
            Form::Equation(equation) => {
                let sum = self.sum(&equation(call.args)?)?;
                Ok(self.problem.terms.within(sum, &Ranges::single(0)))
            }
            Form::Function(result, function) => {
                let (value, is_defined) = function(self, call.args)?;
                let is_result = match value {
                    Value::Int(term) => self.int(&call.args[result]).map(|result| self.problem.terms.equal(term, result))?,
                    Value::Set(members) => self.set(&call.args[result]).map(|result| self.same_sets(&members, &result))?,
                };
                Ok(self.problem.terms.and(&[is_defined, is_result]))
            }
        }
    }

    fn holds(&mut self, call: &Call<'_>) -> Result<Term, Stop> {
        self.tick()?;
        let test = self.test(call)?;
        Ok(match call.mode {
            Mode::Holds => test,
            Mode::Implied(control) => self.truth(control).map(|control| self.problem.terms.implies(control, test))?,
            Mode::Reified(control) => self.truth(control).map(|control| self.problem.terms.equal(control, test))?,
        })
    }

    fn int(&mut self, expr: &Expr) -> Result<Term, Stop> {
        match expr {
            Expr::Int(value) => Ok(self.problem.terms.constant(*value)),
            Expr::Var(var) => match self.value(*var)? {
                Value::Int(term) => Ok(term),
                Value::Set(_) => Err(malformed("an integer")),
            },
            Expr::Other => Err(overflow()),
            _ => Err(malformed("an integer")),
        }
    }

    fn ints(&mut self, array: &Expr) -> Result<Vec<Term>, Stop> {
        array.items().iter().map(|item| self.int(item)).collect()
    }

    fn truth(&mut self, expr: &Expr) -> Result<Term, Stop> {
        self.int(expr).map(|term| self.problem.terms.truth(term))
    }

    fn truths(&mut self, array: &Expr) -> Result<Vec<Term>, Stop> {
        array.items().iter().map(|item| self.truth(item)).collect()
    }

    fn sum(&mut self, addends: &[(i64, Expr)]) -> Result<Term, Stop> {
        let addends = addends.iter().map(|(factor, expr)| Ok((*factor, self.int(expr)?))).collect::<Result<Vec<_>, Stop>>()?;
        Ok(self.problem.terms.linear(&addends, 0))
    }
}

fn constant(expr: &Expr) -> Result<i64, Stop> {
    match expr {
        Expr::Int(value) => Ok(*value),
        Expr::Other => Err(overflow()),
        _ => Err(malformed("a constant")),
    }
}

fn constants(array: &Expr) -> Result<Vec<i64>, Stop> {
    array.items().iter().map(constant).collect()
}
