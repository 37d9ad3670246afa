//! Says which rules of a block become links if its diagram is too large.
//!
//! Each long sum multiplies the width by the number of its running totals. A sum that is seldom broken
//! loses the bound little as a link, so those go first.

use crate::optimise::network::{MAX_VALUES, Nature, Network};
use crate::optimise::rule::{Row, RuleId, Rules};

/// A rule over fewer atoms adds little width.
const LONG: usize = 5;
/// Nor does one that is settled by a term or two, as a clause is.
const FEWEST_TOTALS: f64 = 2.0;

/// The long sums of a block, the least likely to be broken first.
pub(super) fn long_sums(network: &Network, rules: &Rules, block: &[RuleId]) -> Vec<RuleId> {
    let mut sums = Vec::new();
    for &id in block {
        let rule = &rules[id];
        let defined = network.defined[rule.item].map(|var| &network.natures[var]);
        if let [row] = &rule.rows[..]
            && rule.is_linear
            && rule.atoms.len() >= LONG
            && !matches!(defined, Some(Nature::Result))
            && let Some(margin) = margin(network, row)
        {
            sums.push((id, margin));
        }
    }
    sums.sort_by(|a, b| b.1.total_cmp(&a.1));
    sums.into_iter().map(|pair| pair.0).collect()
}

/// By how many standard deviations a row holds, if all values are equally likely. `None` if it has
/// few running totals.
fn margin(network: &Network, row: &Row) -> Option<f64> {
    let sum = network.expand(&row.sum)?;
    let mut mean = sum.constant as f64;
    let mut variance = 0.0;
    for &(var, factor) in &sum.terms {
        let domain = network.model.domain(network.atom_of(var));
        let values = domain.values().take(MAX_VALUES as usize);
        let addends = values.map(|value| factor as f64 * network.value_at(var, value) as f64);
        let addends = Vec::from_iter(addends);
        let count = addends.len() as f64;
        let own_mean = addends.iter().sum::<f64>() / count;
        mean += own_mean;
        variance += addends
            .iter()
            .map(|it| (it - own_mean).powi(2))
            .sum::<f64>()
            / count;
    }
    let possible = sum.bounds(&network.model.vars);
    let step = sum.terms.iter().map(|term| term.1.abs()).min()? as f64;
    let (lo, hi) = (row.within.lo as f64, row.within.hi as f64);
    let reach = (lo - possible.lo as f64).max(possible.hi as f64 - hi);
    let margin = (mean - lo).min(hi - mean) / variance.sqrt().max(1.0);
    (reach / step >= FEWEST_TOTALS).then_some(margin)
}
