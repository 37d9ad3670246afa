//! Spares each group the copies of the top-level variables that it does not read.
//!
//! A predicate such as `row(i)` reads a few elements of a large array, and has hundreds of groups. One flattening of all
//! of them, reified and over the model's own variables, shows which elements each one reaches. That is only a guess:
//! the other elements are then stand-ins that a batch shares, and a batch in which one is touched is done again whole.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Batch, Marked, text};
use crate::base::error::Result;
use crate::flatzinc::{Constraint, Expr, FlatVar};
use crate::front::call_group::CallGroup;
use crate::front::columns::{columns, variables};
use crate::front::predicate::Predicate;
use crate::front::shape::{Shape, Sort};

/// With no more copies than this in all, the extra flattening costs more than it saves.
const FEW_COPIES: usize = 4000;

fn count(shape: &Shape) -> usize {
    match shape {
        Shape::Var(_) => 1,
        Shape::Array(_, parts) | Shape::Fields(parts) => parts.iter().map(count).sum(),
        _ => 0,
    }
}

/// `group` with only the variables that `stays` accepts, given their index and sort. `first_read` is the index of the
/// first top-level variable, from which the stand-ins are numbered.
fn thinned(group: &CallGroup, first_read: usize, stays: impl Fn(usize, Sort) -> bool) -> CallGroup {
    fn thin(shape: &Shape, leaf: &mut dyn FnMut(Sort) -> Shape) -> Shape {
        match shape {
            Shape::Var(sort) => leaf(*sort),
            Shape::Array(index, items) => Shape::Array(
                index.clone(),
                items.iter().map(|item| thin(item, leaf)).collect(),
            ),
            Shape::Fields(fields) => {
                Shape::Fields(fields.iter().map(|field| thin(field, leaf)).collect())
            }
            fixed => fixed.clone(),
        }
    }
    let (mut kept, mut indices) = (Vec::new(), 0_usize..);
    let mut leaf = |sort| match indices.next().unwrap_or_default() {
        index if stays(index, sort) => {
            kept.push(index);
            Shape::Var(sort)
        }
        index => Shape::StandIn(index.saturating_sub(first_read)),
    };
    let shapes = group
        .shapes
        .iter()
        .map(|shape| thin(shape, &mut leaf))
        .collect();
    let domains = kept
        .iter()
        .map(|&index| group.domains[index].clone())
        .collect();
    kept.push(group.domains.len());
    CallGroup {
        shapes,
        domains,
        repeated: group
            .repeated
            .iter()
            .filter_map(|index| kept.binary_search(index).ok())
            .collect(),
        ..*group
    }
}

impl Batch<'_> {
    fn first_read(&self, group: &CallGroup) -> usize {
        group.shapes[..self.predicate.arguments]
            .iter()
            .map(count)
            .sum()
    }

    /// A group of all the top-level variables, and each of `groups` with only those that it seems to read.
    pub(super) fn focus(
        &self,
        groups: &[CallGroup],
    ) -> Result<Option<(CallGroup, Vec<CallGroup>)>> {
        let (source, copies) = (
            self.front.source,
            groups
                .first()
                .map_or(0, |group| group.domains.len() - self.first_read(group)),
        );
        if self.predicate.reads_indirectly
            || groups.len() < 2
            || copies * groups.len() <= FEW_COPIES
        {
            return Ok(None);
        }
        let first_read = self.first_read(&groups[0]);
        let reads = thinned(&groups[0], first_read, |index, _| index >= first_read);
        let unread = |group: &CallGroup| {
            let first_read = self.first_read(group);
            CallGroup {
                has_root_call: false,
                ..thinned(group, first_read, |index, _| index < first_read)
            }
        };
        let (calls, shared): (Vec<CallGroup>, _) = (
            groups.iter().map(unread).collect(),
            Predicate {
                reads_indirectly: true,
                ..self.predicate.clone()
            },
        );
        let Ok(model) = text::model(
            source,
            &shared,
            &calls.iter().collect::<Vec<_>>(),
            Some(&reads),
            true,
        ) else {
            return Ok(None);
        };
        // A body that cannot be reified is no fault of the model's, so MiniZinc's verdict is not asked for.
        let flatzinc = self
            .front
            .minizinc
            .compile(&model, crate::minizinc::Library::Submodel, self.budget)
            .ok();
        let Some(flat) =
            flatzinc.and_then(|flatzinc| crate::minizinc::read(&flatzinc, self.budget).ok())
        else {
            return Ok(None);
        };
        let (
            Ok(Marked {
                constraints,
                values,
                ..
            }),
            Ok(variables),
        ) = (
            self.marked(&flat, groups.len() + 1),
            variables(&reads, &shared, &source.prefix),
        )
        else {
            return Ok(None);
        };
        let owners = columns(&variables)
            .into_iter()
            .zip(&values[groups.len()][1..]);
        let cones = Cones::new(
            &constraints,
            owners.filter_map(|(column, value)| Some((value.as_var()?, column.variable))),
        );
        let focused = |(group, values): (&CallGroup, &Vec<Expr>)| {
            let (first_read, reached) = (self.first_read(group), cones.reads(values));
            thinned(group, first_read, |index, sort| {
                index < first_read
                    || !matches!(sort, Sort::Int | Sort::Bool)
                    || reached.contains(&(index - first_read))
            })
        };
        let focused = groups.iter().zip(&values).map(focused).collect();
        Ok(Some((reads, focused)))
    }
}

/// What each variable of a FlatZinc depends on.
struct Cones<'a> {
    /// A variable's definition if it has one, and otherwise all its constraints.
    sources: FxHashMap<FlatVar, Vec<&'a Constraint>>,
    /// The top-level variables that a FlatZinc variable is.
    reads: FxHashMap<FlatVar, Vec<usize>>,
}

impl<'a> Cones<'a> {
    fn new(
        constraints: &[&'a Constraint],
        columns: impl Iterator<Item = (FlatVar, usize)>,
    ) -> Self {
        let (mut sources, mut reads) = (
            FxHashMap::<_, Vec<_>>::default(),
            FxHashMap::<_, Vec<_>>::default(),
        );
        constraints.iter().for_each(|&constraint| {
            constraint
                .vars()
                .for_each(|var| sources.entry(var).or_default().push(constraint))
        });
        sources.extend(
            constraints
                .iter()
                .filter_map(|&constraint| Some((constraint.defines?, vec![constraint]))),
        );
        for (var, read) in columns {
            // A Boolean's column is its integer twin.
            let twin = sources
                .get(&var)
                .and_then(|all| all.iter().find(|c| &*c.name == "bool2int")?.vars().next());
            [var]
                .into_iter()
                .chain(twin)
                .for_each(|var| reads.entry(var).or_default().push(read));
        }
        Self { sources, reads }
    }

    /// The top-level variables that `roots` depend on.
    fn reads(&self, roots: &[Expr]) -> FxHashSet<usize> {
        let mut waiting: Vec<FlatVar> = roots.iter().filter_map(Expr::as_var).collect();
        let (mut seen, mut reached) = (FxHashSet::from_iter(waiting.clone()), FxHashSet::default());
        while let Some(var) = waiting.pop() {
            match self.reads.get(&var) {
                Some(reads) => reached.extend(reads),
                None => waiting.extend(
                    self.sources
                        .get(&var)
                        .into_iter()
                        .flatten()
                        .flat_map(|c| c.vars())
                        .filter(|&var| seen.insert(var)),
                ),
            }
        }
        reached
    }
}
