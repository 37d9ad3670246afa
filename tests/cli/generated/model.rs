//! Random models: one or two annotated predicates, and calls of them in some contexts.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::expression::{Expression, Scope, Shape, filled};
use super::families::{BASIC, MEMBERSHIP};
use super::grammar::{Parameter, Sort};
use crate::harness::{ENGINES, FORMS};

/// Where a call can stand. `@` is the call.
const POSITIVE_CONTEXTS: [&str; 4] = ["@", "@", "r -> @", r"@ \/ #b"];
const OTHER_CONTEXTS: [&str; 4] = ["not @", "r <-> @", "s xor @", "bool2int(@) + #i >= 1"];

/// Top-level items that are written only if something mentions `name`.
#[derive(Clone, Debug)]
struct Definition {
    name: &'static str,
    items: Expression,
}

/// A model, and how to compile it. It displays as MiniZinc.
#[derive(Clone, Debug)]
pub struct Model {
    pub constraints: Vec<Expression>,
    definitions: Vec<Definition>,
    pub flags: String,
}

impl Model {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for item in self.items() {
            text += &item.text();
            text += "\n";
        }
        text + "solve satisfy;\n"
    }

    /// The same model with a call for each membership test, which MiniZinc 2.10 gets right.
    pub fn with_calls_for_memberships(&self) -> Self {
        let mut model = self.clone();
        for definition in &mut model.definitions {
            definition.items.rewrite(MEMBERSHIP, "within(#I, #D)");
        }
        model
    }

    /// The definitions that are needed, and then the constraints.
    fn items(&self) -> Vec<&Expression> {
        let mut mentioned = BTreeSet::new();
        let mut unread: Vec<&Expression> = self.constraints.iter().collect();
        while let Some(item) = unread.pop() {
            let text = item.text();
            for word in text.split(|sign: char| !sign.is_alphanumeric() && sign != '_') {
                let mut definitions = self.definitions.iter();
                let named = definitions.find(|definition| definition.name == word);
                if let Some(definition) = named.filter(|named| mentioned.insert(named.name)) {
                    unread.push(&definition.items);
                }
            }
        }
        let definitions = self.definitions.iter();
        let needed = definitions.filter(|definition| mentioned.contains(definition.name));
        let items = needed.map(|definition| &definition.items);
        items.chain(&self.constraints).collect()
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "% {}\n{}", self.flags, self.text())
    }
}

/// All of a predicate but its body.
#[derive(Clone, Debug)]
struct Signature {
    name: &'static str,
    strategy: &'static str,
    parameters: Vec<Parameter>,
    /// A top-level variable that the body can read.
    read: Option<Shape>,
    /// Such a predicate may be called only where it cannot be negated.
    has_free_local: bool,
}

impl Signature {
    fn call(&self) -> String {
        let arguments: Vec<&str> = self.parameters.iter().map(|kind| kind.argument).collect();
        format!("{}({})", self.name, arguments.join(", "))
    }

    fn constraints(&self) -> Vec<Shape> {
        let mut contexts = POSITIVE_CONTEXTS.to_vec();
        if !self.has_free_local {
            contexts.extend(OTHER_CONTEXTS);
        }
        let calls = contexts.iter().map(|text| text.replace('@', &self.call()));
        let items = calls.map(|call| Shape::new(Sort::Item, format!("constraint {call};")));
        items.collect()
    }

    /// Its definition, whose body can call the `earlier` predicates.
    fn definition(&self, earlier: &[Self], outer: &Scope) -> BoxedStrategy<Definition> {
        let mut scope = outer.clone();
        scope.names = self.read.iter().cloned().collect();
        let mut declared = Vec::new();
        for (parameter, name) in self.parameters.iter().zip(["a", "b", "c"]) {
            declared.push(parameter.declared.replace('@', name));
            for rule in parameter.names {
                let template = rule.template.replace('@', name);
                scope.names.push(Shape::new(rule.sort, template));
            }
        }
        for callee in earlier.iter().filter(|callee| !callee.has_free_local) {
            let call = Shape::new(Sort::Truth, callee.call());
            scope.operations.push(call);
        }
        let Self { name, strategy, .. } = *self;
        let declared = declared.join(", ");
        let head = format!("predicate {name}({declared}) :: presolve(autotable{strategy})");
        let (body, depth) = match self.has_free_local {
            true => (r"let { var #D: @ } in (#B /\ @ = #I)", 2),
            false => ("#B", 3),
        };
        let shape = Shape::new(Sort::Item, format!("{head} =\n  {body};"));
        let items = filled(shape, &Rc::new(scope), depth);
        items
            .prop_map(move |items| Definition { name, items })
            .boxed()
    }
}

fn signature(name: &'static str, top_level: &Scope) -> BoxedStrategy<Signature> {
    let variables = top_level.names.clone();
    let strategies = select(&["", "", "(calls)", "(model)"]);
    let signatures = strategies.prop_flat_map(move |strategy| {
        let mut kinds = BASIC.parameters.to_vec();
        kinds.retain(|kind| kind.is_bounded || strategy != "(model)");
        let parameters = vec(select(kinds), 2..=3);
        let read = proptest::option::weighted(0.2, select(variables.clone()));
        (parameters, read, weighted(0.25)).prop_map(move |(parameters, read, has_free_local)| {
            Signature {
                name,
                strategy,
                parameters,
                read,
                has_free_local,
            }
        })
    });
    signatures.boxed()
}

fn declarations(scope: &Rc<Scope>) -> Vec<BoxedStrategy<Definition>> {
    let mut definitions = Vec::new();
    for declaration in BASIC.declarations {
        let name = declaration.name;
        let scope = Rc::clone(scope);
        let items = select(declaration.templates)
            .no_shrink()
            .prop_flat_map(move |template| filled(Shape::new(Sort::Item, template), &scope, 0));
        definitions.push(
            items
                .prop_map(move |items| Definition { name, items })
                .boxed(),
        );
    }
    definitions
}

fn models_of(signatures: &[Signature], top_level: &Rc<Scope>) -> BoxedStrategy<Model> {
    let mut definitions = declarations(top_level);
    let mut calls = Vec::new();
    for (index, signature) in signatures.iter().enumerate() {
        definitions.push(signature.definition(&signatures[..index], top_level));
        calls.extend(signature.constraints());
    }
    let scope = Rc::clone(top_level);
    let call = select(calls).no_shrink();
    let constraint = call.prop_flat_map(move |shape| filled(shape, &scope, 0));
    let constraints = vec(constraint, 1..=1 + signatures.len());
    let parts = (constraints, definitions, select(&FORMS), select(&ENGINES));
    let models = parts.prop_map(|(constraints, definitions, form, engine)| Model {
        constraints,
        definitions,
        flags: format!("--emit={form} {engine}"),
    });
    models.boxed()
}

pub fn models() -> BoxedStrategy<Model> {
    let top_level = Rc::new(Scope {
        names: BASIC.variables.iter().map(Shape::from).collect(),
        literals: BASIC.literals.iter().map(Shape::from).collect(),
        operations: Vec::new(),
    });
    let both = [signature("p", &top_level), signature("q", &top_level)];
    let signatures = (both, 1..=2_usize).no_shrink();
    let models = signatures.prop_flat_map(move |(all, count)| models_of(&all[..count], &top_level));
    models.boxed()
}
