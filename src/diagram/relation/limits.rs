//! Holds operations to the limits, and tells how far one had come when it met them.

use std::sync::Arc;

use tracing::info;

use super::{Column, quoted};
use crate::base::budget::{Budget, Stop, Widest, release_memory};
use crate::base::error::{Error, Result, counted};
use crate::base::options::Options;
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::Gauge;

/// One operation, whose steps share a budget.
pub(super) struct Work {
    /// What is being made, such as "the union of `a` and `b`".
    what: String,
    budget: Budget,
}

impl Work {
    pub fn start(what: String, options: &Options) -> Self {
        options.progress.enter(format!("building {what}"));
        let budget = options.budget();
        Self { what, budget }
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Makes a diagram. The gauge will be told of the widths at `columns`.
    pub fn step(
        &self,
        columns: &[Column],
        make: impl FnOnce(&mut Gauge) -> Result<Mdd, Stop>,
    ) -> Result<Arc<Mdd>> {
        let mut gauge = Gauge::new(&self.budget);
        match self.budget.check(0).and_then(|()| make(&mut gauge)) {
            Ok(mdd) => {
                info!("{}: {}", self.what, counted(mdd.nodes(), "node"));
                Ok(mdd.into())
            }
            Err(stop) => {
                release_memory();
                Err(self.failure(&stop, gauge.widest(), columns))
            }
        }
    }

    /// The error for a stop that came before any diagram.
    pub fn stopped(&self, stop: &Stop) -> Error {
        self.failure(stop, None, &[])
    }

    fn failure(&self, stop: &Stop, widest: Option<Widest>, columns: &[Column]) -> Error {
        let reason = explain(stop, widest, columns);
        Error::new(format!("{} cannot be built: {reason}", self.what)).of_kind(stop.kind())
    }
}

/// Why a build stopped. For a limit it tells how wide the diagram had grown, and where.
pub(crate) fn explain(stop: &Stop, widest: Option<Widest>, columns: &[Column]) -> String {
    let reason = stop.to_string();
    let Some(flag) = stop.setting() else {
        return reason;
    };
    // The stop's own remedy is for a predicate that is being tabled.
    let cause = reason.split(';').next().unwrap_or_default();
    let Some(Widest { column, nodes }) = widest else {
        return format!("{cause} before the diagram had a level; raise {flag}");
    };
    format!(
        "{cause} when the diagram had grown {} wide at column {} ({} of {}); \
         raise {flag}, try another --order, or make the problem smaller",
        counted(nodes, "node"),
        quoted(columns[column].name()),
        column + 1,
        columns.len()
    )
}
