//! Binary arithmetic as circuits.
//!
//! An integer is a [`Word`]: its least possible value plus an unsigned binary number. Sums are
//! taken modulo the size of the result, which is exact because the true result is known to fit.

use std::collections::VecDeque;

use super::circuit::{Circuit, Lit, Model};
use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub offset: i64,
    /// The lowest bit first.
    pub bits: Vec<Lit>,
}

impl Word {
    pub fn unsigned(bits: Vec<Lit>) -> Self {
        Self { offset: 0, bits }
    }

    pub fn value(&self, model: &Model) -> i64 {
        let highest_first = self.bits.iter().rev();
        self.offset + highest_first.fold(0, |code, &bit| 2 * code + i64::from(model.holds(bit)))
    }

    pub fn times(&self, factor: i64) -> Sum {
        Sum::of(0).plus(factor, self)
    }
}

struct Weighted {
    weight: i128,
    lit: Lit,
}

/// A constant plus weighted literals. It wraps, which does no harm, as only the low 64 bits are
/// ever used.
pub(super) struct Sum {
    constant: i128,
    addends: Vec<Weighted>,
}

impl Sum {
    pub fn of(constant: i128) -> Self {
        Self {
            constant,
            addends: Vec::new(),
        }
    }

    pub fn plus(mut self, factor: i64, word: &Word) -> Self {
        let factor = i128::from(factor);
        self.constant = self.constant.wrapping_add(factor * i128::from(word.offset));
        for (place, &lit) in word.bits.iter().enumerate() {
            let weight = factor << place;
            self.addends.push(Weighted { weight, lit });
        }
        self
    }

    /// For each binary place, the literals that count for it in the sum less the least of `bounds`.
    fn places(self, bounds: Interval) -> Vec<VecDeque<Lit>> {
        let mut places = vec![VecDeque::new(); width(bounds)];
        let mut constant = self.constant.wrapping_sub(bounds.0.into());
        for Weighted { weight, lit } in self.addends {
            // A negative weight on a literal is a constant plus a positive weight on its negation.
            constant = constant.wrapping_add(weight.min(0));
            match lit.is(weight >= 0) {
                Lit::FALSE => {}
                Lit::TRUE => constant = constant.wrapping_add(weight.abs()),
                lit => enter(&mut places, weight.abs(), lit),
            }
        }
        enter(&mut places, constant, Lit::TRUE);
        places
    }
}

/// Puts `lit` in each place where `weight` has a one.
fn enter(places: &mut [VecDeque<Lit>], weight: i128, lit: Lit) {
    for (place, lits) in places.iter_mut().enumerate() {
        if has_bit(weight, place) {
            lits.push_back(lit);
        }
    }
}

fn has_bit(number: i128, place: usize) -> bool {
    number >> place & 1 == 1
}

fn width((lo, hi): Interval) -> usize {
    (u64::BITS - hi.abs_diff(lo).leading_zeros()) as usize
}

/// One alternative of [`Circuit::select`].
pub(super) struct Case<T = Sum> {
    pub when: Lit,
    pub then: T,
}

impl<T> Case<T> {
    pub fn new(when: Lit, then: T) -> Self {
        Self { when, then }
    }
}

impl Circuit {
    /// A free word that can take every value in `bounds`, and maybe more.
    pub fn word(&mut self, bounds: Interval) -> Word {
        Word {
            offset: bounds.0,
            bits: (0..width(bounds)).map(|_| self.fresh()).collect(),
        }
    }

    /// The word for a sum that is known to lie in `bounds`. The literals of one place are added
    /// three at a time.
    pub fn sum(&mut self, sum: Sum, bounds: Interval) -> Word {
        let mut places = sum.places(bounds);
        let mut bits = Vec::new();
        for place in 0..places.len() {
            while places[place].len() > 1 {
                let [a, b, c] = [(); 3].map(|()| places[place].pop_front().unwrap_or(Lit::FALSE));
                let differ = self.xor(a, b);
                places[place].push_back(self.xor(differ, c));
                if let Some(carries) = places.get_mut(place + 1) {
                    carries.push_back(self.choice(differ, c, a));
                }
            }
            bits.push(places[place].pop_front().unwrap_or(Lit::FALSE));
        }
        Word {
            offset: bounds.0,
            bits,
        }
    }

    pub fn product(&mut self, a: &Word, b: &Word, bounds: Interval) -> Word {
        let offsets = i128::from(a.offset) * i128::from(b.offset);
        let mut sum = Sum::of(-offsets).plus(a.offset, b).plus(b.offset, a);
        for (i, &a_bit) in a.bits.iter().enumerate() {
            for (j, &b_bit) in b.bits.iter().enumerate() {
                if i + j < width(bounds) {
                    sum.addends.push(Weighted {
                        weight: 1 << (i + j),
                        lit: self.and([a_bit, b_bit]),
                    });
                }
            }
        }
        self.sum(sum, bounds)
    }

    pub fn at_least(&mut self, word: &Word, bound: i64) -> Lit {
        let code = i128::from(bound) - i128::from(word.offset);
        if code <= 0 {
            return Lit::TRUE;
        }
        if code >> word.bits.len() > 0 {
            return Lit::FALSE;
        }
        let mut lower_bits_suffice = Lit::TRUE;
        for (place, &bit) in word.bits.iter().enumerate() {
            lower_bits_suffice = if has_bit(code, place) {
                self.and([bit, lower_bits_suffice])
            } else {
                self.or([bit, lower_bits_suffice])
            };
        }
        lower_bits_suffice
    }

    /// Literals whose conjunction says that `word` lies in `lo..=hi`.
    pub fn between(&mut self, word: &Word, (lo, hi): Interval) -> Vec<Lit> {
        let code = i128::from(lo) - i128::from(word.offset);
        if lo == hi && code >= 0 && code >> word.bits.len() == 0 {
            let bits = word.bits.iter().enumerate();
            return bits
                .map(|(place, bit)| bit.is(has_bit(code, place)))
                .collect();
        }
        vec![self.at_least(word, lo), !self.at_least(word, hi + 1)]
    }

    pub fn within(&mut self, word: &Word, set: &Ranges) -> Lit {
        let mut in_range = Vec::new();
        for &range in set.ranges() {
            let lits = self.between(word, range);
            in_range.push(self.and(lits));
        }
        self.or(in_range)
    }

    /// The sum whose condition holds; it lies in `bounds`. Exactly one condition holds.
    pub fn select(&mut self, cases: impl IntoIterator<Item = Case>, bounds: Interval) -> Word {
        let cases: Vec<Case<Word>> = cases
            .into_iter()
            .map(|case| Case::new(case.when, self.sum(case.then, bounds)))
            .collect();
        Word {
            offset: bounds.0,
            bits: (0..width(bounds))
                .map(|place| self.select_bit(&cases, place))
                .collect(),
        }
    }

    fn select_bit(&mut self, cases: &[Case<Word>], place: usize) -> Lit {
        if let [yes, no] = cases {
            return self.choice(yes.when, yes.then.bits[place], no.then.bits[place]);
        }
        let chosen: Vec<Lit> = cases
            .iter()
            .map(|case| self.and([case.when, case.then.bits[place]]))
            .collect();
        self.or(chosen)
    }
}
