//! Bit-blasts terms: each operation becomes a circuit over the words of its operands.

use super::circuit::{Circuit, Lit};
use super::graph;
use super::word::{Case, Sum, Word};
use crate::base::ranges::Ranges;
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::{Binary, Fold, View};
use crate::diagram::mdd::Branch;

/// A word, and bounds on its value.
#[derive(Clone)]
pub(super) struct Value {
    word: Word,
    bounds: Interval,
}

impl Value {
    pub fn new(word: Word, bounds: Interval) -> Self {
        Self { word, bounds }
    }

    fn constant(value: i64) -> Self {
        Self::new(constant(value), (value, value))
    }

    /// The literal of a truth value.
    pub fn lit(&self) -> Lit {
        debug_assert!(self.word.bits.len() <= 1);
        let constant = Lit::of_bool(self.word.offset != 0);
        self.word.bits.first().copied().unwrap_or(constant)
    }

    fn times(&self, factor: i64) -> Sum {
        self.word.times(factor)
    }
}

fn constant(offset: i64) -> Word {
    let bits = Vec::new();
    Word { offset, bits }
}

fn truth(lit: Lit) -> Word {
    Word::unsigned(vec![lit])
}

/// The result of any operation but a variable. It is known to lie in `bounds`.
pub(super) fn value(circuit: &mut Circuit, view: View<&Value>, bounds: Interval) -> Value {
    let word = match view {
        View::Const(value) => constant(value),
        View::Var(_) => unreachable!("a variable has its word already"),
        View::Linear(addends, constant) => {
            let mut sum = Sum::of(constant.into());
            for addend in addends {
                sum = sum.plus(addend.factor, &addend.term.word);
            }
            circuit.sum(sum, bounds)
        }
        View::In(value, set) => truth(membership(circuit, value, &set)),
        View::Fold(Fold::And, all) => truth(circuit.and(all.into_iter().map(Value::lit))),
        View::Fold(Fold::Or, all) => truth(circuit.or(all.into_iter().map(Value::lit))),
        View::Fold(kind, all) => {
            let mut so_far = all[0].clone();
            for next in &all[1..] {
                so_far = extreme(circuit, kind, &so_far, next);
            }
            circuit.sum(so_far.times(1), bounds)
        }
        View::Abs(value) => Signed::of(circuit, value).magnitude.word,
        View::Binary(Binary::Times, a, b) => circuit.product(&a.word, &b.word, bounds),
        View::Binary(kind, a, b) => division(circuit, kind, a, b, bounds),
        View::Switch(selector, cases) => switch(circuit, selector, &cases, bounds),
        View::Graph(shape, links) => {
            let links: Vec<_> = links
                .iter()
                .map(|link| link.with(link.truth.lit()))
                .collect();
            truth(graph::has_shape(circuit, shape, &links))
        }
    };
    Value { word, bounds }
}

fn membership(circuit: &mut Circuit, value: &Value, set: &Ranges) -> Lit {
    // A set with one value missing is cheaper as that value.
    let outside = set.complement().intersect(&[value.bounds]);
    if outside.ranges().len() < set.ranges().len() {
        !circuit.within(&value.word, &outside)
    } else {
        circuit.within(&value.word, set)
    }
}

fn switch(
    circuit: &mut Circuit,
    selector: &Value,
    branches: &[Branch<&Value>],
    bounds: Interval,
) -> Word {
    let mut cases = Vec::new();
    for branch in branches {
        let when = circuit.within(&selector.word, &Ranges::range(branch.lo, branch.hi));
        cases.push(Case::new(when, branch.to.times(1)));
    }
    let otherwise = circuit.and(cases.iter().map(|case| !case.when));
    cases.push(Case::new(otherwise, Sum::of(0)));
    circuit.select(cases, bounds)
}

/// `if condition then yes else no`, which lies in `bounds`.
fn choose(circuit: &mut Circuit, condition: Lit, yes: Sum, no: Sum, bounds: Interval) -> Value {
    let cases = [Case::new(condition, yes), Case::new(!condition, no)];
    Value::new(circuit.select(cases, bounds), bounds)
}

fn at_least(circuit: &mut Circuit, a: &Value, b: &Value) -> Lit {
    let bounds = (a.bounds.0 - b.bounds.1, a.bounds.1 - b.bounds.0);
    let difference = circuit.sum(a.times(1).plus(-1, &b.word), bounds);
    circuit.at_least(&difference, 0)
}

fn extreme(circuit: &mut Circuit, kind: Fold, a: &Value, b: &Value) -> Value {
    let takes_a = if kind == Fold::Max {
        at_least(circuit, a, b)
    } else {
        at_least(circuit, b, a)
    };
    let bounds = kind.bounds(a.bounds, b.bounds);
    choose(circuit, takes_a, a.times(1), b.times(1), bounds)
}

/// A value as its sign and its size.
struct Signed {
    is_negative: Lit,
    magnitude: Value,
}

impl Signed {
    fn of(circuit: &mut Circuit, value: &Value) -> Self {
        let is_negative = !circuit.at_least(&value.word, 0);
        let bounds = interval::abs(value.bounds);
        let magnitude = choose(
            circuit,
            is_negative,
            value.times(-1),
            value.times(1),
            bounds,
        );
        Self {
            is_negative,
            magnitude,
        }
    }
}

struct LongDivision {
    quotient: Word,
    remainder: Word,
}

impl LongDivision {
    /// For operands that are not negative. With a divisor of 0 the results mean nothing.
    fn of(circuit: &mut Circuit, dividend: &Value, divisor: &Value) -> Self {
        let digits = circuit.sum(dividend.times(1), (0, dividend.bounds.1)).bits;
        let mut quotient = Word::unsigned(vec![Lit::FALSE; digits.len()]);
        let mut remainder = Value::constant(0);
        for (place, &digit) in digits.iter().enumerate().rev() {
            remainder.word.bits.insert(0, digit);
            remainder.bounds.1 = (2 * remainder.bounds.1 + 1).min(dividend.bounds.1);
            if remainder.bounds.1 < divisor.bounds.0 {
                continue;
            }
            let fits = at_least(circuit, &remainder, divisor);
            let reduced = remainder.times(1).plus(-1, &divisor.word);
            let bounds = (0, remainder.bounds.1.min(divisor.bounds.1 - 1));
            remainder = choose(circuit, fits, reduced, remainder.times(1), bounds);
            quotient.bits[place] = fits;
        }
        Self {
            quotient,
            remainder: remainder.word,
        }
    }
}

/// The quotient or the remainder: that of the absolute values, with the sign put back afterwards.
fn division(circuit: &mut Circuit, kind: Binary, a: &Value, b: &Value, bounds: Interval) -> Word {
    let dividend = Signed::of(circuit, a);
    let divisor = Signed::of(circuit, b);
    let division = LongDivision::of(circuit, &dividend.magnitude, &divisor.magnitude);
    let mut size = division.remainder;
    let mut is_negative = dividend.is_negative;
    if kind == Binary::Div {
        let only_dividend = circuit.and([dividend.is_negative, !divisor.is_negative]);
        let only_divisor = circuit.and([!dividend.is_negative, divisor.is_negative]);
        size = division.quotient;
        is_negative = circuit.or([only_dividend, only_divisor]);
    }
    let is_defined = circuit.at_least(&divisor.magnitude.word, 1);
    let cases = [
        Case::new(circuit.and([is_defined, is_negative]), size.times(-1)),
        Case::new(circuit.and([is_defined, !is_negative]), size.times(1)),
        Case::new(!is_defined, Sum::of(0)),
    ];
    circuit.select(cases, bounds)
}
