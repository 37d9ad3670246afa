//! Turns clauses into constraints, and those that spell out a [gate](super::gates) into its definition.

use super::gates::{self, Gate};
use super::{Clause, Literal};
use crate::base::budget::{Meter, Stop};
use crate::commands::inspect::subjects::Goal;
use crate::diagram::relation::Column;
use crate::minizinc::flatzinc::{Expr, Flat};

struct Formula {
    goal: Goal,
    /// For each variable, counted from 0.
    truths: Vec<Expr>,
}

/// `columns` has the variables to project on, counted from 1.
pub(super) fn goal(
    variables: usize,
    clauses: &[Clause],
    columns: impl Iterator<Item = (usize, Column)>,
    meter: &mut Meter,
) -> Result<Goal, Stop> {
    let mut goal = Goal::new(Flat::default());
    let mut truths = Vec::new();
    for _ in 0..variables {
        meter.tick(1)?;
        truths.push(goal.declare_boolean());
    }
    let mut is_hidden = vec![true; variables + 1];
    for (variable, label) in columns {
        meter.tick(1)?;
        goal.add_column(truths[variable - 1].clone(), label);
        is_hidden[variable] = false;
    }
    let mut formula = Formula { goal, truths };
    let circuit = gates::find(clauses, &is_hidden, meter)?;
    for (output, gate) in &circuit.gates {
        meter.tick(1)?;
        formula.define(*output, gate);
    }
    for (clause, is_in_gate) in clauses.iter().zip(circuit.is_in_gate) {
        meter.tick(1 + clause.literals.len())?;
        if !is_in_gate {
            formula.require(clause);
        }
    }
    Ok(formula.goal)
}

fn array(items: Vec<Expr>) -> Expr {
    Expr::Array(items.into())
}

impl Formula {
    fn truth(&self, literal: Literal) -> Expr {
        self.truths[literal.unsigned_abs() as usize - 1].clone()
    }

    /// The variables of the positive literals, and those of the negative ones.
    fn sides(&self, literals: &[Literal]) -> [Vec<Expr>; 2] {
        [true, false].map(|is_positive| {
            let side = literals.iter().filter(|&&it| (it > 0) == is_positive);
            side.map(|&literal| self.truth(literal)).collect()
        })
    }

    fn require(&mut self, clause: &Clause) {
        let [mut positive, mut negative] = self.sides(&clause.literals);
        if clause.is_xor {
            // Each negation turns the parity around.
            positive.push(Expr::Int(negative.len() as i64 % 2));
            positive.append(&mut negative);
            self.goal.post("array_bool_xor", vec![array(positive)]);
        } else {
            self.goal
                .post("bool_clause", vec![array(positive), array(negative)]);
        }
    }

    fn define(&mut self, output: Literal, gate: &Gate) {
        let truth = match output > 0 {
            true => self.truth(output),
            false => self.goal.declare_boolean(),
        };
        match *gate {
            Gate::Any(ref inputs) => self.define_any(inputs, truth.clone()),
            Gate::Choice { condition, yes, no } => {
                let halves = [[-condition, yes], [condition, no]].map(|inputs| {
                    let half = self.goal.declare_boolean();
                    self.define_any(&inputs, half.clone());
                    half
                });
                self.post_definition("array_bool_and", vec![array(halves.into()), truth.clone()]);
            }
        }
        if output < 0 {
            self.post_definition("bool_not", vec![truth, self.truth(output)]);
        }
    }

    fn define_any(&mut self, inputs: &[Literal], truth: Expr) {
        let [positive, negative] = self.sides(inputs).map(array);
        self.post_definition("bool_clause_reif", vec![positive, negative, truth]);
    }

    /// Posts a constraint that defines its last argument.
    fn post_definition(&mut self, name: &str, args: Vec<Expr>) {
        let defined = args.last().and_then(Expr::as_var);
        self.goal.post(name, args);
        if let Some(posted) = self.goal.flat.constraints.last_mut() {
            posted.defines = defined;
        }
    }
}
