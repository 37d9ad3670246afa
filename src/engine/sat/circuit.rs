//! Gates and binary arithmetic in CNF. Each gate's output is equivalent to its function, and equal gates are shared.
//!
//! An integer is a [`Word`]: its least possible value plus an unsigned binary number. Sums are taken modulo the size
//! of the result, which is exact because the true result is known to fit.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::base::ranges::Ranges;
use crate::problem::interval::Interval;

/// A literal as in DIMACS: a variable from 1, negative for its negation.
pub(super) type Lit = i32;
pub(super) const TRUE: Lit = 1;
pub(super) const FALSE: Lit = -1;

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub offset: i64,
    /// The lowest bit first.
    pub bits: Vec<Lit>,
}

/// A constant plus weighted literals. It wraps, which does no harm, as only the low 64 bits are ever used.
#[derive(Default)]
pub(super) struct Sum {
    constant: i128,
    addends: Vec<(i128, Lit)>,
}

impl Sum {
    pub fn of(constant: i128) -> Self {
        Self {
            constant,
            addends: Vec::new(),
        }
    }

    pub fn plus(mut self, factor: i64, word: &Word) -> Self {
        self.constant = self
            .constant
            .wrapping_add(i128::from(factor) * i128::from(word.offset));
        self.addends.extend(
            word.bits
                .iter()
                .enumerate()
                .map(|(place, &bit)| (i128::from(factor) << place, bit)),
        );
        self
    }
}

fn width((lo, hi): Interval) -> usize {
    (u64::BITS - hi.abs_diff(lo).leading_zeros()) as usize
}

#[derive(PartialEq, Eq, Hash)]
enum Gate {
    And(Vec<Lit>),
    Xor(Lit, Lit),
    Choice(Lit, Lit, Lit),
}

pub(super) struct Circuit {
    pub variables: Lit,
    pub clauses: Vec<Vec<Lit>>,
    gates: FxHashMap<Gate, Lit>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self {
            variables: TRUE,
            clauses: vec![vec![TRUE]],
            gates: FxHashMap::default(),
        }
    }
}

impl Circuit {
    fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.variables
    }

    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != FALSE).collect();
        lits.sort_unstable_by_key(|lit| (lit.abs(), *lit));
        lits.dedup();
        if !lits.contains(&TRUE) && !lits.windows(2).any(|pair| pair[0] == -pair[1]) {
            self.clauses
                .push(if lits.is_empty() { vec![FALSE] } else { lits });
        }
    }

    fn gate(&mut self, gate: Gate) -> Lit {
        if let Some(&known) = self.gates.get(&gate) {
            return known;
        }
        let out = self.fresh();
        match gate {
            Gate::And(ref inputs) => {
                inputs.iter().for_each(|&input| self.clause([-out, input]));
                self.clause(inputs.iter().map(|input| -input).chain([out]));
            }
            Gate::Xor(a, b) => [[-a, -b, -out], [a, b, -out], [a, -b, out], [-a, b, out]]
                .into_iter()
                .for_each(|c| self.clause(c)),
            Gate::Choice(c, yes, no) => {
                let clauses = [
                    [-c, -yes, out],
                    [-c, yes, -out],
                    [c, -no, out],
                    [c, no, -out],
                    [-yes, -no, out],
                    [yes, no, -out],
                ];
                clauses.into_iter().for_each(|clause| self.clause(clause));
            }
        }
        self.gates.insert(gate, out);
        out
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut inputs: Vec<Lit> = inputs.into_iter().filter(|&lit| lit != TRUE).collect();
        inputs.sort_unstable_by_key(|lit| (lit.abs(), *lit));
        inputs.dedup();
        match inputs[..] {
            [] => TRUE,
            [only] => only,
            _ if inputs[0] == FALSE || inputs.windows(2).any(|pair| pair[0] == -pair[1]) => FALSE,
            _ => self.gate(Gate::And(inputs)),
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        -self.and(inputs.into_iter().map(|lit| -lit))
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (low, high) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
        let plain = match low {
            _ if low == high => FALSE,
            TRUE => -high,
            _ => self.gate(Gate::Xor(low, high)),
        };
        plain * a.signum() * b.signum()
    }

    fn choice(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        match (condition, yes, no) {
            _ if condition == TRUE || yes == no => yes,
            (FALSE, ..) => no,
            (_, TRUE, _) => self.or([condition, no]),
            (_, FALSE, _) => self.and([-condition, no]),
            (.., TRUE) => self.or([-condition, yes]),
            (.., FALSE) => self.and([condition, yes]),
            _ => self.gate(Gate::Choice(condition, yes, no)),
        }
    }

    /// A free word that can take every value in `bounds`, and maybe more.
    pub fn word(&mut self, bounds: Interval) -> Word {
        Word {
            offset: bounds.0,
            bits: (0..width(bounds)).map(|_| self.fresh()).collect(),
        }
    }

    /// The word for a sum that is known to lie in `bounds`. Bits of equal weight are added three at a time.
    pub fn sum(&mut self, sum: Sum, bounds: Interval) -> Word {
        let mut places = vec![VecDeque::new(); width(bounds)];
        let mut enter = |weight: i128, lit| {
            places
                .iter_mut()
                .enumerate()
                .filter(|(place, _)| weight >> place & 1 == 1)
                .for_each(|(_, bits)| bits.push_back(lit));
        };
        let mut constant = sum.constant.wrapping_sub(bounds.0.into());
        for (weight, lit) in sum.addends {
            match (weight.abs(), if weight < 0 { -lit } else { lit }) {
                (_, FALSE) => {}
                (size, TRUE) => constant = constant.wrapping_add(size),
                (size, lit) => enter(size, lit),
            }
            constant = constant.wrapping_add(weight.min(0));
        }
        enter(constant, TRUE);
        let mut bits = Vec::new();
        for place in 0..places.len() {
            while places[place].len() > 1 {
                let [a, b, c] = [(); 3].map(|()| places[place].pop_front().unwrap_or(FALSE));
                let differ = self.xor(a, b);
                places[place].push_back(self.xor(differ, c));
                if let Some(next) = places.get_mut(place + 1) {
                    next.push_back(self.choice(differ, c, a));
                }
            }
            bits.push(places[place].pop_front().unwrap_or(FALSE));
        }
        Word {
            offset: bounds.0,
            bits,
        }
    }

    pub fn product(&mut self, a: &Word, b: &Word, bounds: Interval) -> Word {
        let mut sum = Sum::of(-i128::from(a.offset) * i128::from(b.offset))
            .plus(a.offset, b)
            .plus(b.offset, a);
        for (i, &x) in a.bits.iter().enumerate() {
            for (j, &y) in b
                .bits
                .iter()
                .enumerate()
                .filter(|(j, _)| i + j < width(bounds))
            {
                sum.addends.push((1 << (i + j), self.and([x, y])));
            }
        }
        self.sum(sum, bounds)
    }

    pub fn at_least(&mut self, word: &Word, bound: i64) -> Lit {
        match i128::from(bound) - i128::from(word.offset) {
            ..=0 => TRUE,
            bound if bound >> word.bits.len() > 0 => FALSE,
            bound => word
                .bits
                .iter()
                .enumerate()
                .fold(TRUE, |lower, (place, &bit)| {
                    if bound >> place & 1 == 1 {
                        self.and([bit, lower])
                    } else {
                        self.or([bit, lower])
                    }
                }),
        }
    }

    /// Literals whose conjunction says that `word` lies in `lo..=hi`.
    pub fn between(&mut self, word: &Word, (lo, hi): Interval) -> Vec<Lit> {
        let code = i128::from(lo) - i128::from(word.offset);
        if lo == hi && code >= 0 && code >> word.bits.len() == 0 {
            return word
                .bits
                .iter()
                .enumerate()
                .map(|(place, &bit)| if code >> place & 1 == 1 { bit } else { -bit })
                .collect();
        }
        vec![self.at_least(word, lo), -self.at_least(word, hi + 1)]
    }

    pub fn within(&mut self, word: &Word, set: &Ranges) -> Lit {
        let mut in_range = |&range| {
            let lits = self.between(word, range);
            self.and(lits)
        };
        let ranges: Vec<Lit> = set.ranges().iter().map(&mut in_range).collect();
        self.or(ranges)
    }

    /// The sum whose condition holds; it lies in `bounds`. Exactly one condition holds.
    pub fn select(&mut self, cases: Vec<(Lit, Sum)>, bounds: Interval) -> Word {
        let cases: Vec<(Lit, Word)> = cases
            .into_iter()
            .map(|(when, sum)| (when, self.sum(sum, bounds)))
            .collect();
        let mut bit = |place: usize| match &cases[..] {
            [(condition, yes), (_, no)] => self.choice(*condition, yes.bits[place], no.bits[place]),
            cases => {
                let chosen: Vec<Lit> = cases
                    .iter()
                    .map(|(when, word)| self.and([*when, word.bits[place]]))
                    .collect();
                self.or(chosen)
            }
        };
        Word {
            offset: bounds.0,
            bits: (0..width(bounds)).map(&mut bit).collect(),
        }
    }
}
