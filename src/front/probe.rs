//! Finds every call of the predicates, with its real domains and its context, in one flattening of the model.

use super::Front;
use super::call_group::{Call, CallGroup, group_calls};
use super::predicate::{Operand, Predicate};
use super::shape::{Described, index_set};
use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::flatzinc::{Expr, Flat};
use crate::minizinc::{Failure, Library};
use crate::options::Strategy;
use crate::source::item::ItemKind;
use crate::source::render::Edits;
use crate::source::types::{Field, Type};

/// What happens to the predicates' bodies in the probe.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bodies {
    /// They are not flattened, as in the output. Calls within them are not seen.
    Replaced,
    Kept,
}

/// What the probe found.
pub(crate) struct Probed {
    /// For each predicate, its groups, or why they are unknown.
    pub groups: Vec<Result<Vec<CallGroup>, Stop>>,
    /// Whether MiniZinc saw that the model has no solution, in which case it shows no call.
    pub is_inconsistent: bool,
}

impl Front<'_> {
    pub fn probe(&self, predicates: &[&Predicate], bodies: Bodies) -> Result<Probed> {
        self.options.progress.enter("finding the calls");
        let budget = self.options.budget();
        let model = self.probe_model(predicates, bodies);
        // A decomposition can narrow a domain that the solver's own global does not, so its library is tried first.
        let on_solver = self.options.solver.as_ref().map(|_| {
            self.minizinc
                .compile(&model, Library::SubmodelOnSolver, &budget)
        });
        let flatzinc = match on_solver {
            Some(Ok(flatzinc)) => Ok(flatzinc),
            Some(Err(Failure::Stopped(stop))) => Err(stop),
            _ => self.compile(&model, &budget)?,
        };
        let read = |flat: Flat| Ok((self.groups(&flat, predicates)?, flat.is_failed()));
        match flatzinc
            .and_then(|flatzinc| crate::minizinc::read(&flatzinc, &budget))
            .and_then(read)
        {
            Ok((groups, is_inconsistent)) => Ok(Probed {
                groups: groups.into_iter().map(Ok).collect(),
                is_inconsistent,
            }),
            // One predicate that cannot be probed must not cost the others their turn.
            Err(Stop::Unsupported(_)) if predicates.len() > 1 => {
                let (left, right) = predicates.split_at(predicates.len() / 2);
                let (mut probed, more) = (self.probe(left, bodies)?, self.probe(right, bodies)?);
                probed.groups.extend(more.groups);
                Ok(probed)
            }
            Err(stop) => {
                let stop = if stop.is_limit() {
                    Stop::unsupported(format!(
                        "while the whole model was flattened to find its calls, {stop}"
                    ))
                } else {
                    stop
                };
                Ok(Probed {
                    groups: vec![Err(stop); predicates.len()],
                    is_inconsistent: false,
                })
            }
        }
    }

    fn probe_model(&self, predicates: &[&Predicate], bodies: Bodies) -> String {
        let (source, p) = (self.source, &self.source.prefix);
        let (mut edits, mut head) = (Edits::new(source), String::new());
        for (number, predicate) in predicates.iter().enumerate() {
            let describer = Describer {
                prefix: p,
                adds_declared: predicate.strategy == Strategy::Model,
            };
            let arguments = &predicate.operands[..predicate.arguments];
            let marker = format!("{p}call({number}, {})", describer.operands(arguments));
            let (before, after) = match bodies {
                Bodies::Replaced => (format!(" if {p}probing then {marker} else "), " endif"),
                Bodies::Kept => (format!(" {marker} /\\ ("), ")"),
            };
            if let Some(body) = source
                .function(predicate.item)
                .and_then(|function| function.body.clone())
            {
                edits.wrap(predicate.item, body, before, after.into());
            }
            // This comes before all other constraints, so the domains are no narrower than at any call.
            let reads = Describer {
                adds_declared: false,
                ..describer
            }
            .operands(predicate.reads());
            head += &format!("constraint {p}reads({number}, {reads});\n");
        }
        // A marker has no version for fixed values, which `output` would need.
        if predicates
            .iter()
            .any(|predicate| source.is_used_by_output(predicate.item))
        {
            source
                .items
                .indices()
                .filter(|&item| matches!(source.items[item].kind, ItemKind::Output))
                .for_each(|item| edits.remove(item));
        }
        let markers = source.localised(include_str!("../../encodings/probe.mzn"));
        format!(
            "bool: {p}probing = true;\n{head}{}{markers}",
            edits.render().text
        )
    }

    fn groups(&self, flat: &Flat, predicates: &[&Predicate]) -> Result<Vec<Vec<CallGroup>>, Stop> {
        let mut calls: Vec<Vec<Call<'_>>> = predicates.iter().map(|_| Vec::new()).collect();
        let mut reads: Vec<Call<'_>> = predicates.iter().map(|_| Call::default()).collect();
        for constraint in &flat.constraints {
            if let Some(marker) = constraint.name.strip_prefix(&self.source.prefix)
                && let [Expr::Int(predicate), Expr::Text(values), witnesses] = &constraint.args[..]
            {
                let call = parse(values, witnesses.items(), marker == "reified_call")?;
                if marker == "reads" {
                    reads[*predicate as usize] = call
                } else {
                    calls[*predicate as usize].push(call)
                }
            }
        }
        let objective = flat.objective_variables();
        let groups = |((calls, reads), predicate): ((_, &Call<'_>), &&Predicate)| {
            group_calls(calls, reads, predicate.strategy, &objective)
        };
        Ok(calls
            .into_iter()
            .zip(&reads)
            .zip(predicates)
            .map(groups)
            .collect())
    }
}

fn parse<'a>(values: &str, witnesses: &'a [Expr], is_reified: bool) -> Result<Call<'a>, Stop> {
    let described: Vec<Described> = serde_json::from_str(values).map_err(|_| {
        Stop::unsupported("an argument has an infinite value or set; give it a finite one")
    })?;
    let mut domains = Vec::new();
    let shapes = described
        .into_iter()
        .map(|value| value.split(&mut domains))
        .collect();
    Ok(Call {
        shapes,
        domains,
        witnesses,
        is_reified,
    })
}

/// Writes the MiniZinc expressions that describe values of a type.
#[derive(Clone, Copy)]
struct Describer<'a> {
    prefix: &'a str,
    /// Whether a variable's domain is widened by its declared one.
    adds_declared: bool,
}

impl Describer<'_> {
    fn list(self, items: impl Iterator<Item = String>) -> String {
        format!(
            "{}list([{}])",
            self.prefix,
            items.collect::<Vec<_>>().join(", ")
        )
    }

    /// A marker's two arguments for these operands.
    fn operands(self, operands: &[Operand]) -> String {
        let values = self.list(
            operands
                .iter()
                .map(|operand| self.value(&operand.declared, &operand.name, 0)),
        );
        let witnesses = operands
            .iter()
            .filter_map(|operand| self.witnesses(&operand.declared, &operand.name, 0));
        format!(
            "{values}, {}",
            witnesses
                .reduce(|all, more| all + " ++ " + &more)
                .unwrap_or("[]".into())
        )
    }

    fn value(self, declared: &Type, path: &str, depth: usize) -> String {
        let p = self.prefix;
        match declared {
            Type::Leaf(leaf) if leaf.is_var => {
                let declared = leaf
                    .domain
                    .set()
                    .or((leaf.domain.text == "bool").then_some("0..1"));
                format!(
                    "{p}variable({path}, {})",
                    declared.filter(|_| self.adds_declared).unwrap_or("1..0")
                )
            }
            Type::Leaf(leaf) if leaf.is_opt => {
                format!(
                    "if absent({path}) then \"\\\"Absent\\\"\" else {p}fixed(deopt({path})) endif"
                )
            }
            Type::Array(index, element) => {
                let array = if index.iter().any(|domain| domain.is_any_index()) {
                    format!("array1d({path})")
                } else {
                    path.to_owned()
                };
                let sets: Vec<String> = (1..=index.len())
                    .map(|d| format!("{p}index({}({array}))", index_set(d, index.len())))
                    .collect();
                let item = self.value(element, &format!("{p}e{depth}"), depth + 1);
                format!(
                    "{p}array([{}], [{item} | {p}e{depth} in {array}])",
                    sets.join(", ")
                )
            }
            Type::Fields(fields) => {
                let fields = fields.iter().map(|Field { label, declared }| {
                    self.value(declared, &format!("({path}).{label}"), depth)
                });
                format!("{p}tagged(\"Fields\", {})", self.list(fields))
            }
            Type::Leaf(_) | Type::Unknown => format!("{p}fixed({path})"),
        }
    }

    /// An array with an integer variable for each variable in the value, if it has any.
    fn witnesses(self, declared: &Type, path: &str, depth: usize) -> Option<String> {
        let (p, e) = (self.prefix, format!("{}e{depth}", self.prefix));
        match declared {
            _ if !declared.has_var() => None,
            Type::Array(_, element) if matches!(**element, Type::Leaf(_)) => {
                Some(format!("[{p}witness({e}) | {e} in {path}]"))
            }
            Type::Array(_, element) => Some(format!(
                "[{e}w | {e} in {path}, {e}w in {}]",
                self.witnesses(element, &e, depth + 1)?
            )),
            Type::Fields(fields) => {
                let fields = fields.iter().filter_map(|Field { label, declared }| {
                    self.witnesses(declared, &format!("({path}).{label}"), depth)
                });
                fields.reduce(|all, more| all + " ++ " + &more)
            }
            Type::Leaf(_) | Type::Unknown => Some(format!("[{p}witness({path})]")),
        }
    }
}
