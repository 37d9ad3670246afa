//! Bit-blasts terms.

use super::circuit::{Circuit, FALSE, Lit, Sum, TRUE, Word};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::problem::interval::{self, Interval};
use crate::problem::terms::{Binary, Fold, Term, View};
use crate::problem::{Problem, Var};

/// A word, and bounds on its value.
#[derive(Clone)]
struct Value {
    word: Word,
    bounds: Interval,
}

impl Value {
    fn truth(lit: Lit) -> Self {
        Self {
            word: Word {
                offset: 0,
                bits: vec![lit],
            },
            bounds: (0, 1),
        }
    }

    fn constant(value: i64) -> Self {
        Self {
            word: Word {
                offset: value,
                bits: Vec::new(),
            },
            bounds: (value, value),
        }
    }

    /// The literal of a truth value.
    fn lit(&self) -> Lit {
        self.word
            .bits
            .first()
            .copied()
            .unwrap_or(if self.word.offset == 0 { FALSE } else { TRUE })
    }

    fn times(&self, factor: i64) -> Sum {
        Sum::of(0).plus(factor, &self.word)
    }
}

/// Some constraints as clauses, with the words of their variables.
#[derive(Default)]
pub(super) struct Encoding {
    pub circuit: Circuit,
    /// In the order of the variables.
    words: Vec<(Var, Word)>,
}

impl Encoding {
    /// Encodes `constraints`. The variables in `columns` get words even if no constraint has them.
    pub fn new(
        problem: &Problem,
        constraints: &[Term],
        columns: impl Iterator<Item = Var>,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (entries, roots) = problem.terms.listing(constraints);
        let mut vars: Vec<Var> = entries
            .iter()
            .filter_map(|entry| problem.terms.as_var(entry.0))
            .chain(columns)
            .collect();
        vars.sort_unstable();
        vars.dedup();
        let mut encoding = Self::default();
        encoding.words = vars
            .iter()
            .map(|&var| (var, encoding.circuit.word(problem.domains[var].bounds())))
            .collect();
        vars.iter()
            .for_each(|&var| encoding.require(var, &problem.domains[var]));
        let mut values: Vec<Value> = Vec::with_capacity(entries.len());
        for (term, view) in &entries {
            let before = encoding.circuit.clauses.len();
            values.push(encoding.value(
                view.map(|child| &values[child]),
                problem.terms.bounds(*term),
            ));
            meter.tick(4 + 4 * (encoding.circuit.clauses.len() - before))?;
        }
        roots
            .into_iter()
            .for_each(|root| encoding.circuit.clause([values[root].lit()]));
        Ok(encoding)
    }

    pub fn word(&self, var: Var) -> &Word {
        &self.words[self.words.partition_point(|entry| entry.0 < var)].1
    }

    /// The clauses that no solver has been given yet, and the number of variables so far.
    pub fn take_clauses(&mut self) -> (Vec<Vec<Lit>>, usize) {
        (
            std::mem::take(&mut self.circuit.clauses),
            self.circuit.variables as usize,
        )
    }

    /// The value of each variable in a solver's model, which is indexed by SAT variable less one.
    pub fn values<'a>(&'a self, model: &'a [bool]) -> impl Iterator<Item = (Var, i64)> + 'a {
        let code = |word: &Word| {
            word.bits.iter().rev().fold(0, |code, &bit| {
                2 * code + i64::from(model[bit as usize - 1])
            })
        };
        self.words
            .iter()
            .map(move |(var, word)| (*var, word.offset + code(word)))
    }

    pub fn require(&mut self, var: Var, values: &Ranges) {
        let holds = self.circuit.within(&self.word(var).clone(), values);
        self.circuit.clause([holds]);
    }

    /// Rules out the box with these sides.
    pub fn block(&mut self, sides: impl IntoIterator<Item = (Var, Interval)>, domains: &[Ranges]) {
        let mut inside = Vec::new();
        for (var, side) in sides
            .into_iter()
            .filter(|&(var, side)| side != domains[var].bounds())
        {
            inside.extend(self.circuit.between(&self.word(var).clone(), side));
        }
        self.circuit.clause(inside.into_iter().map(|lit| -lit));
    }

    fn value(&mut self, view: View<&Value>, bounds: Interval) -> Value {
        let circuit = &mut self.circuit;
        let word = match view {
            View::Const(value) => return Value::constant(value),
            View::Var(var) => self.word(var).clone(),
            View::Linear(addends, constant) => {
                let sum = addends
                    .iter()
                    .fold(Sum::of(constant.into()), |sum, (factor, value)| {
                        sum.plus(*factor, &value.word)
                    });
                circuit.sum(sum, bounds)
            }
            View::In(value, set) => {
                // A set with one value missing is cheaper as that value.
                let rest = set.complement().intersect(&[value.bounds]);
                let is_cheaper = rest.ranges().len() < set.ranges().len();
                return Value::truth(if is_cheaper {
                    -circuit.within(&value.word, &rest)
                } else {
                    circuit.within(&value.word, &set)
                });
            }
            View::Fold(Fold::And, truths) => {
                return Value::truth(circuit.and(truths.iter().map(|truth| truth.lit())));
            }
            View::Fold(Fold::Or, truths) => {
                return Value::truth(circuit.or(truths.iter().map(|truth| truth.lit())));
            }
            View::Fold(kind, values) => {
                let extreme = values[1..]
                    .iter()
                    .fold(values[0].clone(), |a, b| extreme(circuit, kind, &a, b));
                circuit.sum(extreme.times(1), bounds)
            }
            View::Abs(value) => magnitude(circuit, value).1.word,
            View::Binary(Binary::Times, a, b) => circuit.product(&a.word, &b.word, bounds),
            View::Binary(kind, a, b) => division(circuit, kind, a, b, bounds),
            View::Switch(selector, cases) => {
                let mut case = |lo, hi, to: &Value| {
                    (
                        circuit.within(&selector.word, &Ranges::range(lo, hi)),
                        to.times(1),
                    )
                };
                let mut cases: Vec<_> = cases
                    .iter()
                    .map(|branch| case(branch.lo, branch.hi, branch.to))
                    .collect();
                cases.push((circuit.and(cases.iter().map(|case| -case.0)), Sum::of(0)));
                circuit.select(cases, bounds)
            }
        };
        Value { word, bounds }
    }
}

fn at_least(circuit: &mut Circuit, a: &Value, b: &Value) -> Lit {
    let difference = circuit.sum(
        a.times(1).plus(-1, &b.word),
        (a.bounds.0 - b.bounds.1, a.bounds.1 - b.bounds.0),
    );
    circuit.at_least(&difference, 0)
}

fn extreme(circuit: &mut Circuit, kind: Fold, a: &Value, b: &Value) -> Value {
    let takes_a = if kind == Fold::Max {
        at_least(circuit, a, b)
    } else {
        at_least(circuit, b, a)
    };
    let bounds = kind.bounds(a.bounds, b.bounds);
    Value {
        word: circuit.select(vec![(takes_a, a.times(1)), (-takes_a, b.times(1))], bounds),
        bounds,
    }
}

/// Whether the value is negative, and its absolute value.
fn magnitude(circuit: &mut Circuit, value: &Value) -> (Lit, Value) {
    let (negative, bounds) = (
        -circuit.at_least(&value.word, 0),
        interval::abs(value.bounds),
    );
    let word = circuit.select(
        vec![(negative, value.times(-1)), (-negative, value.times(1))],
        bounds,
    );
    (negative, Value { word, bounds })
}

/// Long division of the absolute values, with the sign put back afterwards.
fn division(circuit: &mut Circuit, kind: Binary, a: &Value, b: &Value, bounds: Interval) -> Word {
    let ((a_negative, dividend), (b_negative, divisor)) =
        (magnitude(circuit, a), magnitude(circuit, b));
    let digits = circuit.sum(dividend.times(1), (0, dividend.bounds.1)).bits;
    let (mut remainder, mut quotient) = (
        Value::constant(0),
        Word {
            offset: 0,
            bits: vec![FALSE; digits.len()],
        },
    );
    for (place, &digit) in digits.iter().enumerate().rev() {
        let most = (2 * remainder.bounds.1 + 1).min(dividend.bounds.1);
        let bits = [digit].into_iter().chain(remainder.word.bits).collect();
        remainder = Value {
            word: Word { offset: 0, bits },
            bounds: (0, most),
        };
        if most >= divisor.bounds.0 {
            let fits = at_least(circuit, &remainder, &divisor);
            let cases = vec![
                (fits, remainder.times(1).plus(-1, &divisor.word)),
                (-fits, remainder.times(1)),
            ];
            let bounds = (0, most.min(divisor.bounds.1 - 1));
            (remainder, quotient.bits[place]) = (
                Value {
                    word: circuit.select(cases, bounds),
                    bounds,
                },
                fits,
            );
        }
    }
    let (size, negative) = if kind == Binary::Mod {
        (remainder.word, a_negative)
    } else {
        let one_negative = [
            circuit.and([a_negative, -b_negative]),
            circuit.and([-a_negative, b_negative]),
        ];
        (quotient, circuit.or(one_negative))
    };
    let defined = circuit.at_least(&divisor.word, 1);
    let mut signed = |when: Lit, sign| (circuit.and([defined, when]), Sum::of(0).plus(sign, &size));
    let cases = vec![
        signed(negative, -1),
        signed(-negative, 1),
        (-defined, Sum::of(0)),
    ];
    circuit.select(cases, bounds)
}
