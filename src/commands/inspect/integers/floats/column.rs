//! The column of a float that a model outputs.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::form::{Form, float};
use super::scale::Scaled;
use crate::base::budget::Stop;
use crate::base::fraction::{common_denominator, decimals_of, power_of_ten};
use crate::diagram::relation::{Column, MOST_DECIMALS, quoted};
use crate::minizinc::flatzinc::{Expr, Flat};

/// The integer that stands for `form`. `label` gets decimals, or else a name for each value.
pub(super) fn post(form: &Form, label: &mut Column, flat: &mut Flat) -> Result<Expr, Stop> {
    let forms = std::slice::from_ref(form);
    let denominator = common_denominator(form.terms.values().chain([&form.constant]));
    let decimals = decimals_of(&denominator).filter(|&it| it <= MOST_DECIMALS);
    if let Some(decimals) = decimals.filter(|_| form.error == 0.0) {
        let unit = BigRational::new(1.into(), power_of_ten(decimals));
        label.decimals = decimals;
        return Ok(Scaled::in_unit(forms, unit, flat)?.integers[0].post(flat));
    }
    let scaled = Scaled::new(forms, flat)?;
    let values = scaled.integers[0]
        .values(flat)
        .ok_or_else(|| unlisted(label))?;
    let numbers = values
        .iter()
        .map(|&it| float(&(&scaled.unit * BigInt::from(it))));
    let numbers: Vec<f64> = numbers.collect();
    // Two values that are this near may be one.
    if numbers
        .windows(2)
        .any(|pair| pair[1] - pair[0] <= 2.0 * scaled.error)
    {
        return Err(unlisted(label));
    }
    let names = numbers.into_iter().map(|number| {
        let rounded: f64 = format!("{number:.11e}").parse().unwrap_or(number);
        format!("{rounded:?}")
    });
    let labels = values.into_iter().zip(names).collect();
    *label = Column::of_names(std::mem::take(&mut label.name), labels);
    Ok(scaled.integers[0].post(flat))
}

fn unlisted(label: &Column) -> Stop {
    Stop::unsupported(format!(
        "it outputs the float {}, whose values are no decimals and are too many or too close to \
         be listed; leave it out of the output",
        quoted(label.name())
    ))
}
