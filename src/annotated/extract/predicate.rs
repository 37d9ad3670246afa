//! A predicate to table, with what its text tells about it.
//!
//! A function is taken for a predicate whose last argument is the function's result.

mod copy;
mod declared;
mod select;

use std::collections::BTreeSet;
use std::ops::Range;

use super::safety::{Conditions, Fit, Scope};
use crate::base::budget::Stop;
use crate::base::error::Result;
use crate::base::options::Strategy;
use crate::build::subproblem::Origin;
use crate::minizinc::source::item::{Function, Parameter};
use crate::minizinc::source::types::Type;
use crate::minizinc::source::{ItemId, Source};
pub(crate) use select::{is_predicate, marked_strategy, predicates};

/// An argument, or a top-level variable that the body can read.
#[derive(Clone)]
pub(crate) struct Operand {
    /// As it is written, with any quotes.
    pub name: String,
    pub declared: Type,
}

#[derive(Clone)]
pub(crate) struct Predicate {
    pub item: ItemId,
    pub origin: Origin,
    pub strategy: Strategy,
    /// The arguments, and then the top-level variables.
    pub operands: Vec<Operand>,
    /// How many of the operands are arguments.
    pub arguments: usize,
    /// For a function, the operand that is its result. It is the last of the arguments.
    pub result: Option<usize>,
    /// Whether a function that the body calls reads top-level variables. A submodel then cannot
    /// have copies of them.
    pub reads_indirectly: bool,
    /// Whether it reads a variable that is declared below it.
    pub reads_ahead: bool,
    /// Whether `output` can call it, so that it has to work on fixed values too.
    pub is_used_by_output: bool,
    pub conditions: Conditions,
    /// Why it cannot be tabled, if the text alone shows that.
    pub obstacle: Option<Stop>,
}

impl Predicate {
    /// `item` is a function.
    pub fn new(source: &Source, item: ItemId, strategy: Strategy) -> Result<Self> {
        let function = source.function(item).expect("a predicate is a function");
        let origin = Origin {
            name: source.name(item).to_owned(),
            file: source.file(item).path.clone(),
            line: Some(source.line(item)),
        };
        let mut operands = arguments(source, item, function);
        if strategy == Strategy::Model {
            declared::check(&origin, &operands)?;
        }
        let parameters = operands.len();
        operands.extend(result(source, item, function));
        let arguments = operands.len();
        let mut reads = Vec::new();
        let mut helpers = Vec::new();
        for other in source.called_from(item) {
            if source.function(other).is_some() {
                helpers.push(other);
            } else if source.is_variable(other) {
                reads.push(other);
            }
        }
        operands.extend(reads.iter().map(|&read| top_level_variable(source, read)));
        let (own, read) = operands.split_at(arguments);
        let (own, result) = own.split_at(parameters);
        let scope = Scope::new(source, item, &helpers, own, read);
        let assessment = result.iter().try_for_each(check_result).and(scope.assess());
        let obstacle = assessment.as_ref().err().cloned();
        let conditions = assessment.unwrap_or_default();
        Ok(Self {
            item,
            origin,
            strategy: match conditions.fit {
                Fit::Within => strategy,
                _ => Strategy::Calls,
            },
            arguments,
            result: (parameters < arguments).then_some(parameters),
            reads_indirectly: mention_any(source, &helpers, &reads),
            reads_ahead: reads.iter().any(|&read| read > item),
            is_used_by_output: source.is_used_by_output(item),
            conditions,
            obstacle,
            operands,
        })
    }

    /// Whether the body can see domains.
    pub fn is_reflective(&self) -> bool {
        self.conditions.fit >= Fit::ArgumentDomains
    }

    /// How many of the operands can differ from call to call.
    pub fn operands_of_call(&self) -> usize {
        match self.conditions.fit {
            Fit::OperandDomains => self.operands.len(),
            _ => self.arguments,
        }
    }

    pub fn name(&self) -> &str {
        &self.origin.name
    }

    /// The tokens of its body. Only a predicate with an obstacle can lack one.
    pub fn body(&self, source: &Source) -> Range<usize> {
        let body = source.function(self.item).and_then(|own| own.body.clone());
        body.expect("a predicate without a body has an obstacle")
    }

    /// The top-level variables that the body can read.
    pub fn reads(&self) -> &[Operand] {
        &self.operands[self.arguments..]
    }
}

/// A parameter without a name is none of them, since the body cannot use it.
fn arguments(source: &Source, item: ItemId, function: &Function) -> Vec<Operand> {
    let mut operands = Vec::new();
    for Parameter { declared, name, .. } in &function.parameters {
        if let Some(name) = *name {
            operands.push(Operand {
                name: source.file(item).word(name).to_owned(),
                declared: Type::read(source, source.items[item].file, declared.clone()),
            });
        }
    }
    operands
}

/// The result of a function, under a name that means nothing else in it.
fn result(source: &Source, item: ItemId, function: &Function) -> Option<Operand> {
    let declared = Type::read(source, source.items[item].file, function.result.clone()?);
    let mut name = "result".to_owned();
    let tokens = &source.items[item].tokens;
    while source.file(item).names(tokens.clone()).any(|it| it == name) {
        name.push('_');
    }
    Some(Operand { name, declared })
}

fn check_result(result: &Operand) -> Result<(), Stop> {
    let declared = &result.declared;
    let reason = if declared.has_unknown() || declared.is_generic() {
        "the type of its result cannot be told from the text; write it out"
    } else if !declared.has_var() {
        "its result is no variable, so MiniZinc computes it already; remove the annotation"
    } else if declared.has_leaf(|leaf| leaf.is_opt) {
        "its result is optional; make that an argument of a predicate"
    } else {
        return Ok(());
    };
    Err(Stop::unsupported(reason))
}

fn top_level_variable(source: &Source, item: ItemId) -> Operand {
    let name = source.items[item].name.expect("a declaration has a name");
    Operand {
        name: source.file(item).word(name).to_owned(),
        declared: source.declared_type(item).unwrap_or(Type::Unknown),
    }
}

/// Whether one of `functions` mentions one of `variables`.
fn mention_any(source: &Source, functions: &[ItemId], variables: &[ItemId]) -> bool {
    let names: BTreeSet<&str> = variables.iter().map(|&item| source.name(item)).collect();
    functions
        .iter()
        .flat_map(|&function| source.mentions(function))
        .any(|name| names.contains(name))
}
