//! Draws models: one or two annotated predicates, and calls of them in some contexts.

use std::rc::Rc;

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;

use super::expression::{Scope, Shape, filled};
use super::families::{BASIC, FAMILIES};
use super::grammar::{Demand, Family, Parameter, Sort};
use super::model::{Definition, Model};
use crate::harness::{ENGINES, FORMS};

/// A place for a call.
struct Context {
    /// `@` is the call.
    template: &'static str,
    can_negate: bool,
}

const fn positive(template: &'static str) -> Context {
    Context {
        template,
        can_negate: false,
    }
}

const fn mixed(template: &'static str) -> Context {
    Context {
        template,
        can_negate: true,
    }
}

/// Contexts that leave no solution if the call cannot hold, or cannot fail.
const HARD_CONTEXTS: [Context; 4] = [positive("@"), positive("@"), positive("@"), mixed("not @")];

/// Contexts that can be met either way, and that are never settled without the call.
const SOFT_CONTEXTS: [Context; 5] = [
    positive("r -> @"),
    positive(r"@ \/ s"),
    mixed("r <-> @"),
    mixed("s xor @"),
    mixed("bool2int(@) + bool2int(r) >= 1"),
];

/// The families of one model.
#[derive(Clone, Debug)]
struct Language {
    first: &'static Family,
    second: Option<&'static Family>,
}

impl Language {
    /// Its families beyond the basic one.
    fn extras(&self) -> Vec<&'static Family> {
        let mut extras = vec![self.first];
        extras.extend(self.second);
        extras.dedup_by_key(|family| family.name);
        extras.retain(|family| family.name != BASIC.name);
        extras
    }

    fn families(&self) -> Vec<&'static Family> {
        [vec![&BASIC], self.extras()].concat()
    }

    /// What a constraint item can use.
    fn top_level(&self) -> Scope {
        let mut scope = Scope::default();
        for family in self.families() {
            scope.names.extend(family.variables.iter().map(Shape::from));
            scope
                .literals
                .extend(family.literals.iter().map(Shape::from));
        }
        for family in self.extras() {
            let operations = family.operations.iter().map(Shape::from);
            scope.operations.extend(operations);
        }
        scope
    }

    /// Two or three parameters. Each further family that has its own kinds gives one.
    fn parameters(&self, strategy: &str) -> BoxedStrategy<Vec<Parameter>> {
        let mut special = Vec::new();
        for family in self.extras() {
            special.extend(parameter(family, strategy));
        }
        let basic = parameter(&BASIC, strategy).expect("some basic kinds are bounded");
        let count = if special.is_empty() {
            2..=3
        } else {
            1..=3 - special.len()
        };
        let all = (vec(basic, count), special);
        all.prop_map(|(basic, special)| [basic, special].concat())
            .boxed()
    }
}

fn parameter(family: &Family, strategy: &str) -> Option<BoxedStrategy<Parameter>> {
    let mut kinds = family.parameters.to_vec();
    kinds.retain(|kind| kind.is_bounded || strategy != "(model)");
    (!kinds.is_empty()).then(|| select(kinds).boxed())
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

    /// Its calls in those of `contexts` that it allows.
    fn constraints(&self, contexts: &[Context]) -> Vec<Shape> {
        let mut items = Vec::new();
        for context in contexts {
            if !(context.can_negate && self.has_free_local) {
                let call = context.template.replace('@', &self.call());
                items.push(Shape::new(Sort::Item, format!("constraint {call};")));
            }
        }
        items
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

fn signature(name: &'static str, language: &Language) -> BoxedStrategy<Signature> {
    let language = language.clone();
    let strategies = select(&["", "", "(calls)", "(model)"]);
    let signatures = strategies.prop_flat_map(move |strategy| {
        let read = option::weighted(0.2, select(language.top_level().names));
        let parts = (language.parameters(strategy), read, weighted(0.25));
        parts.prop_map(move |(parameters, read, has_free_local)| Signature {
            name,
            strategy,
            parameters,
            read,
            has_free_local,
        })
    });
    signatures.boxed()
}

fn declarations(family: &Family, scope: &Rc<Scope>) -> Vec<BoxedStrategy<Definition>> {
    let mut definitions = Vec::new();
    for declaration in family.declarations {
        let name = declaration.name;
        let scope = Rc::clone(scope);
        let items = select(declaration.templates)
            .no_shrink()
            .prop_flat_map(move |template| filled(Shape::new(Sort::Item, template), &scope, 0));
        definitions.push(items.prop_map(|items| Definition { name, items }).boxed());
    }
    definitions
}

fn models_of(language: &Language, signatures: &[Signature]) -> BoxedStrategy<Model> {
    let top_level = Rc::new(language.top_level());
    let mut definitions = Vec::new();
    for family in language.families() {
        definitions.extend(declarations(family, &top_level));
    }
    let further = language.first.contexts.iter().copied().map(positive);
    let further: Vec<Context> = further.collect();
    let mut hard = Vec::new();
    let mut soft = Vec::new();
    for (index, signature) in signatures.iter().enumerate() {
        definitions.push(signature.definition(&signatures[..index], &top_level));
        hard.extend(signature.constraints(&HARD_CONTEXTS));
        soft.extend(signature.constraints(&SOFT_CONTEXTS));
        soft.extend(signature.constraints(&further));
    }
    let call = prop_oneof![3 => select(hard), 7 => select(soft)].no_shrink();
    let constraint = call.prop_flat_map(move |shape| filled(shape, &top_level, 0));
    let constraints = vec(constraint, 1..=1 + signatures.len());
    let family = language.first;
    let parts = (constraints, definitions, select(&FORMS), select(&ENGINES));
    let models = parts.prop_map(move |(constraints, definitions, form, engine)| Model {
        constraints,
        definitions,
        flags: format!("--emit={form} {engine}"),
        family,
    });
    models.boxed()
}

fn models_in(language: Language) -> BoxedStrategy<Model> {
    let both = [signature("p", &language), signature("q", &language)];
    let signatures = (both, 1..=2_usize).no_shrink();
    let models = signatures.prop_flat_map(move |(all, count)| models_of(&language, &all[..count]));
    models.boxed()
}

pub fn models() -> BoxedStrategy<Model> {
    let mut safe = FAMILIES.to_vec();
    safe.retain(|family| family.demand == Demand::Tabled);
    let families = (select(FAMILIES), option::weighted(0.3, select(safe)));
    let languages = families.prop_map(|(first, second)| Language { first, second });
    languages.no_shrink().prop_flat_map(models_in).boxed()
}
