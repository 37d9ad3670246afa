//! Looks up a constraint's meaning by its name. Every builtin has its `_reif` and `_imp` forms from here.

use super::{Lowering, Value, global, integer, logic, set};
use crate::base::budget::Stop;
use crate::flatzinc::{Constraint, Expr, FlatVar};
use crate::problem::terms::Term;

/// A value, and the truth of its being defined.
pub(super) type Partial = (Value, Term);
/// Factors with their arguments.
pub(super) type Addends = Vec<(i64, Expr)>;

#[derive(Clone, Copy)]
pub(super) enum Form {
    /// Gives the constraint's truth.
    Test(fn(&mut Lowering<'_>, &[Expr]) -> Result<Term, Stop>),
    /// Gives the value of the argument at this index.
    Function(
        usize,
        fn(&mut Lowering<'_>, &[Expr]) -> Result<Partial, Stop>,
    ),
    /// Gives a sum that is zero. It can be solved for any variable whose factor is 1 or -1.
    Equation(fn(&[Expr]) -> Result<Addends, Stop>),
}

/// A number of arguments, and a meaning.
pub(super) type Builtin = (usize, Form);

#[derive(Clone, Copy)]
pub(super) enum Mode<'a> {
    Holds,
    Reified(&'a Expr),
    Implied(&'a Expr),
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

fn stem(name: &str) -> &str {
    name.strip_suffix("_reif")
        .or_else(|| name.strip_suffix("_imp"))
        .unwrap_or(name)
}

/// Whether `name` is one of FlatZinc's own constraints, not a global.
pub(crate) fn is_builtin(name: &str) -> bool {
    lookup(stem(name)).is_some() && global::builtin(stem(name)).is_none()
}

impl<'a> Call<'a> {
    pub fn of(constraint: &'a Constraint) -> Result<Self, Stop> {
        let name = &*constraint.name;
        let (arity, form) = lookup(stem(name)).ok_or_else(|| unknown(name))?;
        // `bool_and(a, b, r)` and its like are reified without saying so.
        let may_have_control = stem(name) != name
            || ["and", "or", "xor"]
                .iter()
                .any(|gate| name.ends_with(&format!("bool_{gate}")));
        let mode = match constraint.args.split_at_checked(arity) {
            Some((_, [])) if stem(name) == name => Mode::Holds,
            Some((_, [control])) if name.ends_with("_imp") => Mode::Implied(control),
            Some((_, [control])) if may_have_control => Mode::Reified(control),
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

    /// The variables that the call can define. An equation offers the one that FlatZinc names, or with `guess` any.
    pub fn definable(&self, guess: bool) -> Vec<FlatVar> {
        match (self.mode, self.form) {
            (Mode::Reified(control), _) => control.as_var().into_iter().collect(),
            (Mode::Holds, Form::Function(result, _)) => {
                self.args[result].as_var().into_iter().collect()
            }
            (Mode::Holds, Form::Equation(equation)) => {
                let addends = equation(self.args).unwrap_or_default();
                let mut vars: Vec<(FlatVar, i64)> = addends
                    .iter()
                    .filter_map(|(f, expr)| Some((expr.as_var()?, *f)))
                    .collect();
                vars.sort_unstable();
                let units = vars
                    .chunk_by(|a, b| a.0 == b.0)
                    .filter(|uses| matches!(uses, [(_, -1 | 1)]));
                units
                    .map(|uses| uses[0].0)
                    .filter(|&var| guess || self.constraint.defines == Some(var))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

fn unknown(name: &str) -> Stop {
    match stem(name) {
        _ if name.contains("float") => super::float(),
        "set_le" | "set_lt" => Stop::unsupported(
            "it orders sets with `<` or `<=`, which solvers read differently; compare their members instead",
        ),
        _ => Stop::unsupported(format!(
            "it uses `{name}`, a constraint without a definition; give that predicate a body"
        )),
    }
}
