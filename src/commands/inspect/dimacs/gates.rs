//! Finds the gates of a circuit in its clauses, as Tseitin's encoding writes them.
//!
//! A hidden variable that is a function of others then needs no level, and the CNF of a diagram
//! becomes that diagram again. Invariant: a gate's clauses hold exactly if its output has its value.
//! Its inputs have lower numbers than its output, so no definitions form a cycle.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Clause, Literal};
use crate::base::budget::{Meter, Stop};

pub(super) enum Gate {
    /// Whether one of these is true.
    Any(Vec<Literal>),
    /// `if condition then yes else no`. An exclusive or is one too.
    Choice {
        condition: Literal,
        yes: Literal,
        no: Literal,
    },
}

pub(super) struct Circuit {
    /// Each with the literal that has its value. Those ascend by their variables.
    pub gates: Vec<(Literal, Gate)>,
    /// For each clause, whether a gate takes its place.
    pub is_in_gate: Vec<bool>,
}

/// A clause, with its position in the formula.
type Numbered<'a> = (usize, &'a [Literal]);

/// A gate, and the positions of its clauses.
struct Found {
    output: Literal,
    gate: Gate,
    clauses: Vec<usize>,
}

/// `is_hidden` is for the variables, counted from 1.
pub(super) fn find(
    clauses: &[Clause],
    is_hidden: &[bool],
    meter: &mut Meter,
) -> Result<Circuit, Stop> {
    let mut by_highest = BTreeMap::<Literal, Vec<Numbered<'_>>>::new();
    for (position, clause) in clauses.iter().enumerate().filter(|(_, it)| !it.is_xor) {
        meter.tick(1 + clause.literals.len())?;
        let variables = clause.literals.iter().map(|literal| literal.abs());
        let highest = variables.clone().max().unwrap_or(0);
        if is_hidden[highest as usize] && variables.filter(|&it| it == highest).count() == 1 {
            by_highest
                .entry(highest)
                .or_default()
                .push((position, &clause.literals));
        }
    }
    let mut circuit = Circuit {
        gates: Vec::new(),
        is_in_gate: vec![false; clauses.len()],
    };
    for (variable, own) in by_highest {
        meter.tick(own.len())?;
        if let Some(found) = any(variable, &own).or_else(|| choice(variable, &own)) {
            found
                .clauses
                .iter()
                .for_each(|&it| circuit.is_in_gate[it] = true);
            circuit.gates.push((found.output, found.gate));
        }
    }
    Ok(circuit)
}

/// The literal of `variable` in a clause that has just one, and the others.
fn split(variable: Literal, clause: &[Literal]) -> (Literal, Vec<Literal>) {
    let others = clause.iter().copied().filter(|it| it.abs() != variable);
    let sign = if clause.contains(&variable) { 1 } else { -1 };
    (sign * variable, others.collect())
}

/// `not output \/ a \/ b`, with `output \/ not a` and `output \/ not b`.
fn any(variable: Literal, own: &[Numbered<'_>]) -> Option<Found> {
    let mut pairs = FxHashMap::default();
    for &(position, clause) in own.iter().filter(|(_, clause)| clause.len() == 2) {
        let (literal, others) = split(variable, clause);
        pairs.insert((literal, others[0]), position);
    }
    let mut longer = own.iter().filter(|(_, clause)| clause.len() >= 2);
    longer.find_map(|&(position, clause)| {
        let (negated, inputs) = split(variable, clause);
        let converses = inputs
            .iter()
            .map(|&input| pairs.get(&(-negated, -input)).copied());
        Some(Found {
            output: -negated,
            clauses: converses.chain([Some(position)]).collect::<Option<_>>()?,
            gate: Gate::Any(inputs),
        })
    })
}

/// All clauses of three literals together, if they say that `variable` is a choice.
fn choice(variable: Literal, own: &[Numbered<'_>]) -> Option<Found> {
    let triples = Vec::from_iter(own.iter().filter(|(_, clause)| clause.len() == 3));
    let mut variables = Vec::from_iter(triples.iter().flat_map(|it| it.1).map(|it| it.abs()));
    variables.sort_unstable();
    variables.dedup();
    let (_, inputs) = variables.split_last().filter(|_| variables.len() <= 4)?;
    // A row of the truth table has a bit for each variable.
    let holds = |row: u32, literal: Literal| {
        let bit = variables.partition_point(|&it| it < literal.abs());
        (row >> bit & 1 == 1) == (literal > 0)
    };
    let is_model = |row: u32| {
        triples
            .iter()
            .all(|it| it.1.iter().any(|&it| holds(row, it)))
    };
    let models = Vec::from_iter((0..1 << variables.len()).map(is_model));
    let literals = Vec::from_iter(inputs.iter().flat_map(|&input| [input, -input]));
    let pairs = literals
        .iter()
        .flat_map(|&yes| literals.iter().map(move |&no| (yes, no)));
    let mut guesses = inputs
        .iter()
        .flat_map(|&it| pairs.clone().map(move |pair| (it, pair)));
    let (condition, (yes, no)) = guesses.find(|&(condition, (yes, no))| {
        (0..).zip(&models).all(|(row, &is_model)| {
            let chosen = if holds(row, condition) { yes } else { no };
            is_model == (holds(row, variable) == holds(row, chosen))
        })
    })?;
    Some(Found {
        output: variable,
        gate: Gate::Choice { condition, yes, no },
        clauses: triples.iter().map(|it| it.0).collect(),
    })
}
