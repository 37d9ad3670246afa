//! Looks up a constraint's meaning by its name. Every builtin has its `_reif` and `_imp` forms from
//! here.

use super::{Lowering, Value, global, integer, logic, set};
use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use crate::base::twin::stem;
use crate::build::problem::terms::{Addend, Term};
use crate::minizinc::flatzinc::meaning::tabled_result;
use crate::minizinc::flatzinc::standard::without_prefix;
use crate::minizinc::flatzinc::{Constraint, Expr, FlatVar};

/// The result of a function that may be undefined.
pub(super) struct Partial {
    pub value: Value,
    pub is_defined: Term,
}

impl Partial {
    pub fn int(term: Term, is_defined: Term) -> Self {
        let value = Value::Int(term);
        Self { value, is_defined }
    }

    pub fn total(value: Value) -> Self {
        let is_defined = Term::TRUE;
        Self { value, is_defined }
    }
}

/// A sum of arguments.
pub(super) type Addends = Vec<Addend<Expr>>;

type Lower<T> = fn(&mut Lowering<'_>, &[Expr]) -> Result<T, Stop>;
type SumOf = fn(&[Expr]) -> Result<Addends, Stop>;

/// What a comparison asks of its sum.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    Zero,
    NotZero,
    Negative,
    NotNegative,
    Positive,
    NotPositive,
}

impl Sign {
    pub fn values(self) -> Ranges {
        match self {
            Self::Zero => Ranges::single(0),
            Self::NotZero => Ranges::single(0).complement(),
            Self::Negative => Ranges::range(-INF, -1),
            Self::NotNegative => Ranges::range(0, INF),
            Self::Positive => Ranges::range(1, INF),
            Self::NotPositive => Ranges::range(-INF, 0),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Gives the constraint's truth.
    Test(Lower<Term>),
    /// Gives the value of the argument at the index `result`.
    Function {
        result: usize,
        compute: Lower<Partial>,
    },
    /// Gives a sum that has `sign`.
    Comparison { sum: SumOf, sign: Sign },
}

pub(super) struct Builtin {
    /// The number of arguments, without a control variable.
    arity: usize,
    form: Form,
}

impl Builtin {
    pub fn test(arity: usize, test: Lower<Term>) -> Self {
        let form = Form::Test(test);
        Self { arity, form }
    }

    /// A function whose result is its last argument.
    pub fn function(arity: usize, compute: Lower<Partial>) -> Self {
        let result = arity - 1;
        let form = Form::Function { result, compute };
        Self { arity, form }
    }

    /// A function whose result is its first argument.
    pub fn result_first(arity: usize, compute: Lower<Partial>) -> Self {
        let form = Form::Function { result: 0, compute };
        Self { arity, form }
    }

    pub fn comparison(arity: usize, sum: SumOf, sign: Sign) -> Self {
        let form = Form::Comparison { sum, sign };
        Self { arity, form }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    Holds,
    Reified(&'a Expr),
    Implied(&'a Expr),
}

/// Which variables an equation may be solved for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unknown {
    /// The one of its `defines_var` annotation.
    Annotated,
    Any,
}

pub(super) struct Call<'a> {
    pub constraint: &'a Constraint,
    pub form: Form,
    pub mode: Mode<'a>,
    /// The arguments without the control variable.
    pub args: &'a [Expr],
}

fn lookup(name: &str) -> Option<Builtin> {
    integer::builtin(name)
        .or_else(|| logic::builtin(name))
        .or_else(|| set::builtin(name))
        .or_else(|| global::builtin(name))
}

/// `bool_and(a, b, r)` and its like are reified without saying so.
fn is_gate(name: &str) -> bool {
    ["bool_and", "bool_or", "bool_xor"]
        .iter()
        .any(|gate| name.ends_with(gate))
}

impl<'a> Call<'a> {
    pub fn of(constraint: &'a Constraint) -> Result<Self, Stop> {
        let name = &*constraint.name;
        let Builtin { arity, form } = lookup(stem(name))
            .or_else(|| lookup(stem(without_prefix(name))))
            .ok_or_else(|| unknown(name))?;
        let has_suffix = stem(name) != name;
        let mode = match constraint.args.get(arity..) {
            Some([]) if !has_suffix => Mode::Holds,
            Some([control]) if name.ends_with("_imp") => Mode::Implied(control),
            Some([control]) if has_suffix || is_gate(name) => Mode::Reified(control),
            _ => {
                return Err(Stop::unsupported(format!(
                    "`{name}` has the wrong number of arguments; write FlatZinc with `minizinc -c`"
                )));
            }
        };
        Ok(Self {
            constraint,
            form,
            mode,
            args: &constraint.args[..arity],
        })
    }

    /// The sum that the call requires to be zero, if that is what it does.
    pub fn equation(&self) -> Option<Addends> {
        match (self.mode, self.form) {
            (
                Mode::Holds,
                Form::Comparison {
                    sum,
                    sign: Sign::Zero,
                },
            ) => sum(self.args).ok(),
            _ => None,
        }
    }

    /// Whether it is a table that is marked as the definition of its last column, and is one.
    pub fn is_lookup(&self) -> bool {
        without_prefix(&self.constraint.name) == "table_int"
            && self.constraint.defines.is_some()
            && self.constraint.defines == tabled_result(self.args)
    }

    /// The variables that the call can define.
    pub fn definable(&self, unknown: Unknown) -> Vec<FlatVar> {
        match (self.mode, self.form) {
            (Mode::Reified(control), _) => Vec::from_iter(control.as_var()),
            (Mode::Holds, Form::Function { result, .. }) => {
                Vec::from_iter(self.args[result].as_var())
            }
            _ if self.is_lookup() => Vec::from_iter(self.constraint.defines),
            _ => {
                let mut vars = solvable(&self.equation().unwrap_or_default());
                vars.retain(|&var| unknown == Unknown::Any || self.constraint.defines == Some(var));
                vars
            }
        }
    }
}

/// The variables that come once in `equation`, with a factor of 1 or -1.
fn solvable(equation: &[Addend<Expr>]) -> Vec<FlatVar> {
    let mut uses: Vec<Addend<FlatVar>> = equation
        .iter()
        .filter_map(|addend| Some(Addend::new(addend.factor, addend.term.as_var()?)))
        .collect();
    uses.sort_unstable_by_key(|addend| addend.term);
    uses.chunk_by(|a, b| a.term == b.term)
        .filter(|alike| matches!(alike, [Addend { factor: -1 | 1, .. }]))
        .map(|alike| alike[0].term)
        .collect()
}

fn unknown(name: &str) -> Stop {
    match stem(name) {
        _ if name.contains("float") => super::float(),
        "set_le" | "set_lt" => Stop::unsupported(
            "it orders sets with `<` or `<=`, which solvers read differently; \
             compare their members instead",
        ),
        _ => Stop::unsupported(format!(
            "it uses `{name}`, a constraint without a definition; give that predicate a body"
        )),
    }
}
