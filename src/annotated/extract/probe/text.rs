//! The user's model with a marker in each predicate's body.

use super::Bodies;
use super::describe::{Describer, Domains};
use crate::annotated::extract::predicate::Predicate;
use crate::base::options::Strategy;
use crate::minizinc::source::Source;
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::render::Edits;

pub(in crate::annotated::extract) const MARKERS: &str =
    include_str!("../../../../encodings/probe.mzn");

pub(super) fn model(source: &Source, predicates: &[&Predicate], bodies: Bodies) -> String {
    let prefix = &source.prefix;
    let mut edits = Edits::new(source);
    let domains = source.early_domains();
    let mut head = domains.head + &format!("bool: {prefix}probing = true;\n");
    let mut describer = Describer::new(prefix);
    for (number, predicate) in predicates.iter().enumerate() {
        let (of_call, of_model) = predicate.operands.split_at(predicate.operands_of_call());
        let domains = match predicate.strategy {
            Strategy::Model => Domains::WithDeclared,
            Strategy::Instance | Strategy::Calls => Domains::Actual,
        };
        let marker = format!(
            "{prefix}call({number}, {})",
            describer.operands(of_call, predicate.result, domains)
        );
        let (before, after) = match bodies {
            // The caller needs a value of the right shape, which only the body has.
            _ if predicate.result.is_some() => {
                (format!(" let {{ constraint {marker} }} in ("), ")")
            }
            Bodies::Replaced => (format!(" if {prefix}probing then {marker} else "), " endif"),
            Bodies::Kept => (format!(" {marker} /\\ ("), ")"),
        };
        edits.wrap(predicate.item, predicate.body(source), before, after.into());
        // This comes before all other constraints, so the domains are no narrower than at any call.
        let reads = describer.operands(of_model, None, Domains::Actual);
        head += &format!("constraint {prefix}reads({number}, {reads});\n");
    }
    // A marker has no version for fixed values, which `output` would need.
    if predicates.iter().any(|each| each.is_used_by_output) {
        for (id, item) in source.items.iter_enumerated() {
            if matches!(item.kind, ItemKind::Output) {
                edits.remove(id);
            }
        }
    }
    let tail = source.localised(MARKERS) + &describer.functions.concat() + &domains.tail;
    head + &edits.render().text + &tail
}
