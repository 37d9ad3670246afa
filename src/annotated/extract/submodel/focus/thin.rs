//! Makes a group with fewer variables, by putting stand-ins in the place of the others.

use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::shape::{Shape, Sort};

pub(super) struct Thinner<'a> {
    group: &'a CallGroup,
    /// The index of the first top-level variable. Reads and stand-ins are numbered from it.
    first_read: usize,
}

/// A walk over a group's variables, in their order.
struct Walk<F> {
    /// Whether the variable with this index and sort stays.
    stays: F,
    first_read: usize,
    next: usize,
    kept: Vec<usize>,
}

impl<'a> Thinner<'a> {
    pub fn new(group: &'a CallGroup, predicate: &Predicate) -> Self {
        let arguments = &group.shapes[..predicate.arguments];
        Self {
            group,
            first_read: arguments.iter().map(Shape::variables).sum(),
        }
    }

    /// How many top-level variables the group has.
    pub fn reads(&self) -> usize {
        self.group.domains.len() - self.first_read
    }

    pub fn without_arguments(&self) -> CallGroup {
        self.thinned(|index, _| index >= self.first_read)
    }

    /// The group with its arguments, and the top-level variables that `is_read` accepts.
    pub fn with_reads(&self, is_read: impl Fn(usize, Sort) -> bool) -> CallGroup {
        self.thinned(|index, sort| match index.checked_sub(self.first_read) {
            Some(read) => is_read(read, sort),
            None => true,
        })
    }

    fn thinned(&self, stays: impl Fn(usize, Sort) -> bool) -> CallGroup {
        let group = self.group;
        let mut walk = Walk {
            stays,
            first_read: self.first_read,
            next: 0,
            kept: Vec::new(),
        };
        let shapes = walk.shapes(&group.shapes);
        let mut kept = walk.kept;
        let domains = kept
            .iter()
            .map(|&index| group.domains[index].clone())
            .collect();
        // The index past the last, which is the call's truth, stays past the last.
        kept.push(group.domains.len());
        let repeated = group.repeated.iter();
        CallGroup {
            shapes,
            domains,
            repeated: repeated
                .filter_map(|index| kept.binary_search(index).ok())
                .collect(),
            ..*group
        }
    }
}

impl<F: Fn(usize, Sort) -> bool> Walk<F> {
    fn shapes(&mut self, shapes: &[Shape]) -> Vec<Shape> {
        shapes.iter().map(|shape| self.shape(shape)).collect()
    }

    fn shape(&mut self, shape: &Shape) -> Shape {
        match shape {
            Shape::Var(sort) => self.variable(*sort),
            Shape::Array(index, items) => Shape::Array(index.clone(), self.shapes(items)),
            Shape::Fields(fields) => Shape::Fields(self.shapes(fields)),
            fixed => fixed.clone(),
        }
    }

    fn variable(&mut self, sort: Sort) -> Shape {
        let index = self.next;
        self.next += 1;
        if (self.stays)(index, sort) {
            self.kept.push(index);
            Shape::Var(sort)
        } else {
            Shape::StandIn(index.saturating_sub(self.first_read))
        }
    }
}
