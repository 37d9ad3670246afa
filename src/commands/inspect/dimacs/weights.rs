//! The weights of literals as the model counting competition writes them, and Arjun's multiplier.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::{Header, Literal, Remark, undeclared};
use crate::base::fraction::{self, exactly, whole_number};
use crate::diagram::relation::{Exact, quoted};

/// The most bits of a multiplier that is written as a power.
const MOST_BITS: u64 = 1 << 22;

/// The weights of `false` and of `true`, by these names.
type Pair = BTreeMap<String, Exact>;

#[derive(Default)]
pub(super) struct Weights {
    literals: BTreeMap<Literal, Stated>,
    pub multiplier: Option<Exact>,
}

struct Stated {
    weight: BigRational,
    line: usize,
    /// Whether it is on a line `w …`, as Cachet reads them.
    is_old_style: bool,
}

impl Weights {
    /// Takes the words after `c p weight` or `w`.
    pub fn read(&mut self, words: &[&str], is_old_style: bool, line: usize) -> Result<(), String> {
        let read = match words {
            [literal, weight] | [literal, weight, "0"] => {
                let literal = literal.parse().ok().filter(|&it: &Literal| it != 0);
                literal.zip(fraction::parse(weight))
            }
            _ => None,
        };
        let Some((literal, weight)) = read else {
            return Err(
                "a weight has to read `c p weight LITERAL WEIGHT 0`, with a decimal or a \
                        fraction such as 1/3"
                    .into(),
            );
        };
        if let Some(earlier) = self.literals.get(&literal).filter(|it| it.weight != weight) {
            let other = earlier.line;
            return Err(format!(
                "line {other} gives {literal} another weight; keep one"
            ));
        }
        let stated = Stated {
            weight,
            line,
            is_old_style,
        };
        self.literals.insert(literal, stated);
        Ok(())
    }

    /// Takes the words after `c MUST MULTIPLY BY`.
    pub fn read_multiplier(&mut self, words: &[&str]) -> Result<(), String> {
        let multiplier = match words {
            [number] | [number, "0"] => number_or_power(number),
            _ => None,
        };
        let Some(multiplier) = multiplier else {
            let text = quoted(&words.join(" "));
            return Err(format!(
                "{text} is no multiplier; write it as 16, 2**4, 0.5 or 1/3"
            ));
        };
        match self.multiplier.replace(Exact(multiplier)) {
            Some(_) => Err(
                "this is a second multiplier; keep one line, with their product if \
                            both apply"
                    .into(),
            ),
            None => Ok(()),
        }
    }

    /// The weights of those `columns` that have any.
    pub fn of_variables(
        &self,
        header: Header,
        columns: &BTreeSet<usize>,
        doubts: &mut Vec<Remark>,
    ) -> Result<BTreeMap<usize, Pair>, Remark> {
        let mut pairs = BTreeMap::<usize, Pair>::new();
        let (mut hidden, mut halved) = (None, None);
        for (&literal, stated) in &self.literals {
            let variable = literal.unsigned_abs() as usize;
            if variable > header.variables {
                return Err((stated.line, undeclared(literal, header)));
            }
            let is_alone = !self.literals.contains_key(&-literal);
            // So Cachet marks a variable that has no weight.
            if is_alone && stated.is_old_style && stated.weight == whole_number(-1) {
                continue;
            }
            if !columns.contains(&variable) {
                let message = "is not projected on, so its weights are ignored, as are any like it";
                hidden.get_or_insert((stated.line, format!("variable {variable} {message}")));
                continue;
            }
            let pair = pairs.entry(variable).or_default();
            pair.insert((literal > 0).to_string(), Exact(stated.weight.clone()));
            if is_alone {
                let other = opposite(&stated.weight);
                halved.get_or_insert_with(|| (stated.line, presumed(-literal, &other)));
                pair.insert((literal < 0).to_string(), Exact(other));
            }
        }
        doubts.extend(hidden.into_iter().chain(halved));
        Ok(pairs)
    }
}

/// The weight of a literal whose negation alone has one.
fn opposite(weight: &BigRational) -> BigRational {
    let rest = BigRational::one() - weight;
    if weight.is_negative() || rest.is_negative() {
        BigRational::one()
    } else {
        rest
    }
}

fn presumed(literal: Literal, weight: &BigRational) -> String {
    format!(
        "{literal} has no weight, and gets {}: the rest to 1 after a weight from 0 to 1, and \
         otherwise 1; give both literals a weight if that is not meant",
        exactly(weight)
    )
}

fn number_or_power(text: &str) -> Option<BigRational> {
    let Some((base, exponent)) = text.split_once("**").or(text.split_once('^')) else {
        return fraction::parse(text);
    };
    let base: u64 = base.parse().ok()?;
    let exponent: u32 = exponent.parse().ok()?;
    let bits = u64::from(base.checked_ilog2()?) * u64::from(exponent);
    (bits <= MOST_BITS).then(|| whole_number(num_bigint::BigInt::from(base).pow(exponent)))
}
