//! Lowers FlatZinc constraints to a [`Problem`].
//!
//! Cache keys hang on the order in which terms are made here. See [`crate::build::problem::terms`].

mod argument;
mod builtin;
mod definition;
mod global;
mod graph;
mod integer;
mod logic;
mod power;
mod set;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use crate::base::budget::{Load, Meter, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::Problem;
use crate::build::problem::terms::Term;
use crate::minizinc::flatzinc::expand::{Cycles, Expansion, Flaw};
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort, Variable};
use builtin::{Call, Form, Mode, Partial};
pub(crate) use set::listable;
use set::{Members, Membership};

/// The most constraints in one submodel.
const MAX_CONSTRAINTS: usize = 2_000_000;

/// A column of the relation: a variable or a constant, and the values that it may take.
#[derive(Clone)]
pub(crate) struct Binding {
    pub value: Expr,
    pub universe: Ranges,
}

index_vec::define_index_type! {
    /// A constraint's index among those that are lowered.
    struct CallId = u32;
}

/// What a FlatZinc variable stands for.
#[derive(Clone)]
enum Value {
    Int(Term),
    Set(Members),
}

struct Lowering<'a> {
    vars: &'a IndexVec<FlatVar, Variable>,
    problem: Problem,
    meter: &'a mut Meter,
    values: FxHashMap<FlatVar, Value>,
    /// The definitions that are not yet in use.
    definitions: FxHashMap<FlatVar, CallId>,
    calls: &'a IndexVec<CallId, Call<'a>>,
    /// Whether each call has served as a definition, and so holds by construction.
    is_consumed: IndexVec<CallId, bool>,
    /// The columns that say whether a constant is in a set variable.
    memberships: FxHashMap<Membership, Term>,
    /// How many definitions are being followed, one inside another.
    depth: usize,
}

/// The problem whose relation holds the values of `columns` for which `constraints` can hold.
pub(crate) fn lower(
    flat: &Flat,
    constraints: &[&Constraint],
    columns: &[Binding],
    meter: &mut Meter,
) -> Result<Problem, Stop> {
    let expansion = expanded(flat, constraints)?;
    let calls: IndexVec<CallId, Call<'_>> = expansion
        .constraints()
        .map(Call::of)
        .collect::<Result<_, _>>()?;
    let mut lowering = Lowering {
        vars: &expansion.vars,
        problem: Problem::default(),
        meter,
        values: FxHashMap::default(),
        definitions: FxHashMap::default(),
        calls: &calls,
        is_consumed: index_vec![false; calls.len()],
        memberships: FxHashMap::default(),
        depth: 0,
    };
    for column in columns {
        lowering.bind(column)?;
        lowering.meter.watch()?;
    }
    lowering.find_memberships();
    let defined = lowering.choose_definitions();
    for (id, call) in calls.iter_enumerated() {
        if let Some(var) = defined[id] {
            lowering.value(var)?;
        }
        if !lowering.is_consumed[id] {
            let holds = lowering.holds(call)?;
            lowering.problem.require(holds);
        }
        let place = call.constraint.place.as_ref();
        lowering.problem.settle_places(place);
    }
    lowering.problem.merge_tests();
    Ok(lowering.problem)
}

/// The constraints with their globals spelled out, unless they are too many or have floats.
fn expanded<'a>(flat: &'a Flat, constraints: &[&'a Constraint]) -> Result<Expansion<'a>, Stop> {
    if constraints.len() > MAX_CONSTRAINTS {
        return Err(Stop::unsupported(format!(
            "it flattens to more than {MAX_CONSTRAINTS} constraints; table a smaller predicate"
        )));
    }
    let mut vars = constraints.iter().flat_map(|constraint| constraint.vars());
    if vars.any(|var| flat.vars[var].sort == Sort::Float) {
        return Err(float());
    }
    let mut expansion = Expansion::new(&flat.vars, Cycles::Whole);
    for constraint in constraints {
        let name = &constraint.name;
        expansion.add(constraint).map_err(|flaw| {
            Stop::unsupported(match flaw {
                Flaw::Malformed => format!(
                    "it calls `{name}` with arguments whose meaning mddc does not know; \
                     flatten the model without that solver's library"
                ),
                Flaw::TooLarge => {
                    format!("its `{name}` is too large to spell out; table a smaller predicate")
                }
            })
        })?;
    }
    Ok(expansion)
}

pub(crate) fn float() -> Stop {
    Stop::unsupported(
        "it uses a float variable, whose values cannot be tabled; scale it to an integer",
    )
}

impl Lowering<'_> {
    /// Declares the next column.
    fn bind(&mut self, column: &Binding) -> Result<(), Stop> {
        let declared = match column.value {
            Expr::Int(value) => Ranges::single(value),
            Expr::Var(var) if matches!(self.vars[var].sort, Sort::Int | Sort::Bool) => {
                self.vars[var].domain.clone()
            }
            _ => return Err(float()),
        };
        let var = self
            .problem
            .declare(declared.intersect(column.universe.ranges()));
        self.problem.columns.push(var);
        let term = self.problem.var(var);
        match column.value {
            Expr::Var(unbound) if !self.values.contains_key(&unbound) => {
                self.values.insert(unbound, Value::Int(term));
            }
            // A constant, or a variable that an earlier column has too.
            _ => {
                let value = self.int(&column.value)?;
                let same = self.problem.terms.equal(term, value);
                self.problem.require(same);
            }
        }
        Ok(())
    }

    /// The term of an integer variable that has been lowered already.
    fn known_int(&self, var: FlatVar) -> Option<Term> {
        match self.values.get(&var)? {
            Value::Int(term) => Some(*term),
            Value::Set(_) => None,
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
            Form::Comparison { sum, sign } => {
                let sum = self.sum(&sum(call.args)?)?;
                Ok(self.problem.terms.within(sum, &sign.values()))
            }
            Form::Function { result, compute } => {
                let Partial { value, is_defined } = compute(self, call.args)?;
                let is_result = self.is_equal(&value, &call.args[result])?;
                Ok(self.problem.terms.and(&[is_defined, is_result]))
            }
        }
    }

    fn is_equal(&mut self, value: &Value, other: &Expr) -> Result<Term, Stop> {
        match value {
            Value::Int(term) => {
                let other = self.int(other)?;
                Ok(self.problem.terms.equal(*term, other))
            }
            Value::Set(members) => {
                let other = self.set(other)?;
                Ok(self.same_sets(members, &other))
            }
        }
    }

    /// The truth of `call` with its reification.
    fn holds(&mut self, call: &Call<'_>) -> Result<Term, Stop> {
        self.tick()?;
        let test = self.test(call)?;
        match call.mode {
            Mode::Holds => Ok(test),
            Mode::Implied(control) => {
                let control = self.truth(control)?;
                Ok(self.problem.terms.implies(control, test))
            }
            Mode::Reified(control) => {
                let control = self.truth(control)?;
                Ok(self.problem.terms.equal(control, test))
            }
        }
    }
}
