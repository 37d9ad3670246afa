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
    explain_with(stop, widest, columns, None)
}

/// The same. `blame` says which constraints make the diagram wide.
pub(crate) fn explain_with(
    stop: &Stop,
    widest: Option<Widest>,
    columns: &[Column],
    blame: Option<&str>,
) -> String {
    let Some(flag) = stop.setting() else {
        return stop.to_string();
    };
    // The stop's own remedy is for a predicate that is being tabled.
    let cause = stop.cause();
    let event = match widest {
        None if matches!(stop, Stop::Size(_)) => cause,
        None => format!("{cause} before the diagram had a level"),
        Some(widest) => format!("{cause} when the diagram {}", width(widest, columns)),
    };
    match (blame, widest) {
        (Some(blame), _) => format!("{event}; {blame}; take one of those out, or raise {flag}"),
        (None, None) => format!("{event}; raise {flag}"),
        (None, Some(_)) => {
            format!("{event}; raise {flag}, try another --order, or make the problem smaller")
        }
    }
}

/// It does not say which of how many columns that is, as all levels of a diagram may grow at once.
fn width(widest: Widest, columns: &[Column]) -> String {
    let trend = match widest.is_growing {
        Some(true) => ", and was still growing",
        Some(false) => ", and had nearly stopped growing",
        None => "",
    };
    format!(
        "had grown {} wide at column {}{trend}",
        counted(widest.nodes, "node"),
        quoted(columns[widest.column].name())
    )
}
