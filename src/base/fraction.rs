//! Exact numbers as people write them: `3`, `0.25`, `2.5e-3` and `1/3`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// A greater exponent is more likely a slip than a number that anyone wants spelt out.
const MOST_EXPONENT: u32 = 100_000;

/// The number that `text` is, if it is one.
pub(crate) fn parse(text: &str) -> Option<BigRational> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return parse_decimal(text.trim());
    };
    let denominator = parse_decimal(denominator.trim()).filter(|it| !it.is_zero())?;
    Some(parse_decimal(numerator.trim())? / denominator)
}

fn parse_decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().ok()?;
    let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
    let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = format!("{whole}{decimals}");
    if exponent.unsigned_abs() > MOST_EXPONENT || !digits.bytes().all(|it| it.is_ascii_digit()) {
        return None;
    }
    let size = BigRational::new(digits.parse().ok()?, power_of_ten(decimals.len() as u32));
    let size = size * whole_number(10).pow(exponent);
    Some(if text.starts_with('-') { -size } else { size })
}

pub(crate) fn whole_number(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

pub(crate) fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// The least number that makes an integer of each of `numbers`.
pub(crate) fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a BigRational>) -> BigInt {
    let denominators = numbers.into_iter().map(BigRational::denom);
    denominators.fold(BigInt::one(), |common, own| common.lcm(own))
}

/// The numerator of `number` over `denominator`, which is a multiple of its own.
pub(crate) fn numerator_over(number: &BigRational, denominator: &BigInt) -> BigInt {
    number.numer() * (denominator / number.denom())
}

/// How many decimals a fraction with this denominator has. `None` if they never end.
pub(crate) fn decimals_of(denominator: &BigInt) -> Option<u32> {
    let twos = denominator.trailing_zeros()?;
    let odd = denominator >> twos;
    // Only one power of five has as many bits.
    let fives = ((odd.bits() - 1) as f64 / 5_f64.log2()).ceil() as u32;
    (BigInt::from(5).pow(fives) == odd).then_some(fives.max(twos as u32))
}

/// `scaled` divided by ten for each of the `decimals`, with all of them written.
pub(crate) fn with_decimals(scaled: &BigInt, decimals: u32) -> String {
    let decimals = decimals as usize;
    let mut text = scaled.magnitude().to_string();
    if decimals > 0 {
        text.insert_str(0, &"0".repeat((decimals + 1).saturating_sub(text.len())));
        text.insert(text.len() - decimals, '.');
    }
    if scaled.is_negative() {
        text.insert(0, '-');
    }
    text
}

/// A number as a decimal if that ends, and otherwise as a fraction. Either is exact.
pub fn exactly(number: &BigRational) -> String {
    match decimals_of(number.denom()) {
        Some(decimals) => with_decimals(&numerator_over(number, &power_of_ten(decimals)), decimals),
        None => number.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_and_shown_exactly() {
        for (text, shown) in [
            ("+3", "3"),
            ("-.50", "-0.5"),
            ("2.5E-3", "0.0025"),
            ("1e3", "1000"),
            ("2 / 6", "1/3"),
            ("-0.1/8", "-0.0125"),
            ("1/15", "1/15"),
        ] {
            assert_eq!(exactly(&parse(text).unwrap()), shown);
        }
        for text in [
            "", ".", "1/0", "1_0", "--1", "e5", "1e999999", "1/2/3", "inf",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn each_power_of_five_ends() {
        for exponent in 0..400 {
            let power = BigInt::from(5).pow(exponent);
            assert_eq!(decimals_of(&power), Some(exponent));
            assert_eq!(decimals_of(&(power * 3)), None);
        }
    }
}
