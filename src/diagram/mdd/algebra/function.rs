//! A relation as a function from some of its columns, the inputs, to the others.

use num_bigint::BigUint;

use super::{Connective, Gauge, Operand};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;

/// How many tuples a relation has for each combination of its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    /// Exactly one.
    Total,
    /// At most one.
    Partial,
    /// Several, for some.
    Ambiguous,
}

impl Mdd {
    /// `universes` has the values of each of the `inputs`, which ascend.
    pub(crate) fn coverage(
        &self,
        inputs: &[usize],
        universes: &[Ranges],
        gauge: &mut Gauge,
    ) -> Result<Coverage, Stop> {
        let defined = self.project(inputs, gauge)?.count();
        let all: BigUint = universes
            .iter()
            .map(|it| BigUint::from(it.size()))
            .product();
        Ok(if defined != self.count() {
            Coverage::Ambiguous
        } else if defined == all {
            Coverage::Total
        } else {
            Coverage::Partial
        })
    }

    /// A total function with one more output, the last column, which is 1 where this one is
    /// defined. Elsewhere it is 0, and the other outputs have their `defaults`, which has one for
    /// each column.
    pub(crate) fn completed(
        &self,
        inputs: &[usize],
        universes: &[Ranges],
        defaults: &[i64],
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        let arity = self.arity();
        let order = [self.order(), &[arity]].concat();
        let undefined = self.project(inputs, gauge)?.complement(universes, gauge)?;
        let mut elsewhere: Vec<Ranges> = defaults.iter().map(|&it| Ranges::single(it)).collect();
        for &input in inputs {
            elsewhere[input] = Ranges::all();
        }
        elsewhere.push(Ranges::single(0));
        let undefined = undefined.widened(inputs, &elsewhere, &order, gauge)?;

        let mut here = vec![Ranges::all(); arity];
        here.push(Ranges::single(1));
        let defined = self.widened(&Vec::from_iter(0..arity), &here, &order, gauge)?;
        defined.product_with_like(Connective::Or, &undefined, gauge)
    }

    /// The tuples over `domains` that have one of its own in `columns`.
    fn widened(
        &self,
        columns: &[usize],
        domains: &[Ranges],
        order: &[usize],
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        let others: Vec<usize> = (0..domains.len())
            .filter(|column| columns.binary_search(column).is_err())
            .collect();
        let values: Vec<Ranges> = others.iter().map(|&it| domains[it].clone()).collect();
        let places = order.iter().filter_map(|it| others.binary_search(it).ok());
        let frame = Operand {
            mdd: &Self::of_domains(&values, &Vec::from_iter(places)),
            columns: &others,
        };
        let own = Operand { mdd: self, columns };
        Self::product(Connective::And, own, frame, order.to_vec(), gauge)
    }
}
