//! Picks each variable's definition, and puts the definitions in order.

use index_vec::{IndexVec, index_vec};

use super::{ConstraintId, Graph, Role};
use crate::flat::thresholds::SHORT_EQUATION;
use crate::minizinc::flatzinc::FlatVar;
use crate::minizinc::flatzinc::meaning::{Kind, tabled_result};

/// Why a constraint is taken for a variable's definition.
#[derive(Clone, Copy)]
enum Evidence {
    /// MiniZinc introduced it, as the result of a constraint with one other variable. Where several
    /// tests share a control variable, this one gives the narrowest cones.
    UnaryResult,
    /// It is a function's result or a control variable, and `defines_var` names it.
    MarkedResult,
    /// The same without the annotation, which MiniZinc 2.6.4 leaves off `int_mod` and others.
    IntroducedResult,
    /// It was introduced as the last column of a table, whose other columns determine it. Savile Row
    /// writes `mod` in that way.
    TabledResult,
    /// An equation can be solved for it, MiniZinc introduced it, and `defines_var` names it.
    MarkedIntroduced,
    /// A short equation can be solved for it. In `x = 8 * q + r`, the flattener may say that the
    /// user's `x` is defined, while it is `r` that follows from the others.
    ShortEquation,
    /// An equation can be solved for it, and `defines_var` names it.
    Marked,
    /// An equation can be solved for it, and MiniZinc introduced it.
    Equation,
}

impl Evidence {
    /// The surest come first.
    const ALL: [Self; 8] = [
        Self::UnaryResult,
        Self::MarkedResult,
        Self::IntroducedResult,
        Self::TabledResult,
        Self::MarkedIntroduced,
        Self::ShortEquation,
        Self::Marked,
        Self::Equation,
    ];
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

/// A definition whose inputs are being ordered.
struct Frame {
    var: FlatVar,
    definition: ConstraintId,
    /// How many of its variables have been looked at.
    seen: usize,
}

impl Graph<'_> {
    pub(super) fn choose_definitions(&mut self) {
        for evidence in Evidence::ALL {
            for id in self.roles.indices() {
                if self.roles[id] == Role::Root
                    && let Some(var) = self.definable(id, evidence)
                {
                    self.roles[id] = Role::Defines(var);
                    self.usage[var].definition = Some(id);
                }
            }
        }
        let mut visits = index_vec![Visit::New; self.usage.len()];
        for var in self.usage.indices() {
            self.order_from(var, &mut visits);
        }
    }

    fn definable(&self, id: ConstraintId, evidence: Evidence) -> Option<FlatVar> {
        let meaning = self.meaning(id);
        let marked = self.constraint(id).defines;
        let var = match evidence {
            Evidence::MarkedResult => marked.filter(|&var| meaning.result() == Some(var)),
            Evidence::UnaryResult if self.occurrences(id).len() > 2 => None,
            Evidence::UnaryResult | Evidence::IntroducedResult => {
                meaning.result().filter(|&var| self.is_introduced(var))
            }
            Evidence::TabledResult if meaning.kind != Kind::Table => None,
            Evidence::TabledResult => {
                let last = self.occurrences(id).last();
                last.filter(|&&var| self.is_introduced(var))?;
                tabled_result(meaning.args)
            }
            Evidence::MarkedIntroduced if !self.is_introduced(marked?) => None,
            Evidence::MarkedIntroduced | Evidence::Marked => {
                marked.filter(|var| meaning.unit_variables().contains(var))
            }
            Evidence::ShortEquation if self.occurrences(id).len() > SHORT_EQUATION => None,
            Evidence::ShortEquation | Evidence::Equation => meaning
                .unit_variables()
                .into_iter()
                .filter(|&var| self.is_introduced(var) && self.usage[var].definition.is_none())
                .max(),
        }?;
        let occurrences = self.occurrences(id).iter().filter(|&&other| other == var);
        let is_once = occurrences.count() == 1;
        (is_once && self.usage[var].definition.is_none()).then_some(var)
    }

    /// Appends `start` to the defined variables, after all that it depends on. A definition that
    /// would close a cycle becomes a root. Chains can be millions long, so this does not recurse.
    fn order_from(&mut self, start: FlatVar, visits: &mut IndexVec<FlatVar, Visit>) {
        let mut path = Vec::from_iter(self.open(start, visits));
        while let Some(frame) = path.last_mut() {
            let var = frame.var;
            let next = self.occurrences(frame.definition).get(frame.seen).copied();
            frame.seen += 1;
            match next {
                Some(input) if input == var => continue,
                Some(input) if visits[input] != Visit::Open => {
                    path.extend(self.open(input, visits));
                    continue;
                }
                Some(_) => {
                    self.roles[frame.definition] = Role::Root;
                    self.usage[var].definition = None;
                }
                None => self.defined.push(var),
            }
            visits[var] = Visit::Done;
            path.pop();
        }
    }

    fn open(&self, var: FlatVar, visits: &mut IndexVec<FlatVar, Visit>) -> Option<Frame> {
        let definition = self.usage[var].definition?;
        if visits[var] != Visit::New {
            return None;
        }
        visits[var] = Visit::Open;
        Some(Frame {
            var,
            definition,
            seen: 0,
        })
    }
}
