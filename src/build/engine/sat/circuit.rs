//! Logic gates in CNF. Each gate's output is equivalent to its function, and equal gates are
//! shared.

use std::ops::Not;

use rustc_hash::FxHashMap;

/// A SAT variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lit(i32);

impl Lit {
    /// The first variable, which every circuit requires to be true.
    pub const TRUE: Self = Self(1);
    pub const FALSE: Self = Self(-1);

    /// As DIMACS has it: the variable counted from 1, negative for its negation.
    pub fn to_dimacs(self) -> i32 {
        self.0
    }

    pub fn of_bool(holds: bool) -> Self {
        Self::TRUE.is(holds)
    }

    /// The literal that is true when this one has `value`.
    pub fn is(self, value: bool) -> Self {
        if value { self } else { !self }
    }

    fn is_positive(self) -> bool {
        self.0 > 0
    }

    /// Its variable, counted from 0.
    fn index(self) -> usize {
        self.0.unsigned_abs() as usize - 1
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

pub(super) type Clause = Vec<Lit>;

/// A value for each SAT variable.
pub(super) struct Model(Vec<bool>);

impl Model {
    /// The model in which `lits` hold, given as in DIMACS. The other variables are false.
    pub fn from_dimacs(lits: impl IntoIterator<Item = i32>, variables: usize) -> Self {
        let mut values = vec![false; variables];
        for lit in lits.into_iter().map(Lit) {
            if lit.is_positive() {
                values[lit.index()] = true;
            }
        }
        Self(values)
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.0[lit.index()] == lit.is_positive()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Vec<Lit>),
    Xor(Lit, Lit),
    Choice { condition: Lit, yes: Lit, no: Lit },
}

pub(super) struct Circuit {
    pub variables: usize,
    pub clauses: Vec<Clause>,
    gates: FxHashMap<Gate, Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self {
            variables: 1,
            clauses: vec![vec![Lit::TRUE]],
            gates: FxHashMap::default(),
        }
    }
}

/// The different `lits` other than `neutral`, sorted by variable.
fn normalised(lits: impl IntoIterator<Item = Lit>, neutral: Lit) -> Vec<Lit> {
    let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != neutral).collect();
    lits.sort_unstable_by_key(|lit| (lit.index(), lit.is_positive()));
    lits.dedup();
    lits
}

fn has_opposites(sorted: &[Lit]) -> bool {
    sorted.windows(2).any(|pair| pair[0] == !pair[1])
}

impl Circuit {
    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        Lit(self.variables as i32)
    }

    /// Requires one of `lits`. The empty clause is written as the one with [`Lit::FALSE`] alone.
    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let lits = normalised(lits, Lit::FALSE);
        if lits.is_empty() {
            self.clauses.push(vec![Lit::FALSE]);
        } else if lits[0] != Lit::TRUE && !has_opposites(&lits) {
            self.clauses.push(lits);
        }
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        if let Some(&known) = self.gates.get(&gate) {
            return known;
        }
        let out = self.fresh();
        match gate {
            Gate::And(ref inputs) => {
                for &input in inputs {
                    self.clause([!out, input]);
                }
                self.clause(inputs.iter().map(|&input| !input).chain([out]));
            }
            Gate::Xor(a, b) => {
                self.clause([!a, !b, !out]);
                self.clause([a, b, !out]);
                self.clause([a, !b, out]);
                self.clause([!a, b, out]);
            }
            Gate::Choice { condition, yes, no } => {
                self.clause([!condition, !yes, out]);
                self.clause([!condition, yes, !out]);
                self.clause([condition, !no, out]);
                self.clause([condition, no, !out]);
                // These two are implied. They propagate before the condition is known.
                self.clause([!yes, !no, out]);
                self.clause([yes, no, !out]);
            }
        }
        self.gates.insert(gate, out);
        out
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let inputs = normalised(inputs, Lit::TRUE);
        match inputs[..] {
            [] => Lit::TRUE,
            [only] => only,
            _ if inputs[0] == Lit::FALSE || has_opposites(&inputs) => Lit::FALSE,
            _ => self.gate(Gate::And(inputs)),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(Lit::not))
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let low = Lit(a.0.abs().min(b.0.abs()));
        let high = Lit(a.0.abs().max(b.0.abs()));
        let of_variables = match low {
            _ if low == high => Lit::FALSE,
            Lit::TRUE => !high,
            _ => self.gate(Gate::Xor(low, high)),
        };
        of_variables.is(a.is_positive() == b.is_positive())
    }

    /// `if condition then yes else no`.
    pub fn choice(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        match (condition, yes, no) {
            _ if condition == Lit::TRUE || yes == no => yes,
            (Lit::FALSE, ..) => no,
            (_, Lit::TRUE, _) => self.or([condition, no]),
            (_, Lit::FALSE, _) => self.and([!condition, no]),
            (.., Lit::TRUE) => self.or([!condition, yes]),
            (.., Lit::FALSE) => self.and([condition, yes]),
            _ => self.gate(Gate::Choice { condition, yes, no }),
        }
    }
}
