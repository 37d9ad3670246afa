//! The predicates to table, with what their text tells about them.

use crate::base::budget::Stop;
use crate::base::error::{Error, Result};
use crate::options::{Options, Strategy};
use crate::source::item::Parameter;
use crate::source::types::{Leaf, Type};
use crate::source::{ItemId, Source};

/// The functions that ask about a variable's domain while the model is flattened.
const REFLECTION: [&str; 13] = [
    "lb",
    "ub",
    "dom",
    "lb_array",
    "ub_array",
    "dom_array",
    "dom_array_occurring",
    "dom_bounds_array",
    "dom_size",
    "has_bounds",
    "has_ub_set",
    "is_fixed",
    "fix",
];
/// Functions whose result depends on more than the values of their arguments.
const IMPURE: [&str; 17] = [
    "is_same",
    "has_ann",
    "annotate",
    "mzn_in_root_context",
    "uniform",
    "normal",
    "poisson",
    "gamma",
    "weibull",
    "bernoulli",
    "binomial",
    "cauchy",
    "chisquared",
    "exponential",
    "lognormal",
    "fdistribution",
    "discrete_distribution",
];
/// Constraints that a solver is free to ignore.
const OPTIONAL: [&str; 2] = ["symmetry_breaking_constraint", "redundant_constraint"];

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
    pub strategy: Strategy,
    /// The arguments, and then the top-level variables.
    pub operands: Vec<Operand>,
    pub arguments: usize,
    /// Whether a function that the body calls reads top-level variables. A submodel then cannot have copies of them.
    pub reads_indirectly: bool,
    /// Whether the body asks about domains, so that a relation is right only for the very domains it was built for.
    pub is_reflective: bool,
    /// Why it cannot be tabled, if the text alone shows that.
    pub obstacle: Option<Stop>,
}

/// The annotated predicates and those that `options` names, in the order of the text.
pub(crate) fn predicates(source: &Source, options: &Options) -> Result<Vec<Predicate>> {
    let is_predicate = |item: &ItemId| {
        source
            .function(*item)
            .is_some_and(|f| f.is_predicate && f.body.is_some())
    };
    let named: Vec<&str> = options
        .predicates
        .iter()
        .map(|name| name.trim_matches('\''))
        .collect();
    if let Some(name) = named
        .iter()
        .find(|name| !source.named(name).iter().any(is_predicate))
    {
        let mut known: Vec<&str> = source
            .items
            .indices()
            .filter(is_predicate)
            .map(|item| source.name(item))
            .collect();
        known.dedup();
        let known = if known.is_empty() {
            "it defines none".to_owned()
        } else {
            format!("choose from {}", known.join(", "))
        };
        return Err(Error::in_file(
            &source.files[0].path,
            format!("--predicate: the model defines no predicate `{name}`; {known}"),
        ));
    }
    let strategy = |item: ItemId| {
        let chosen = (named.contains(&source.name(item)) && is_predicate(&item))
            .then_some(Strategy::Instance);
        source
            .function(item)?
            .strategy()
            .or(chosen)
            .map(|own| options.strategy.unwrap_or(own))
    };
    source
        .items
        .indices()
        .filter_map(|item| Some(Predicate::new(source, item, strategy(item)?)))
        .collect()
}

impl Predicate {
    /// `item` is a function.
    pub fn new(source: &Source, item: ItemId, strategy: Strategy) -> Result<Self> {
        let (file, function) = (
            source.file(item),
            source.function(item).expect("a predicate is a function"),
        );
        let operand = |Parameter { declared, name }: &Parameter| Operand {
            name: name.map_or("", |name| file.word(name)).to_owned(),
            declared: if name.is_some() {
                Type::read(source, source.items[item].file, declared.clone())
            } else {
                Type::Unknown
            },
        };
        let mut operands: Vec<Operand> = function.parameters.iter().map(operand).collect();
        if strategy == Strategy::Model {
            operands
                .iter()
                .try_for_each(|operand| check_declared(source, item, operand))?;
        }
        let called = source.called_from(item);
        let reads: Vec<ItemId> = called
            .iter()
            .copied()
            .filter(|&other| source.is_variable(other))
            .collect();
        let helpers: Vec<ItemId> = called
            .iter()
            .copied()
            .filter(|&other| source.function(other).is_some())
            .collect();
        let reads_indirectly = helpers
            .iter()
            .flat_map(|&h| source.mentions(h))
            .any(|name| reads.iter().any(|&r| source.name(r) == name));
        let arguments = operands.len();
        operands.extend(reads.iter().map(|&read| {
            Operand {
                name: source
                    .file(read)
                    .word(source.items[read].name.unwrap_or(0))
                    .to_owned(),
                declared: source.declared_type(read).unwrap_or(Type::Unknown),
            }
        }));
        let calls = |names: &[&'static str]| {
            let is_called = |name: &&str| {
                helpers
                    .iter()
                    .chain([&item])
                    .any(|&function| source.calls(function).contains(name))
            };
            names
                .iter()
                .copied()
                .filter(|name| {
                    source
                        .named(name)
                        .iter()
                        .all(|&own| source.function(own).is_none())
                })
                .find(is_called)
        };
        let is_generic = operands.iter().any(|operand| operand.declared.is_generic());
        let obstacle = if !function.is_predicate || function.body.is_none() {
            Some(
                "only a predicate with a body can be tabled; move the annotation to one".to_owned(),
            )
        } else if let Some(operand) = operands
            .iter()
            .find(|operand| operand.declared.has_unknown())
        {
            Some(format!(
                "the type of `{}` cannot be told from the text; write it out",
                operand.name
            ))
        } else if let Some(name) = calls(&IMPURE).or(calls(&OPTIONAL)) {
            Some(format!(
                "it calls `{name}`, so its meaning does not follow from its arguments; move that call out of it"
            ))
        } else {
            let name = calls(&["enum_of", "enum_next", "enum_prev", "show"]).filter(|_| is_generic);
            name.map(|name| {
                format!(
                    "it calls `{name}` and has a type variable, so it depends on its caller's types; name the types"
                )
            })
        };
        let is_reflective = calls(&REFLECTION).is_some();
        let strategy = if is_reflective {
            Strategy::Calls
        } else {
            strategy
        };
        Ok(Self {
            item,
            strategy,
            operands,
            arguments,
            reads_indirectly,
            is_reflective,
            obstacle: obstacle.map(Stop::Unsupported),
        })
    }

    pub fn reads(&self) -> &[Operand] {
        &self.operands[self.arguments..]
    }
}

/// The `model` strategy needs every variable argument to have a declared domain and a declared length.
fn check_declared(source: &Source, item: ItemId, operand: &Operand) -> Result<()> {
    let is_open = |leaf: &Leaf| {
        leaf.is_var
            && leaf.domain.set().is_none()
            && !["bool", "float"].contains(&&*leaf.domain.text)
    };
    let has_any_length = |part: &Type| match part {
        Type::Array(index, element) => {
            element.has_var() && index.iter().any(|domain| domain.set().is_none())
        }
        _ => false,
    };
    let lack = match (
        operand.declared.has_leaf(is_open),
        operand.declared.any(&has_any_length),
    ) {
        (true, _) => "finite domain",
        (_, true) => "fixed length",
        _ => return Ok(()),
    };
    let (argument, predicate) = (&operand.name, source.name(item));
    let message = format!(
        "the `model` strategy needs declared domains, but the argument `{argument}` of `{predicate}` has no {lack}; \
         declare one, or use the `instance` strategy"
    );
    Err(Error::at(
        &source.file(item).path,
        source.line(item),
        message,
    ))
}
