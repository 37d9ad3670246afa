//! What a subproblem's own constraints cost a solver, which is what tabling would save.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::problem::Problem;
use crate::build::problem::terms::View;
use crate::minizinc::estimate;
use crate::minizinc::flatzinc::meaning::Meaning;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar};

/// The constraints that a MIP solver takes as they are.
const LINEAR: [&str; 8] = [
    "int_lin_le",
    "int_lin_eq",
    "int_le",
    "int_eq",
    "bool_clause",
    "array_bool_or",
    "array_bool_and",
    "bool_not",
];

/// A variable with more values than this is linearised by its bounds, not value by value.
const ENCODED_VALUES: u64 = 64;
/// The effort of a global or of a constraint on sets, for each of its variables.
const EFFORT_PER_VARIABLE: f64 = 2.0;

/// Figures of some FlatZinc constraints. A Boolean and its integer twin count as one variable,
/// with no constraint between them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Body {
    pub constraints: usize,
    /// About the size of the linearisation: the values of the variables in each constraint that
    /// is not linear.
    pub linearised: u64,
    /// The variables other than the columns.
    pub locals: usize,
    /// How many of them are no functions of the columns, so that a solver has to search for them.
    pub free_locals: usize,
    /// How many columns the constraints use more than once.
    pub reused: usize,
    /// As in [`estimate`].
    pub effort: f64,
    /// Whether it has arithmetic that solvers propagate weakly, even those that learn clauses.
    pub is_nonlinear: bool,
    /// Whether it comes to one test of a sum of the columns.
    pub is_one_sum: bool,
}

impl Body {
    /// Measures `constraints` over `columns`. `lowered` is the problem that they became.
    pub fn of(
        flat: &Flat,
        constraints: &[&Constraint],
        columns: &[Expr],
        lowered: &Problem,
    ) -> Self {
        let twins = integer_twins(constraints);
        let mut body = Self {
            free_locals: lowered.locals().len(),
            is_one_sum: is_one_sum(lowered),
            ..Self::default()
        };
        for constraint in constraints {
            body.add_effort(flat, constraint);
        }
        let mut uses = FxHashMap::<FlatVar, usize>::default();
        for constraint in constraints.iter().filter(|c| !is_coercion(c)) {
            body.constraints += 1;
            let is_linear = LINEAR.contains(&&*constraint.name);
            for var in constraint.vars() {
                let twin = twins.get(&var).copied().unwrap_or(var);
                *uses.entry(twin).or_default() += 1;
                if !is_linear {
                    body.linearised += flat.vars[var].domain.size().min(ENCODED_VALUES);
                }
            }
        }
        let columns: FxHashSet<FlatVar> = columns.iter().filter_map(Expr::as_var).collect();
        for (var, count) in uses {
            if !columns.contains(&var) {
                body.locals += 1;
            } else if count > 1 {
                body.reused += 1;
            }
        }
        body
    }

    /// For a body whose constraints are not known, and which any relation is taken to beat.
    pub fn boundless() -> Self {
        Self {
            linearised: u64::MAX,
            effort: f64::INFINITY,
            is_nonlinear: true,
            ..Self::default()
        }
    }

    fn add_effort(&mut self, flat: &Flat, constraint: &Constraint) {
        let variables = constraint.vars().count();
        let Some(meaning) = Meaning::of(constraint) else {
            self.effort += EFFORT_PER_VARIABLE * variables as f64;
            return;
        };
        self.effort += estimate::effort(&meaning, variables);
        let sizes = constraint.vars().map(|var| flat.vars[var].domain.size());
        self.is_nonlinear |= estimate::is_nonlinear(meaning.kind, sizes);
    }
}

fn is_one_sum(problem: &Problem) -> bool {
    let [only] = problem.constraints[..] else {
        return false;
    };
    let is_column = |term| {
        let var = problem.terms.as_var(term);
        var.is_some_and(|var| problem.columns.contains(&var))
    };
    match problem.terms.view(problem.subject(only)) {
        View::Linear(addends, _) => addends.iter().all(|addend| is_column(addend.term)),
        _ => false,
    }
}

fn is_coercion(constraint: &Constraint) -> bool {
    &*constraint.name == "bool2int"
}

/// The integer that each coerced Boolean is.
fn integer_twins(constraints: &[&Constraint]) -> FxHashMap<FlatVar, FlatVar> {
    constraints
        .iter()
        .filter(|constraint| is_coercion(constraint))
        .filter_map(|coercion| coercion.vars().next().zip(coercion.vars().nth(1)))
        .collect()
}
