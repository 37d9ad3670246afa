//! Brings two relations to common columns, common numbers for their values, and a common order.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::names::{Moves, merge};
use crate::base::error::{Error, Result};
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::Operand;
use crate::diagram::relation::limits::Work;
use crate::diagram::relation::{Column, Relation, listed};

/// Which columns of two relations are the same. The result has the left one's columns, and then
/// those that only the right one has.
pub(super) struct Matching<'a> {
    pub left: &'a Relation,
    pub right: &'a Relation,
    /// The result's column for each of the right relation's.
    places: Vec<usize>,
}

/// Two diagrams whose product can be taken.
pub(super) struct Aligned {
    pub columns: Vec<Column>,
    /// The order of the result's levels. The levels of both sides come in this order.
    pub order: Vec<usize>,
    pub left: Side,
    pub right: Side,
}

pub(super) struct Side {
    pub mdd: Arc<Mdd>,
    /// The result's column for each of its own.
    places: Vec<usize>,
}

impl Side {
    pub fn operand(&self) -> Operand<'_> {
        Operand {
            mdd: &self.mdd,
            columns: &self.places,
        }
    }
}

impl<'a> Matching<'a> {
    pub fn of(left: &'a Relation, right: &'a Relation) -> Result<Self> {
        let known = positions_by_name(left)?;
        positions_by_name(right)?;
        let mut arity = left.columns.len();
        let mut places = Vec::new();
        for column in &right.columns {
            let place = known.get(column.name()).copied().unwrap_or(arity);
            arity = arity.max(place + 1);
            places.push(place);
        }
        Ok(Self {
            left,
            right,
            places,
        })
    }

    fn is_shared(&self, right_column: usize) -> bool {
        self.places[right_column] < self.left.columns.len()
    }

    pub fn require_no_new_columns(&self) -> Result<()> {
        let new: Vec<&str> = (0..self.places.len())
            .filter(|&column| !self.is_shared(column))
            .map(|column| self.right.columns[column].name())
            .collect();
        if new.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!(
            "`{}` has {}, which `{}` lacks; columns are matched by name, so rename them or \
             project them away",
            self.right.name,
            listed(new),
            self.left.name
        )))
    }

    pub fn require_same_columns(&self) -> Result<()> {
        self.require_no_new_columns()?;
        Matching::of(self.right, self.left)?.require_no_new_columns()
    }

    pub fn align(&self, work: &Work) -> Result<Aligned> {
        let mut shared = self.right.columns.iter().zip(&self.places);
        let left_column = |place: usize| self.left.columns.get(place);
        if shared
            .all(|(own, &place)| left_column(place).is_none_or(|it| it.decimals == own.decimals))
        {
            return self.align_names(work);
        }
        let matching = Matching {
            left: &self.left.with_decimals_of(self.right, work)?,
            right: &self.right.with_decimals_of(self.left, work)?,
            places: self.places.clone(),
        };
        matching.align_names(work)
    }

    /// The shared columns have equally many decimals.
    fn align_names(&self, work: &Work) -> Result<Aligned> {
        let mut columns = self.left.columns_with_domains();
        let mut left_moves = vec![BTreeMap::new(); columns.len()];
        let mut right_moves = vec![BTreeMap::new(); self.places.len()];
        for (own, column) in self.right.columns_with_domains().into_iter().enumerate() {
            if !self.is_shared(own) {
                columns.push(column);
                continue;
            }
            let place = self.places[own];
            let merged = merge(&columns[place], &column).map_err(|error| {
                let sides = format!("`{}` and `{}`", self.left.name, self.right.name);
                Error::new(format!("{sides} do not fit together: {error}"))
            })?;
            columns[place] = merged.column;
            left_moves[place] = merged.left;
            right_moves[own] = merged.right;
        }

        let left = relabelled(self.left, &left_moves, work)?;
        let mut right = relabelled(self.right, &right_moves, work)?;
        let right_order = self.right_order();
        if right_order != right.order() {
            right = work.step(&self.right.columns, |gauge| {
                right.reorder(&right_order, gauge)
            })?;
        }
        Ok(Aligned {
            columns,
            order: self.interleaved(&right_order),
            left: Side {
                places: (0..left.arity()).collect(),
                mdd: left,
            },
            right: Side {
                mdd: right,
                places: self.places.clone(),
            },
        })
    }

    /// The right relation's order, with the shared columns rearranged as the left one has them.
    fn right_order(&self) -> Vec<usize> {
        let own_columns: FxHashMap<usize, usize> = self.places.iter().copied().zip(0..).collect();
        let left_order = self.left.mdd.order().iter();
        let shared = left_order.filter_map(|place| own_columns.get(place));
        let mut order = self.right.mdd.order().to_vec();
        let slots = order.iter_mut().filter(|column| self.is_shared(**column));
        for (slot, &column) in slots.zip(shared) {
            *slot = column;
        }
        order
    }

    /// The result's columns in an order that agrees with the left one's and with `right_order`.
    /// Between two shared columns, those of the left relation come first.
    fn interleaved(&self, right_order: &[usize]) -> Vec<usize> {
        let mut left = self.left.mdd.order().iter().copied().peekable();
        let mut order = Vec::new();
        let mut waiting = Vec::new();
        for &column in right_order {
            let place = self.places[column];
            if !self.is_shared(column) {
                waiting.push(place);
                continue;
            }
            while let Some(earlier) = left.next_if(|&other| other != place) {
                order.push(earlier);
            }
            order.append(&mut waiting);
            order.extend(left.next());
        }
        order.extend(left);
        order.append(&mut waiting);
        order
    }
}

fn positions_by_name(relation: &Relation) -> Result<FxHashMap<&str, usize>> {
    let mut positions = FxHashMap::default();
    for (position, column) in relation.columns.iter().enumerate() {
        if positions.insert(column.name(), position).is_some() {
            return Err(relation.ambiguous_column(column.name()));
        }
    }
    Ok(positions)
}

fn relabelled(relation: &Relation, moves: &[Moves], work: &Work) -> Result<Arc<Mdd>> {
    if moves.iter().all(Moves::is_empty) {
        return Ok(Arc::clone(&relation.mdd));
    }
    work.step(&relation.columns, |gauge| {
        relation.mdd.relabel(moves, gauge)
    })
}
