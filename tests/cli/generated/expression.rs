//! Random expression trees.
//!
//! A tree shrinks from its root down: a node gives way to a leaf, or to a child of its own sort.
//! Only what survives that is looked into, so a large tree takes few steps.

use std::rc::Rc;

use proptest::bool::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::Union;

use super::families::BASIC;
use super::grammar::{Hole, Rule, Sort, holes};

/// A template whose holes are yet to be filled.
#[derive(Clone, Debug)]
pub struct Shape {
    pub sort: Sort,
    pub template: String,
}

impl Shape {
    pub fn new(sort: Sort, template: impl Into<String>) -> Self {
        Self {
            sort,
            template: template.into(),
        }
    }
}

impl From<&Rule> for Shape {
    fn from(rule: &Rule) -> Self {
        Self::new(rule.sort, rule.template)
    }
}

/// A template, with an expression for each of its holes.
#[derive(Clone, Debug)]
pub struct Expression {
    shape: Shape,
    parts: Vec<Expression>,
}

impl Expression {
    pub fn text(&self) -> String {
        let mut pieces = self.shape.template.split('#');
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (part, piece) in self.parts.iter().zip(pieces) {
            text += &part.text();
            text += &piece[1..];
        }
        text
    }

    /// Writes each use of the template `old` as `new`, which has the same holes.
    pub fn rewrite(&mut self, old: &str, new: &str) {
        if self.shape.template == old {
            self.shape.template = new.to_owned();
        }
        for part in &mut self.parts {
            part.rewrite(old, new);
        }
    }

    /// Names the local of its own `let`, if it has one.
    fn binding(mut self, local: &str) -> Self {
        self.shape.template = self.shape.template.replace('@', local);
        self
    }

    /// Gives way to the first part of its own sort for which `stays` is false.
    fn or_part(mut self, stays: &[bool]) -> Self {
        let holes = holes(&self.shape.template);
        for (index, hole) in holes.iter().enumerate() {
            if !stays[index] && hole.sort == self.shape.sort && !hole.sees_local {
                return self.parts.swap_remove(index);
            }
        }
        self
    }
}

/// What an expression can use.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub names: Vec<Shape>,
    pub literals: Vec<Shape>,
    /// Operations beyond the basic ones. Together, they are drawn about as often as those.
    pub operations: Vec<Shape>,
}

impl Scope {
    /// The shapes of `sort` whose holes can all be filled.
    fn usable(&self, shapes: &[Shape], sort: Sort) -> Vec<Shape> {
        let mut usable = Vec::new();
        for shape in shapes.iter().filter(|shape| shape.sort == sort) {
            let holes = holes(&shape.template);
            if holes.iter().all(|hole| self.has_leaf(hole.sort)) {
                usable.push(shape.clone());
            }
        }
        usable
    }

    fn has_leaf(&self, sort: Sort) -> bool {
        let mut leaves = self.names.iter().chain(&self.literals);
        leaves.any(|leaf| leaf.sort == sort)
    }
}

/// `shape`, with expressions of about `depth` levels in its holes.
pub fn filled(shape: Shape, scope: &Rc<Scope>, depth: u32) -> BoxedStrategy<Expression> {
    let local = format!("t{}", scope.names.len());
    let mut parts = Vec::new();
    for hole in holes(&shape.template) {
        let mut scope = Rc::clone(scope);
        if hole.sees_local {
            let name = Shape::new(Sort::Integer, &local);
            Rc::make_mut(&mut scope).names.push(name);
        }
        let depth = depth_of(&hole, shape.sort, depth);
        parts.push(expression(hole.sort, &scope, depth));
    }
    // These are all true when drawn. Shrinking tries each as false.
    let stays = vec![weighted(1.0); parts.len()];
    let tree = (stays, parts).prop_map(move |(stays, parts)| {
        let shape = shape.clone();
        Expression { shape, parts }.or_part(&stays).binding(&local)
    });
    tree.boxed()
}

fn depth_of(hole: &Hole, outer: Sort, depth: u32) -> u32 {
    match (outer, hole.sort) {
        _ if hole.is_leaf => 0,
        (Sort::Item, _) => depth,
        // A comparison is no level of its own.
        (Sort::Truth, Sort::Integer) => depth.min(2),
        _ => depth.saturating_sub(1),
    }
}

fn expression(sort: Sort, scope: &Rc<Scope>, depth: u32) -> BoxedStrategy<Expression> {
    let basic: Vec<Shape> = BASIC.operations.iter().map(Shape::from).collect();
    let operations = [
        (3, scope.usable(&basic, sort)),
        (2, scope.usable(&scope.operations, sort)),
    ];
    let Some(inner) = one_of(operations, scope, depth).filter(|_| depth > 0) else {
        return leaf(sort, scope);
    };
    let is_inner = weighted(if sort == Sort::Truth { 0.9 } else { 0.7 });
    let either = (is_inner, inner, leaf(sort, scope));
    let tree = either.prop_map(|(is_inner, inner, leaf)| if is_inner { inner } else { leaf });
    tree.boxed()
}

fn leaf(sort: Sort, scope: &Rc<Scope>) -> BoxedStrategy<Expression> {
    let names_in_ten = match sort {
        Sort::Integer => 9,
        Sort::Truth => 3,
        _ => 7,
    };
    let leaves = [
        (names_in_ten, scope.usable(&scope.names, sort)),
        (10 - names_in_ten, scope.usable(&scope.literals, sort)),
    ];
    one_of(leaves, scope, 0).unwrap_or_else(|| panic!("no leaf is of the sort {sort:?}"))
}

/// A shape from one of two weighted lists, filled. `None` if both are empty.
fn one_of(
    lists: [(u32, Vec<Shape>); 2],
    scope: &Rc<Scope>,
    depth: u32,
) -> Option<BoxedStrategy<Expression>> {
    let mut choices = Vec::new();
    for (weight, shapes) in lists {
        if !shapes.is_empty() {
            choices.push((weight, select(shapes)));
        }
    }
    if choices.is_empty() {
        return None;
    }
    let scope = Rc::clone(scope);
    let shape = Union::new_weighted(choices).no_shrink();
    let tree = shape.prop_flat_map(move |shape| filled(shape, &scope, depth));
    Some(tree.boxed())
}
