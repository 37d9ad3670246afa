//! Lowers FlatZinc constraints to a [`Problem`].

mod argument;
mod builtin;
mod definition;
mod global;
mod integer;
mod logic;
mod set;

use rustc_hash::FxHashMap;

use super::{Constraint, Expr, Flat, FlatVar, Sort};
use crate::base::budget::{Load, Meter, Stop};
use crate::base::ranges::Ranges;
use crate::problem::Problem;
use crate::problem::terms::Term;
use argument::{constant, constants, malformed};
pub(crate) use builtin::is_builtin;
use builtin::{Call, Form, Mode};
pub(crate) use set::listable;

/// The most constraints in one submodel.
const MAX_CONSTRAINTS: usize = 2_000_000;

/// A column of the relation: a variable or a constant, and the values that it may take.
#[derive(Clone)]
pub(crate) struct Binding {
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

pub(crate) fn lower(
    flat: &Flat,
    constraints: &[&Constraint],
    columns: &[Binding],
    meter: &mut Meter,
) -> Result<Problem, Stop> {
    if constraints.len() > MAX_CONSTRAINTS {
        return Err(Stop::unsupported(format!(
            "it flattens to more than {MAX_CONSTRAINTS} constraints; table a smaller predicate"
        )));
    }
    if constraints
        .iter()
        .flat_map(|constraint| constraint.vars())
        .any(|var| flat.vars[var].sort == Sort::Float)
    {
        return Err(float());
    }
    let calls: Vec<Call<'_>> = constraints
        .iter()
        .map(|constraint| Call::of(constraint))
        .collect::<Result<_, _>>()?;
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
    columns
        .iter()
        .try_for_each(|column| lowering.column(column))?;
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
    problem.constraints = problem
        .terms
        .merge_tests(std::mem::take(&mut problem.constraints));
    Ok(problem)
}

pub(crate) fn float() -> Stop {
    Stop::unsupported(
        "it uses a float variable, whose values cannot be tabled; scale it to an integer",
    )
}

impl Lowering<'_> {
    fn column(&mut self, column: &Binding) -> Result<(), Stop> {
        let unbound = column
            .value
            .as_var()
            .filter(|var| !self.values.contains_key(var));
        let declared = match (
            &column.value,
            column.value.as_var().map(|var| &self.flat.vars[var]),
        ) {
            (Expr::Int(value), _) => Ranges::single(*value),
            (_, Some(var)) if matches!(var.sort, Sort::Int | Sort::Bool) => var.domain.clone(),
            _ => return Err(float()),
        };
        let var = self
            .problem
            .declare(declared.intersect(column.universe.ranges()));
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
        let column = |var: &FlatVar| {
            self.values.get(var).and_then(|value| {
                if let Value::Int(term) = value {
                    Some(*term)
                } else {
                    None
                }
            })
        };
        let mut columns = FxHashMap::default();
        for call in self.calls {
            if let ("bool2int", [Expr::Var(truth), Expr::Var(number)]) =
                (&*call.constraint.name, &call.constraint.args[..])
            {
                columns.extend(column(number).map(|term| (*truth, term)));
            }
        }
        for call in self.calls {
            if let ("set_in_reif", [Expr::Int(member), Expr::Var(set), Expr::Var(truth)]) =
                (&*call.constraint.name, &call.constraint.args[..])
            {
                self.memberships.extend(
                    column(truth)
                        .or(columns.get(truth).copied())
                        .map(|term| ((*set, *member), term)),
                );
            }
        }
    }

    fn tick(&mut self) -> Result<(), Stop> {
        let terms = &mut self.problem.terms;
        self.meter.tick_with(1 + terms.take_work(), || Load {
            nodes: 0,
            growth: terms.growth(),
        })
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
                    Value::Int(term) => self
                        .int(&call.args[result])
                        .map(|result| self.problem.terms.equal(term, result))?,
                    Value::Set(members) => self
                        .set(&call.args[result])
                        .map(|result| self.same_sets(&members, &result))?,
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
            Mode::Implied(control) => self
                .truth(control)
                .map(|control| self.problem.terms.implies(control, test))?,
            Mode::Reified(control) => self
                .truth(control)
                .map(|control| self.problem.terms.equal(control, test))?,
        })
    }
}
