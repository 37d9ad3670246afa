//! A guard against a fault of MiniZinc's compiler, in 2.6.4 and in 2.10.
//!
//! It takes `e in S` for true when the bounds of `e` lie within `S`, even where `e` is undefined,
//! and `subset` likewise. A submodel's bounds may be narrower than a call's, so the fault can reach
//! a relation and spare the original. A call has no such fault. So a suspect body is flattened a
//! second time, with calls for these operators, and `rounds` sees to it that the two agree.

pub(crate) mod suspect;

use std::ops::Range;

use tracing::info;

use super::{Doubt, Flattened, Flattener};
use crate::annotated::extract::call_group::CallGroup;
use crate::annotated::extract::predicate::Predicate;
use crate::base::error::Result;
use crate::base::threads::{join, spawn};
use crate::minizinc::source::render::{Change, splice};
use crate::minizinc::source::{File, ItemId, Source};
use suspect::{Sum, suspects};

/// How the suspect tests of a submodel are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Operators,
    Calls,
}

impl Flattener<'_> {
    /// Flattens each group, and gives it a second opinion if the body is suspect.
    pub(super) fn in_each_spelling(&self, groups: &[&CallGroup]) -> Result<Vec<Flattened>> {
        if !is_flattened_twice(self.extractor.source, self.predicate) {
            return self.in_batches(groups);
        }
        info!(
            "`{}` tests the membership of what may be undefined; flattening it twice, to compare",
            self.predicate.name()
        );
        let with_calls = Flattener {
            spelling: Spelling::Calls,
            ..*self
        };
        std::thread::scope(|scope| {
            let seconds = spawn(scope, || with_calls.in_batches(groups));
            let firsts = self.in_batches(groups)?;
            let pairs = firsts.into_iter().zip(join(seconds)?);
            Ok(pairs
                .map(|(first, second)| first.with_opinion(Doubt::Membership, second))
                .collect())
        })
    }
}

/// Whether the predicate's body, or a function that it leads to, is suspect.
fn is_flattened_twice(source: &Source, predicate: &Predicate) -> bool {
    let mut functions = source.called_from(predicate.item);
    functions.insert(predicate.item);
    functions.into_iter().any(|item| is_suspect(source, item))
}

/// Whether an item is a function that tests the membership of something that may be undefined.
fn is_suspect(source: &Source, item: ItemId) -> bool {
    let body = source.function(item).and_then(|own| own.body.clone());
    let file = source.file(item);
    body.is_some_and(|body| suspects(file, body, sum_in(source)).next().is_some())
}

fn sum_in(source: &Source) -> Sum {
    match source.named("sum") {
        [] => Sum::Standard,
        _ => Sum::Overloaded,
    }
}

/// `model` with a call for each suspect test.
pub(super) fn with_calls(source: &Source, model: String) -> String {
    let file = File::generated(model);
    let mut changes = Vec::new();
    for test in suspects(&file, 0..file.tokens.len(), sum_in(source)) {
        let Range { start, end } = file.span(test.tokens);
        changes.push(Change::new(
            start..start,
            format!(" {}{}(", source.prefix, test.name),
        ));
        changes.push(Change::new(file.tokens[test.operator].span(), ","));
        changes.push(Change::new(end..end, ")"));
    }
    changes.sort_by_key(|change| change.bytes.start);
    let calls = source.localised(include_str!("../../../../encodings/membership.mzn"));
    splice(&file.text, &changes) + &calls
}
